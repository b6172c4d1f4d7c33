"""The Routes page for a manager, who may look and download but not change."""

import streamlit as st

from engine.outputs.gantt import gantt_chart
from engine.outputs.scene import scene_of_plan
from pages.routes import download_menu, headline_figures, plan_view
from pages.state.session import Session
from pages.widgets import chart, report_download, site_map, text

_HEIGHT = 540


def show(session: Session) -> None:
    title, controls = st.columns([6, 5], vertical_alignment="center")
    with title:
        plan_view.title(session)
    text.pending_messages(session)
    if session.state.plan is None:
        text.show("info", "This has no routes yet. Open another under Saved plans.")
        return
    evaluation, van = session.state.evaluation, session.focus.van
    with controls, st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
        plan_view.van_chooser(session)
        download_menu.show(evaluation, session.workspace.work.name)
        report_download.report_button(session, report_download.usual_saving(session))
    with st.columns([6, 5])[0]:
        headline_figures.show(evaluation)
    on_map, in_time = st.columns([5, 7])
    with on_map:
        site_map.of_scene(scene_of_plan(evaluation, van), _HEIGHT, "map")
    with in_time:
        chart.show(gantt_chart(evaluation, van, _HEIGHT // (3 if van else 1)), "gantt")
    for violation in evaluation.violations[:1]:
        text.show("error", violation.message)
    plan_view.details(session, session.state)
