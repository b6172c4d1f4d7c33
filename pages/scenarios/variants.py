"""The What if tab: choosing what to vary, and the scenarios side by side."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from engine.base import notation
from engine.base.wording import cost_noun, titled
from engine.editing.state import Edit
from engine.outputs.scenario_charts import cost_bars, trade_off_chart
from engine.outputs.scenario_tables import measure_names, scenario_rows
from engine.studies.scenarios import EXPOSURE, Lever, levers_of
from pages.state.session import Session
from pages.widgets import batch_progress, chart, links, method_form, staleness, table, text

SOLVE = "Solve them"
_FORM = "scenarios"
_SECONDS = 5
_MOST_LEVERS = 3
_TABLE_HEIGHT, _CHART_HEIGHT = 240, 250


def show(session: Session) -> None:
    workspace = session.workspace
    levers = levers_of(session.draft, _exposure(session))
    study = workspace.scenarios.study
    if study and workspace.scenarios.locale == notation.locale():  # elsewhere 2,000 may mean 2
        _restore(levers, **study.settings)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = _choices(levers)
        seconds = method_form.seconds(_FORM, _SECONDS, label="Seconds each", width=110)
        is_busy = bool(study and study.job.is_running)
        start = partial(workspace.scenarios.start, session.draft, chosen, seconds)
        method_form.start_button(session, SOLVE, start, is_busy or not any(chosen.values()))

    if study is None:
        text.show(
            "info",
            f"Choose what to vary in {workspace.work.name}, and pick or type its values. "
            "Every combination is solved. Your plan stays as it is until you adopt one.",
        )
    elif is_busy:
        batch_progress.watch(study.job)
    else:
        mismatch = workspace.scenarios.mismatch(
            workspace.work, {"chosen": chosen, "seconds": seconds}
        )
        staleness.warn(mismatch, SOLVE)
        batch_progress.shortfall(study.job)
        if first := next(iter(workspace.scenarios.outcomes.values()), None):
            with notation.of(first.problem):  # the plan may have got other units since
                _side_by_side(session, varies_exposure=bool(study.settings["chosen"].get(EXPOSURE)))


def _exposure(session: Session) -> float:
    return session.state.evaluation.exposure if session.state.plan else 0.0


def _vary_input(levers: Mapping[str, Lever]) -> str:
    return f"vary {list(levers)}"


def _values_input(label: str, lever: Lever) -> str:
    """Other usual values make another input, which starts with them."""
    return f"{label} {lever.usual}"


def _restore(levers: Mapping[str, Lever], chosen: dict[str, list[str]], seconds: float) -> None:
    labels = [label for label in chosen if label in levers]
    values = {_values_input(label, levers[label]): chosen[label] for label in labels}
    staleness.restore(_FORM, {_vary_input(levers): labels, "seconds": int(seconds), **values})


def _choices(levers: Mapping[str, Lever]) -> dict[str, list[str]]:
    labels = st.multiselect(
        "Vary",
        levers,
        list(levers)[:1],
        max_selections=_MOST_LEVERS,
        **method_form.kept(_FORM, _vary_input(levers)),
    )
    return {
        label: st.multiselect(
            text.as_label(titled(label, levers[label].unit)),
            list(dict.fromkeys([*levers[label].usual, *levers[label].offered])),
            levers[label].usual,
            accept_new_options=not levers[label].is_closed,
            **method_form.kept(_FORM, _values_input(label, levers[label])),
        )
        for label in labels
    }


def _side_by_side(session: Session, *, varies_exposure: bool) -> None:
    scenarios = session.workspace.scenarios
    evaluations = scenarios.evaluations
    is_current = scenarios.is_about(session.draft)
    table.show(scenario_rows(evaluations), _TABLE_HEIGHT)
    costs, trade_off = st.columns(2, gap="large")
    with costs:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Scenario", evaluations)
            if st.button(
                "Adopt", disabled=not is_current, help="Makes it the open problem and plan."
            ):
                adopted = Edit(f"Adopted the scenario “{name}”", scenarios.outcomes[name])
                session.attempt(session.workspace.work.record, adopted)
                st.switch_page(links.page("routes"))
        chart.show(cost_bars(evaluations, _CHART_HEIGHT), "scenario_costs")
    with trade_off:
        measures = measure_names()[1:]
        usual = "Exposure" if varies_exposure and "Exposure" in measures else "Vans"
        measure = st.selectbox(
            f"{cost_noun().capitalize()} against", measures, measures.index(usual)
        )
        chart.show(trade_off_chart(evaluations, measure, _CHART_HEIGHT), "trade_off")
