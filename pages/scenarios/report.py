"""The Saving and report tab: the saving against a baseline, and the manager's report."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from engine.intake.driven_routes import read_driven
from engine.outputs.scenario_tables import saving_headlines, saving_rows
from engine.outputs.scene import as_overview, scene_of_plan
from engine.studies.saving import Saving, as_driven, usual_days_a_year
from engine.tables.notices import AmbiguityError
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from pages.scenarios.variants import SOLVE
from pages.state.session import Session
from pages.widgets import (
    metric,
    quality,
    questions,
    report_download,
    site_map,
    staleness,
    table,
    text,
    uploads,
)

_MAP_HEIGHT = 330
_QUESTION = "driven_question"


def show(session: Session) -> None:
    if session.state.plan is None:
        text.show("info", "There is no plan yet. Solve on the Routes page, or adopt a scenario.")
        return
    settings, result = st.columns([2, 5], gap="large")
    with settings:
        saving = _settings(session)
        quality.show(session)
        report_download.report_button(session, saving)
        st.caption(
            "One file that opens offline and prints on A4: the saving, the map, the Gantt chart, "
            "the scenarios and the assumptions."
        )
        mismatch = session.workspace.scenarios.mismatch(session.workspace.work)
        staleness.warn(mismatch, SOLVE, "The report leaves these out.", tab="What if")
    with result:
        if saving:
            _saving(saving)
        else:
            text.show("info", "Upload the routes that are driven today to see what the plan saves.")


def _settings(session: Session) -> Saving | None:
    st.file_uploader(
        "Routes driven today: id, vehicle and sequence",
        key=uploads.uploader_key("driven"),
        on_change=_take_upload,
        args=[session],
    )
    if pending := st.session_state.get(_QUESTION):
        source, options, question = pending
        text.show("warning", str(question))

        def answer(changes: Mapping[str, Any]) -> None:
            _read(session, source, options.with_changes(changes))

        questions.answers(question.choices, answer, _QUESTION)
    if not (baselines := report_download.baselines_of(session)):
        return None
    baseline = baselines[st.selectbox("Measured against", baselines)]
    usual = usual_days_a_year(session.draft)
    days = st.number_input(
        "Such days in a year", 1, 366, min(usual, 366), key=f"days {usual}", persist_state="session"
    )
    return Saving(baseline, session.state.evaluation, days)


def _saving(saving: Saving) -> None:
    with st.container(horizontal=True, gap="large"):
        for figure in saving_headlines(saving):
            metric.show(figure)
    for caveat in saving.caveats:
        text.show("warning", caveat)
    table.show(saving_rows(saving))
    sides = {"Baseline": saving.baseline.evaluation, "This plan": saving.plan}
    for (side, evaluation), column in zip(sides.items(), st.columns(2), strict=True):
        with column:
            text.show("subject", side)
            site_map.of_scene(as_overview(scene_of_plan(evaluation)), _MAP_HEIGHT, f"map_{side}")


def _take_upload(session: Session) -> None:
    with session.reporting_errors():
        if source := uploads.take_upload("driven"):
            _read(session, source, ReadOptions())


def _read(session: Session, source: Source, options: ReadOptions) -> None:
    st.session_state[_QUESTION] = None
    with session.reporting_errors():
        try:
            driven = read_driven(source, options)
        except AmbiguityError as question:
            st.session_state[_QUESTION] = source, options, question
        else:
            as_driven(session.draft, driven)  # refuses routes of other sites
            session.change(driven=driven)
