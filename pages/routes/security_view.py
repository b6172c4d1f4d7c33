"""The part of the Routes page that a security officer reads."""

import streamlit as st

from engine.base import visitor
from engine.editing.state import State
from engine.outputs import security_tables as views
from engine.outputs.arrival_chart import arrival_chart
from engine.outputs.gantt import chosen_journeys
from pages.state.session import Session
from pages.widgets import chart, staleness, table, text
from pages.widgets.redraw import redraw

_POLL_S = 1
_TABLE_HEIGHT = 440


def show(session: Session, state: State) -> None:
    """Shows the arrivals and the vault order, where those rules apply."""
    evaluation, van = state.evaluation, session.focus.van
    problem = evaluation.problem
    if problem.rules.security.arrival_gap_min:
        st.markdown("**Arrivals**")
        text.show("plain", views.arrival_summary(evaluation))
    if rows := [row for row in views.arrival_rows(evaluation) if van in (None, row["Van"])]:
        _price(session, state)
        drawn, listed = st.columns(2)
        with drawn:
            vans = dict.fromkeys(str(row["Van"]) for row in rows)
            shown = van or st.selectbox("Van to chart", vans, width=200)
            chart.show(arrival_chart(evaluation, shown), "arrivals")
        with listed:
            table.show(rows, _TABLE_HEIGHT)
    if rows := views.vault_rows(problem, chosen_journeys(evaluation, van)):
        st.markdown("**Vault order**")
        table.show(rows, _TABLE_HEIGHT)


def _price(session: Session, state: State) -> None:
    """Shows what the arrival-gap rule costs, or the button that works it out."""
    scenarios = session.workspace.scenarios
    if free := scenarios.without_arrival_rule(state):
        text.show("info", views.arrival_price(state.evaluation, free))
    elif scenarios.is_pricing:
        _wait(session)
    elif not visitor.current().is_manager:
        label = "What does this rule cost?"
        staleness.warn(scenarios.pricing_mismatch(session.workspace.work), label)
        if scenarios.pricing and (failure := scenarios.pricing.job.failure):
            text.show("error", failure)
        st.button(label, on_click=session.attempt, args=[scenarios.price_arrival_rule, state])


@st.fragment(run_every=_POLL_S)
def _wait(session: Session) -> None:
    if not session.workspace.scenarios.is_pricing:
        redraw()
    text.show("info", "Solving without the rule.")
