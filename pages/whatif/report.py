"""The saving, what it is measured against, and the manager's report."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.intake.driven import read_driven
from engine.intake.findings import AmbiguityError
from engine.intake.options import ReadOptions
from engine.intake.source import Source
from engine.jobs.bounding import Bounds
from engine.outputs.scenario_tables import saving_headlines, saving_rows
from engine.outputs.scene import as_overview, scene_of_plan
from engine.report.document import MEDIA_TYPE, SUFFIX, Report
from engine.studies.saving import Baseline, Saving, as_driven, usual_days_a_year
from pages.shell.session import Session
from pages.widgets import opening, plan_view, quality, questions, site_map, table, text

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
        download(session, saving)
        st.caption(
            "One file that opens offline and prints on A4: the saving, the map, the Gantt chart, "
            "the scenarios and the assumptions."
        )
    with result:
        if saving:
            _saving(saving)
        else:
            text.show("info", "Upload the routes that are driven today to see what the plan saves.")


def download(session: Session, saving: Saving | None) -> None:
    make = partial(_with_bound, _report(session, saving), session.bounds)
    name = plan_view.file_name(session.work.name, SUFFIX)
    st.download_button(
        "Manager's report", make, name, MEDIA_TYPE, on_click="ignore", type="primary"
    )


def usual_saving(session: Session) -> Saving | None:
    baseline = next(iter(_baselines(session).values()), None)
    days = usual_days_a_year(session.draft)
    return Saving(baseline, session.state.evaluation, days) if baseline else None


def _settings(session: Session) -> Saving | None:
    st.file_uploader(
        "Routes driven today: id, vehicle and sequence",
        key=opening.uploader_key("driven"),
        on_change=_take_upload,
        args=[session],
    )
    if pending := st.session_state.get(_QUESTION):
        source, options, question = pending
        text.show("warning", str(question))

        def answer(changes: Mapping[str, Any]) -> None:
            _read(session, source, options.answered(changes))

        questions.answers(question.choices, answer, _QUESTION)
    if not (baselines := _baselines(session)):
        return None
    baseline = baselines[st.selectbox("Measured against", baselines)]
    usual = usual_days_a_year(session.draft)
    days = st.number_input(
        "Such days in a year", 1, 366, min(usual, 366), key=f"days {usual}", persist_state="session"
    )
    return Saving(baseline, session.state.evaluation, days)


def _baselines(session: Session) -> dict[str, Baseline]:
    baselines = {}
    if driven := session.draft.driven_in_use:
        try:
            baselines["The routes driven today"] = as_driven(session.draft, driven)
        except InputError as error:
            text.show("warning", str(error))
    earlier = (step.state for step in session.work.history.steps if step.state.plan)
    if (first := next(earlier, session.state)) is not session.state:
        with suppress(InputError):
            name = "the first plan that Cashroute made for this day, before any change"
            baselines["The first plan"] = Baseline(name, first.evaluation)
    for name, evaluation in session.whatif.evaluations.items():
        baselines[f"Scenario: {name}"] = Baseline(f"the scenario “{name}”", evaluation)
    return baselines


def _report(session: Session, saving: Saving | None) -> Report:
    whatif, grouping = session.whatif, None
    with suppress(InputError):  # the Van-days tab says why
        grouping = whatif.grouping(session.state, whatif.cycle) if whatif.cycle else None
    scenarios = whatif.evaluations if whatif.is_about(session.draft) else {}
    report = Report(session.work.name, session.state, saving, scenarios, grouping)
    return replace(report, without_arrival_rule=whatif.without_arrival_rule(session.state))


def _with_bound(report: Report, bounds: Bounds) -> bytes:
    """It is made when the button is pressed, by when the bound may have risen."""
    return replace(report, bound=bounds.of(report.state.evaluation)).html()


def _saving(saving: Saving) -> None:
    with st.container(horizontal=True, gap="large"):
        for figure in saving_headlines(saving):
            st.metric(figure.label, figure.text, width="content")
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
        if source := opening.take_upload("driven"):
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
