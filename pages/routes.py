"""What does each van do today?"""

import streamlit as st

from pages.shell.navigation import recover_deep_link
from pages.shell.session import current_session
from pages.widgets import plan_view, site_map, solving, text


def show() -> None:
    session = current_session()
    solving.wait_for_welcome(session)
    plan = session.plan_on_show

    title, controls = st.columns([6, 5], vertical_alignment="center")
    with title:
        plan_view.title(session)
    with controls, st.container(horizontal=True, horizontal_alignment="right"):
        van = plan_view.van_chooser(plan.evaluation) if plan else None
        solving.controls(session)
        if plan:
            plan_view.download_menu(plan.evaluation)

    with st.container():
        text.pending_error(session)
        plan_view.standing(session)
        solving.progress(session)

    if plan is None:
        site_map.of_sites(session, plan_view.HEIGHT)
        return

    plan_view.headline_figures(plan.evaluation)
    on_map, in_time = st.columns(2)
    with on_map:
        site_map.of_plan(plan.evaluation, van, plan_view.HEIGHT)
    with in_time:
        plan_view.charts(plan.evaluation, van)
    plan_view.tables(plan.evaluation, van)


if __name__ == "__main__":
    recover_deep_link()
