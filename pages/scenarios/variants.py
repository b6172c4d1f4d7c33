"""The What if tab: choosing what to vary, and the scenarios side by side."""

from collections.abc import Mapping

import streamlit as st

from engine.editing.state import Edit
from engine.outputs.scenario_charts import cost_bars, trade_off_chart
from engine.outputs.scenario_tables import MEASURES, scenario_rows
from engine.studies.scenarios import EXPOSURE, Lever, levers_of
from pages.state.session import Session
from pages.widgets import batch_progress, chart, links, method_form, table, text

_FORM = "scenarios"
_SECONDS = 5
_MOST_LEVERS = 3
_TABLE_HEIGHT, _CHART_HEIGHT = 240, 250


def show(session: Session) -> None:
    workspace = session.workspace
    batch = workspace.scenarios.batch
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = _choices(levers_of(session.draft, _exposure(session)))
        seconds = method_form.seconds(_FORM, _SECONDS, label="Seconds each", width=110)
        is_busy = bool(batch and batch.is_running)
        st.button(
            "Solve them",
            type="primary",
            on_click=_start,
            args=[session, chosen, seconds],
            disabled=is_busy or not any(chosen.values()),
        )

    if batch is None:
        text.show(
            "info",
            f"Choose what to vary in {workspace.work.name}, and pick or type its values. "
            "Every combination is solved. Your plan stays as it is until you adopt one.",
        )
    elif is_busy:
        batch_progress.watch(batch)
    else:
        for name, cause in batch.failures.items():
            text.show("warning", f"{name}: {cause}")
        if workspace.scenarios.outcomes:
            _side_by_side(session)


def _exposure(session: Session) -> float:
    return session.state.evaluation.exposure if session.state.plan else 0.0


def _choices(levers: Mapping[str, Lever]) -> dict[str, list[str]]:
    labels = st.multiselect(
        "Vary",
        levers,
        list(levers)[:1],
        max_selections=_MOST_LEVERS,
        **method_form.kept(_FORM, f"vary {list(levers)}"),
    )
    return {
        label: st.multiselect(
            text.as_label(label),
            list(dict.fromkeys([*levers[label].usual, *levers[label].offered])),
            levers[label].usual,
            accept_new_options=not levers[label].is_closed,
            **method_form.kept(_FORM, f"{label} {levers[label].usual}"),
        )
        for label in labels
    }


def _start(session: Session, chosen: dict[str, list[str]], seconds: float) -> None:
    with session.reporting_errors():
        session.workspace.scenarios.start(session.draft, chosen, seconds)


def _side_by_side(session: Session) -> None:
    scenarios = session.workspace.scenarios
    evaluations = scenarios.evaluations
    is_current = scenarios.is_about(session.draft)
    if not is_current:
        text.show("warning", "The problem has changed since. Solve them again to adopt one.")
    table.show(scenario_rows(evaluations), _TABLE_HEIGHT)
    costs, trade_off = st.columns(2, gap="large")
    with costs:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Scenario", evaluations)
            if st.button(
                "Adopt", disabled=not is_current, help="Makes it the open problem and plan."
            ):
                session.workspace.work.record(
                    Edit(f"Adopted the scenario “{name}”", scenarios.outcomes[name])
                )
                st.switch_page(links.page("routes"))
        chart.show(cost_bars(evaluations, _CHART_HEIGHT), "scenario_costs")
    with trade_off:
        measures = list(MEASURES)[1:]
        usual = "Exposure" if EXPOSURE in scenarios.varied else "Vans"
        measure = st.selectbox("Cost against", measures, measures.index(usual))
        chart.show(trade_off_chart(evaluations, measure, _CHART_HEIGHT), "trade_off")
