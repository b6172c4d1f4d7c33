"""Offers to look up the rows that have an address but no position."""

from functools import partial

import streamlit as st

from engine import settings, visitor
from engine.errors import InputError
from engine.intake.geocoding import Lookup, geocode, geocoder_address, with_positions
from engine.jobs.job import Job
from engine.jobs.queue import LOOKUPS
from engine.wording import counted, duration
from pages.shell.session import Session
from pages.widgets import text
from pages.widgets.redraw import redraw

_POLL_S = 0.5


def offer(session: Session) -> None:
    addresses = _waiting(session)
    if session.geocoding:
        _watch(session, session.geocoding, len(addresses))
    elif addresses:
        _invitation(session, addresses)
    if failed := [lookup for lookup in session.failed_lookups if lookup.address in addresses]:
        with st.expander(f"{len(failed):,} of the addresses could not be placed", expanded=True):
            rows = [{"Address": lookup.address, "Why": lookup.failure} for lookup in failed]
            st.dataframe(rows, height=min(35 * len(rows) + 38, 150))


def _waiting(session: Session) -> dict[str, None]:
    try:
        rows = session.draft.site_list.rows
    except InputError:
        return {}
    return dict.fromkeys(row.address for row in rows if row.needs_geocoding)


def _invitation(session: Session, addresses: dict[str, None]) -> None:
    lacking = f"Addresses without a position: {len(addresses):,}."
    try:
        server = geocoder_address()
    except InputError as error:
        text.show("info", f"{lacking} {error}")
        return
    wait = duration(len(addresses) * settings.geocoder_delay_s() / 60)
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show("info", f"{lacking} Geocoding sends them to {server}, and takes about {wait}.")
        if st.button("Geocode addresses"):
            session.geocoding = Job(
                partial(geocode, list(addresses), visitor.current().folder), queue=LOOKUPS
            )
            redraw()


@st.fragment(run_every=_POLL_S)
def _watch(session: Session, job: Job[Lookup, list[Lookup]], total: int) -> None:
    if not job.is_running:
        draft = session.draft
        session.geocoding, session.error = None, job.failure
        session.failed_lookups = [lookup for lookup in job.news if lookup.failure]
        with session.reporting_errors():
            session.change(edits=with_positions(draft.edits, draft.site_list.rows, job.news))
        redraw()
    with st.container(horizontal=True, vertical_alignment="center"):
        done = len(job.news)
        doing = f"Geocoding: {done:,} of {counted(total, 'lookup')}"
        st.progress(min(1.0, done / max(total, 1)), text.status(job, doing))
        st.button("Stop", on_click=job.stop, help="Keeps the positions found so far.")
