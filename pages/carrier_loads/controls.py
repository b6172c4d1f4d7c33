"""The Carrier loads page's toolbar, messages and progress bar."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from engine.base import notation
from engine.base.errors import InputError
from engine.base.wording import money
from engine.carrier.reading import PARTS, CarrierFile, Part
from engine.carrier.solving import APPROACHES, DEFAULT_SECONDS, SECOND_STAGES
from engine.carrier.tables import CarrierTables
from engine.workspace import units
from engine.workspace.carrier_loads import CarrierWorkspace, LoadingBatch
from pages.state.session import Session
from pages.widgets import method_form, questions, staleness, text, uploads
from pages.widgets.redraw import redraw

_FORM = "carrier"
_POLL_S = 0.5
_WAYS = {"Hierarchical": APPROACHES[:1], "Direct": APPROACHES[1:], "Both": APPROACHES}
_UPLOADS: dict[Part, str] = {
    "orders": "Orders: point, item and units; or a matrix",
    "items": "Items: item and size, in truckloads such as 0.02 or 1/3",
    "tariff": "Tariff: destination, visited and cost; or a matrix",
}


def toolbar(session: Session) -> dict[str, Any]:
    """Draws the title, the uploaders, the settings and the Solve button. Returns the settings."""
    carrier = session.workspace.carrier
    if study := carrier.jobs.solve or carrier.jobs.last:
        _restore(**study.settings)
    title, buttons = st.columns([6, 5], vertical_alignment="center")
    with title, st.container(gap=None):
        text.show("heading", carrier.tables.name)
        saved_note = " It is under Saved plans." if carrier.saved.saved_as else ""
        text.show("hint", carrier.tables.origin + saved_note)
    with buttons, st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
        with st.popover("Load files"):
            for part in reversed(PARTS):
                key = uploads.uploader_key(part)
                st.file_uploader(
                    _UPLOADS[part], key=key, on_change=_take, args=[session, part], width=440
                )
            st.button("Open the sample", on_click=carrier.open, args=[CarrierWorkspace().saved])
        with st.popover("Settings"):
            seconds = method_form.seconds(_FORM, DEFAULT_SECONDS)
            second_stage = st.radio(
                "Second stage",
                SECOND_STAGES,
                format_func=str.upper,
                captions=["Least overfilling", "Also nearest to the first stage"],
                **method_form.kept(_FORM, "second_stage"),
            )
        style = {"label_visibility": "collapsed", "width": 150, **method_form.kept(_FORM, "way")}
        way: str = st.selectbox("Approach", _WAYS, **style)
        settings = {"approaches": _WAYS[way], "seconds": seconds, "second_stage": second_stage}
        solve = partial(units.solve_loads, session.workspace, **settings)
        is_blocked = bool(carrier.batch or obstacle(session))
        method_form.start_button(session, "Solve", solve, is_blocked)
    return settings


def _restore(approaches: Sequence[str], seconds: float, second_stage: str) -> None:
    way = next(name for name, its_own in _WAYS.items() if its_own == approaches)
    staleness.restore(_FORM, {"way": way, "seconds": int(seconds), "second_stage": second_stage})


def obstacle(session: Session) -> str:
    """Why the tables cannot be solved yet, or an empty string."""
    try:
        _ = session.workspace.carrier.shipment
    except InputError as error:
        return str(error)
    return ""


def status(session: Session, settings: Mapping[str, Any]) -> None:
    """Shows the warnings, the questions about the files, and the progress of a solve."""
    carrier = session.workspace.carrier
    for message in filter(None, [carrier.saved.remark, obstacle(session)]):
        text.show("warning", message)
    carrier.saved.remark = ""
    for part, reading in carrier.readings.items():
        for number, notice in enumerate(reading.notices):
            with st.container(horizontal=True, vertical_alignment="center"):
                text.show("info", str(notice))
                answer = partial(_answer, session, part)
                questions.answers(notice.choices, answer, f"{part}_answer_{number}")
    if carrier.batch:
        _watch(carrier.batch, carrier.tables)
    else:
        staleness.warn(carrier.mismatch(settings), "Solve")


@st.fragment(run_every=_POLL_S)
def _watch(batch: LoadingBatch, tables: CarrierTables) -> None:
    if not batch.is_running:
        redraw()
    with (
        notation.of(tables),
        st.container(horizontal=True, vertical_alignment="center", border=True),
    ):
        for approach, job in batch.running.items():
            cost, bound = job.messages[-1] if job.messages else (float("inf"), 0.0)
            so_far = f"best so far {money(cost)}" if cost < float("inf") else "no loading yet"
            label = f"{approach.capitalize()}: {so_far}, lower bound {money(min(bound, cost))}"
            st.progress(
                min(1.0, bound / cost) if 0 < cost < float("inf") else 0.0,
                text.status(job, text.as_label(label)),
            )
        st.button("Stop", on_click=batch.stop, help="Keeps the best loading found so far.")


def _take(session: Session, part: Part) -> None:
    with session.reporting_errors():
        if source := uploads.take_upload(part):
            session.workspace.carrier.read(part, CarrierFile(source))


def _answer(session: Session, part: Part, changes: dict[str, object]) -> None:
    with session.reporting_errors():
        session.workspace.carrier.answer(part, changes)
