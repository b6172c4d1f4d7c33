"""The Moves and Prices tabs: the visits brought forward, and how that depends on prices."""

import streamlit as st

from engine.base.wording import counted, listed
from engine.outputs.week_tables import day_name, move_rows, price_rows
from engine.week.model import Week
from engine.workspace.week import WeekWorkspace
from pages.widgets import batch_progress, table, text

_TABLE_HEIGHT = 300


def show(week_workspace: WeekWorkspace, week: Week) -> None:
    """Shows the moves, with buttons to reject one or to allow the rejected again."""
    if week.moves:
        table.show(move_rows(week), _TABLE_HEIGHT)
    else:
        text.show("info", "No visit saves more by going earlier than its cash costs in interest.")
    edited = [day_name(day.date) for day in week.days if day.plan_id]
    if edited and (week.moves or week.terms.rejected):
        text.show(
            "warning",
            f"These moves are from before any edit of {listed(edited)}. The buttons below plan "
            "every day afresh, without your edits, which then stay only under Saved plans.",
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if week.moves:
            names = [f"{listed(m.labels, 3)}, from {day_name(m.origin)}" for m in week.moves]
            index = st.selectbox("Move", range(len(names)), format_func=names.__getitem__)
            st.button(
                "Reject it",
                on_click=week_workspace.reject,
                args=[week.moves[index]],
                disabled=bool(week_workspace.job),
                help="Plans the week again without it.",
            )
        if rejected := len(week.terms.rejected):
            label = f"Allow the {counted(rejected, 'rejected visit')} again"
            st.button(
                label,
                on_click=week_workspace.reject,
                args=[None],
                disabled=bool(week_workspace.job),
            )


def prices(week_workspace: WeekWorkspace, week: Week) -> None:
    """Shows the price study, or the button that starts it."""
    study = week_workspace.jobs.prices
    if study and study.is_running:
        batch_progress.watch(study)
        return
    if study is None:
        text.show("info", "Runs Switch again with dearer fuel, and with cheaper and dearer money.")
    if study is None or study.was_stopped:
        st.button("Try other prices", on_click=week_workspace.try_other_prices)
    if study:
        batch_progress.shortfall(study)
        if rows := price_rows(job.result for job in study.finished.values() if job.result):
            table.show(rows)
            text.show(
                "caption",
                "Switch takes one move at a time, and other prices lead it down other paths. "
                "Read the trend, not each step.",
            )
