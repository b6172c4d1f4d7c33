"""A saved plan's row, and what can be done with it."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from engine import visitor
from engine.errors import InputError
from engine.intake.formats.exported import SUFFIX
from engine.model.evaluation import Evaluation
from engine.outputs.downloads import DOWNLOADS
from engine.store import saving, sharing, shelf
from engine.store.plan_file import plan_file
from engine.store.sharing import Entry, Table
from pages.shell.navigation import page
from pages.shell.session import Session
from pages.widgets import bound, comparison, opening, saved_dialogs, site_map, text
from pages.widgets.plan_view import file_name
from pages.widgets.redraw import redraw

_MAP_HEIGHT = 300


def importer(session: Session) -> None:
    def take() -> None:
        with session.reporting_errors():
            if source := opening.take_upload("plan"):
                session.open_plan_file(source)

    st.file_uploader(
        "Import a plan with its problem", key=opening.uploader_key("plan"), on_change=take
    )


def describe(entry: Entry, title: str) -> None:
    with st.container(gap=None):
        text.show("subject", title)
        text.show("hint", f"{text.when(entry.saved_at, entry.saved_by)} · {entry.summary}")


def share_switch(session: Session, table: Table, entry: Entry) -> None:
    def share(is_shared: bool) -> None:
        with session.reporting_errors():
            sharing.share(table, entry.id, is_shared)

    if entry.owner and entry.owner == visitor.current().name:
        hint = "Lets the other planners open and change it. Managers can read it in any case."
        bound.switch("Shared", bool(entry.is_shared), share, key=f"share_{entry.id}", help=hint)


def row(session: Session, entry: Entry) -> None:
    style = {"horizontal": True, "vertical_alignment": "center", "border": True, "gap": "xsmall"}
    with st.container(key=f"saved_{entry.id}", **style):  # type: ignore[arg-type]
        st.checkbox(
            "Compare",
            key=f"compare_{entry.id}",
            disabled=not entry.is_planned,
            label_visibility="collapsed",
        )
        describe(entry, entry.name + " (open)" * _is_open(session, entry))
        share_switch(session, "plans", entry)
        if st.button("Open", key=f"open_{entry.id}", type="primary"):
            _open(session, entry)
        saved_dialogs.rename_button(session, entry, partial(_rename, session, entry))
        if not visitor.current().is_manager:
            st.button("Duplicate", f"copy_{entry.id}", on_click=_duplicate, args=[session, entry])
        st.download_button(
            "Export",
            visitor.bind(partial(_exported, entry)),
            file_name(entry.name, SUFFIX),
            DOWNLOADS[SUFFIX].media_type,
            key=f"export_{entry.id}",
            on_click="ignore",
            disabled=not entry.is_planned,
        )
        warning = f"{entry.name} and its history go for good."
        saved_dialogs.delete_button(session, entry, shelf.delete, warning)


def compare_button(entries: Sequence[Entry]) -> None:
    ticked = [entry for entry in entries if st.session_state.get(f"compare_{entry.id}")]
    label = "Compare" if len(ticked) == 2 else "Tick two to compare"
    if st.button(label, disabled=len(ticked) != 2, key="compare"):
        _compare(*reversed(ticked))


def _is_open(session: Session, entry: Entry) -> bool:
    return session.work.ticket is not None and session.work.ticket.id == entry.id


def _open(session: Session, entry: Entry) -> None:
    with session.reporting_errors():
        session.open_saved(entry.id)
        needs_data = session.obstacle and not visitor.current().is_manager
        st.switch_page(page("data" if needs_data else "routes"))
    redraw()


def _duplicate(session: Session, entry: Entry) -> None:
    with session.reporting_errors():
        shelf.duplicate(entry.id)


def _evaluation(entry: Entry) -> Evaluation:
    if (latest := saving.load(entry.id).latest) is None:
        raise InputError(f"{entry.name} has no plan yet.")
    return latest


def _exported(entry: Entry) -> bytes:
    return plan_file(_evaluation(entry), entry.name)


def _rename(session: Session, entry: Entry, name: str) -> None:
    name = shelf.rename(entry.id, name)
    if _is_open(session, entry):
        session.work.own_name = name


@st.dialog("Two plans compared", width="large")
def _compare(older: Entry, newer: Entry) -> None:
    try:
        sides = {"A": (older, _evaluation(older)), "B": (newer, _evaluation(newer))}
    except InputError as error:
        text.show("error", str(error))
        return
    for column, (letter, (entry, evaluation)) in zip(st.columns(2), sides.items(), strict=True):
        with column:
            text.show("subject", f"{letter}: {entry.name}")
            site_map.of_plan(evaluation, _MAP_HEIGHT, f"map_{letter}")
    comparison.show(sides["A"][1], sides["B"][1], ("A", "B"))
