"""The Van-days tab: the routes, grouped into van-days over a collection cycle."""

import math

import streamlit as st

from engine.base.errors import InputError
from engine.intake.draft import Draft
from engine.outputs.scenario_tables import grouping_summary, van_day_rows
from engine.studies.van_days import Cycle
from pages.scenarios.variants import SOLVE
from pages.state.session import Session
from pages.widgets import staleness, table, text

_OPEN_PLAN = "The open plan"
_HEIGHT = 450


def show(session: Session) -> None:
    scenarios = session.workspace.scenarios
    plans = ({_OPEN_PLAN: session.state} if session.state.plan else {}) | scenarios.outcomes
    if not plans:
        text.show("info", "There are no routes yet. Solve on the Routes page, or under What if.")
        return
    usual = _usual_cycle(session.draft)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Routes of", plans)
        scenarios.cycle = Cycle(
            int(_number("Days in the cycle", 1, 31, usual.days, 1)),
            _number("Hours in a day", 1.0, 24.0, usual.day_hours, 0.5),
            _number("Most hours of overtime", 0.0, 12.0, usual.most_overtime_hours, 0.5),
        )
    if name != _OPEN_PLAN:
        staleness.warn(scenarios.mismatch(session.workspace.work), SOLVE, tab="What if")
    try:
        grouping = scenarios.grouping(plans[name], scenarios.cycle)
    except InputError as error:
        text.show("warning", str(error))
        return
    text.show("warning" if grouping.overtime_hours else "info", grouping_summary(grouping))
    if grouping.van_days:
        table.show(van_day_rows(grouping), _HEIGHT, shaded=["Overtime (h)"])
    st.caption(
        "Each route is driven once in the cycle. A van loads again at its depot between two "
        "routes; windows and breaks hold, and the hours above take the place of its shift."
    )


def _number(label: str, least: float, most: float, usual: float, step: float) -> float:
    key = f"{label} {usual}"
    value: float = st.number_input(
        label, least, most, usual, step, key=key, persist_state="session"
    )
    return value


def _usual_cycle(draft: Draft) -> Cycle:
    first = draft.fleet_in_use[0]
    hours = min(first.end_min - first.start_min, first.max_duration_min) / 60
    days = min(31, math.ceil(draft.waste_rates.interval_days)) if draft.has_waste else 1
    return Cycle(days, float(hours) if 1 <= hours <= 24 else Cycle.day_hours)
