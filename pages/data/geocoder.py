"""Offers to look up the rows that have an address but no position."""

import streamlit as st

from engine.base import settings
from engine.base.errors import InputError
from engine.base.wording import counted, duration, number
from engine.intake.geocoding import Lookup, geocoder_address, privacy_warning
from engine.jobs.job import Job
from pages.state.session import Session
from pages.widgets import text
from pages.widgets.redraw import redraw

_POLL_S = 0.5


def offer(session: Session) -> None:
    """Shows the Geocode button or the job's progress, and the addresses that failed."""
    workspace, addresses = session.workspace, _waiting(session)
    if workspace.geocoding:
        _watch(session, workspace.geocoding, len(addresses))
    elif addresses:
        _invitation(session, addresses)
    if failed := [lookup for lookup in workspace.failed_lookups if lookup.address in addresses]:
        with st.expander(
            f"{number(len(failed))} of the addresses could not be placed", expanded=True
        ):
            rows = [{"Address": lookup.address, "Why": lookup.failure} for lookup in failed]
            st.dataframe(rows, height=min(35 * len(rows) + 38, 150))


def _waiting(session: Session) -> dict[str, None]:
    """The distinct addresses that have no position, in the file's order."""
    try:
        rows = session.draft.site_list.rows
    except InputError:
        return {}
    return dict.fromkeys(row.address for row in rows if row.needs_geocoding)


def _invitation(session: Session, addresses: dict[str, None]) -> None:
    lacking = f"Addresses without a position: {number(len(addresses))}."
    try:
        server = geocoder_address()
    except InputError as error:
        text.show("info", f"{lacking} {error}")
        return
    wait = duration(len(addresses) * settings.geocoder_delay_s() / 60)
    sending = f"{lacking} Geocoding sends them to {server}, and takes about {wait}."
    with st.container(horizontal=True, vertical_alignment="center"):
        warning = privacy_warning()
        text.show("warning" if warning else "info", f"{sending} {warning}".strip())
        if st.button("Geocode addresses"):
            session.workspace.start_geocoding(addresses)
            redraw()


@st.fragment(run_every=_POLL_S)
def _watch(session: Session, job: Job[Lookup, list[Lookup]], total: int) -> None:
    if not job.is_running:
        session.attempt(session.workspace.finish_geocoding)
        redraw()
    with st.container(horizontal=True, vertical_alignment="center"):
        done = len(job.messages)
        doing = f"Geocoding: {number(done)} of {counted(total, 'lookup')}"
        st.progress(min(1.0, done / max(total, 1)), text.status(job, doing))
        st.button("Stop", on_click=job.stop, help="Keeps the positions found so far.")
