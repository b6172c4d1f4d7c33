"""The Stocks and Replay tabs of the Week page."""

import streamlit as st

from engine.outputs import week_tables
from engine.outputs.week_charts import stock_chart
from engine.week.evaluation import evaluate_week
from engine.week.model import Week
from pages.widgets import chart, table, text

_CHART_HEIGHT, _TABLE_HEIGHT = 320, 300


def show(week: Week) -> None:
    """Shows one ATM's stock through the week, and the ATMs that run dry."""
    of_one, of_all = st.columns([4, 3])
    with of_one:
        names = [f"{atm.label} ({atm.id})" for atm in week.machines]
        index = st.selectbox("ATM", range(len(names)), format_func=names.__getitem__)
        chart.show(stock_chart(week, index, _CHART_HEIGHT), "stock")
    with of_all:
        if dry := week_tables.dry_rows(week, evaluate_week(week)):
            text.show(
                "warning",
                "These run dry even so. They need a larger size, more open days or more vans.",
            )
            table.show(dry, _TABLE_HEIGHT)
        else:
            text.show(
                "info",
                "With the plan, no ATM is projected to run dry. With no visits, these would:",
            )
            table.show(week_tables.unvisited_rows(week), _TABLE_HEIGHT)


def replay(week: Week) -> None:
    """Shows the plan and the baseline on what was really withdrawn, or else as projected."""
    if not week.can_be_replayed:
        text.show(
            "info",
            "These days lie beyond the history, so the figures below are projected. To test a plan "
            "on withdrawals that it has not seen, switch on the replay under Settings.",
        )
    else:
        text.show("caption", "On what was really withdrawn, which neither policy had seen.")
    table.show(week_tables.policy_rows(week, replay=True))
    if week.can_be_replayed and (
        dry := week_tables.dry_rows(week, evaluate_week(week, replay=True))
    ):
        table.show(dry, _TABLE_HEIGHT - 70)
