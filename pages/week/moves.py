"""The visits that were brought forward, and how that depends on prices."""

import streamlit as st

from engine.base.wording import counted, listed
from engine.outputs.week_tables import day_name, move_rows, price_rows
from engine.week.model import Week
from engine.week.prices import start_price_study
from engine.workspace.week import WeekWorkspace
from pages.widgets import table, text
from pages.widgets.batch_progress import watch
from pages.widgets.redraw import redraw

_TABLE_HEIGHT = 300


def show(weekly: WeekWorkspace, week: Week) -> None:
    if week.moves:
        table.show(move_rows(week), _TABLE_HEIGHT)
    else:
        text.show("info", "No visit saves more by going earlier than its cash costs in interest.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if week.moves:
            names = [f"{listed(m.labels, 3)}, from {day_name(m.origin)}" for m in week.moves]
            index = st.selectbox("Move", range(len(names)), format_func=names.__getitem__)
            st.button(
                "Reject it",
                on_click=weekly.reject,
                args=[week.moves[index]],
                disabled=bool(weekly.job),
                help="Plans the week again without it. Edited days stay under Saved plans.",
            )
        if rejected := len(week.terms.rejected):
            label = f"Allow the {counted(rejected, 'rejected visit')} again"
            st.button(label, on_click=weekly.reject, args=[None], disabled=bool(weekly.job))


def prices(weekly: WeekWorkspace, week: Week) -> None:
    if (study := weekly.prices) is None:
        text.show("info", "Runs Switch again with dearer fuel, and with cheaper and dearer money.")
        if st.button("Try other prices"):
            weekly.prices = start_price_study(week)
            redraw()
    elif study.is_running:
        watch(study)
    else:
        for name, cause in study.failures.items():
            text.show("warning", f"{name}: {cause}")
        if rows := price_rows(job.result for job in study.finished.values() if job.result):
            table.show(rows)
            text.show(
                "caption",
                "Switch takes one move at a time, and other prices lead it down other paths. "
                "Read the trend, not each step.",
            )
