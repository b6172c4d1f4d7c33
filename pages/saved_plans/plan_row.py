"""A saved plan's row, and what can be done with it."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from engine.base import visitor
from engine.base.errors import InputError
from engine.base.wording import long_date, restated
from engine.documents.plan_file import SUFFIX, plan_file
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.downloads import DOWNLOADS, file_name
from engine.store import plan_list, plans, sharing
from engine.store.sharing import SavedEntry, TableName
from pages.saved_plans import dialogs
from pages.state.session import Session
from pages.widgets import bound_inputs, comparison, download, links, site_map, text, uploads
from pages.widgets.redraw import redraw

_MAP_HEIGHT = 300


def importer(session: Session) -> None:
    """Draws the uploader for a plan that was exported with its problem."""

    def take() -> None:
        with session.reporting_errors():
            if source := uploads.take_upload("plan"):
                session.workspace.open_plan_file(source)

    st.file_uploader(
        "Import a plan with its problem", key=uploads.uploader_key("plan"), on_change=take
    )


def describe(entry: SavedEntry, title: str, stop: str = "") -> None:
    """Shows an entry's title, dates and summary, and any `stop` by which it was found."""
    day = f"For {long_date(entry.day)}" if entry.day else ""
    saved = text.when(entry.saved_at, entry.saved_by)
    parts = (
        stop and f"Has {stop}",
        day,
        f"Saved {saved}" if day else saved,
        restated(entry.summary),
    )
    with st.container(gap=None):
        text.show("subject", title)
        text.show("hint", " · ".join(filter(None, parts)))


def share_switch(session: Session, table: TableName, entry: SavedEntry) -> None:
    """Draws the Shared switch, for the entry's signed-in owner only."""

    def share(is_shared: bool) -> None:
        with session.reporting_errors():
            sharing.share(table, entry.id, is_shared)

    if entry.owner and entry.owner == visitor.current().name:
        hint = "Lets the other planners open and change it. Managers can read it in any case."
        bound_inputs.switch(
            "Shared", bool(entry.is_shared), share, key=f"share_{entry.id}", help=hint
        )


def row(session: Session, entry: SavedEntry, stop: str = "") -> None:
    style = {"horizontal": True, "vertical_alignment": "center", "border": True, "gap": "xsmall"}
    with st.container(key=f"saved_{entry.id}", **style):  # type: ignore[arg-type]
        st.checkbox(
            "Compare",
            key=f"compare_{entry.id}",
            disabled=not entry.is_planned,
            label_visibility="collapsed",
        )
        describe(entry, f"{entry.name} (open)" if _is_open(session, entry) else entry.name, stop)
        share_switch(session, "plans", entry)
        if st.button("Open", key=f"open_{entry.id}", type="primary"):
            _open(session, entry)
        dialogs.rename_button(session, entry, partial(_rename, session, entry))
        if not visitor.current().is_manager:
            st.button("Duplicate", f"copy_{entry.id}", on_click=_duplicate, args=[session, entry])
        download.button(
            "Export",
            partial(_exported, entry),
            file_name(entry.name, SUFFIX),
            DOWNLOADS[SUFFIX].media_type,
            f"plan {entry.id}",
            key=f"export_{entry.id}",
            disabled=not entry.is_planned,
        )
        warning = f"{entry.name} and its history go for good."
        dialogs.delete_button(session, entry, plan_list.delete, warning)


def compare_button(entries: Sequence[SavedEntry]) -> None:
    """Draws the button that compares two ticked plans. `entries` has the newest first."""
    ticked = [entry for entry in entries if st.session_state.get(f"compare_{entry.id}")]
    label = "Compare" if len(ticked) == 2 else "Tick two to compare"
    if st.button(label, disabled=len(ticked) != 2, key="compare"):
        _compare(*reversed(ticked))


def _is_open(session: Session, entry: SavedEntry) -> bool:
    saved_as = session.workspace.work.saved_as
    return saved_as is not None and saved_as.id == entry.id


def _open(session: Session, entry: SavedEntry) -> None:
    with session.reporting_errors():
        session.workspace.open_saved(entry.id)
        needs_data = session.workspace.obstacle and not visitor.current().is_manager
        st.switch_page(links.page("data" if needs_data else "routes"))
    redraw()


def _duplicate(session: Session, entry: SavedEntry) -> None:
    with session.reporting_errors():
        plan_list.duplicate(entry.id)


def _evaluation(entry: SavedEntry) -> Evaluation:
    if (latest := plans.load(entry.id).latest) is None:
        raise InputError(f"{entry.name} has no plan yet.")
    return latest


def _exported(entry: SavedEntry) -> bytes:
    return plan_file(_evaluation(entry), entry.name)


def _rename(session: Session, entry: SavedEntry, name: str) -> None:
    name = plan_list.rename(entry.id, name)
    if _is_open(session, entry):
        session.workspace.work.own_name = name


@st.dialog("Two plans compared", width="large")
def _compare(older: SavedEntry, newer: SavedEntry) -> None:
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
