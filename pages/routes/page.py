"""The Routes page, from top to bottom."""

from functools import partial

import streamlit as st

from engine.base import visitor
from engine.editing.moves import roster_of
from pages.routes import (
    board,
    deferred,
    download_menu,
    headline_figures,
    manager_view,
    menu,
    method_menu,
    plan_map,
    plan_tools,
    plan_view,
    review,
    selection_bar,
    site_form,
    timeline,
)
from pages.state.address import current_session
from pages.state.session import Session
from pages.widgets import measuring, orders, register_notes, site_map, solving, text

_HEIGHT = 515


def show() -> None:
    session = current_session()
    solving.wait_for_the_sample(session)
    if visitor.current().is_manager:
        manager_view.show(session)
        return
    planned = session.workspace.work_on_show.history.last_planned
    if session.state.plan is not None:
        session.focus.settle(roster_of(session.state))

    title, controls = st.columns([6, 5], vertical_alignment="center")
    with title:
        plan_view.title(session)
    with controls, st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
        if session.workspace.has_register:
            menu.show(session, "Orders", partial(orders.loader, session))
        plan_view.van_chooser(session)
        method_menu.controls(session)
        if planned:
            download_menu.show(planned.evaluation, session.workspace.work_on_show.name)

    with st.container():
        text.pending_messages(session)
        orders.question(session)
        register_notes.dropped_settings(session)
        register_notes.ignored_outages(session)
        plan_view.next_step(session)
        solving.progress(session)
        measuring.road_progress(session)

    if planned is None:
        _before_the_first_solve(session)
        return
    figures, last_edit = st.columns([6, 5], vertical_alignment="center", gap="medium")
    with figures:
        headline_figures.show(planned.evaluation)
    if planned is session.state:
        with last_edit:
            plan_view.last_edit_and_faults(session)
        _editor(session)
    else:
        site_map.of_plan(planned.evaluation, _HEIGHT)
    deferred.after_the_first_screen(partial(plan_view.details, session, planned))


def _before_the_first_solve(session: Session) -> None:
    if (book := session.draft.orders) is None:
        site_map.of_sites(session, _HEIGHT)
        return
    summary, on_map = st.columns([7, 5])
    with summary:
        orders.summary(session, book)
    with on_map:
        site_map.of_sites(session, _HEIGHT)


def _editor(session: Session) -> None:
    state, focus = session.state, session.focus
    with st.container(horizontal=True, vertical_alignment="center", key="actions", wrap=False):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            if (before := session.workspace.under_review) and not focus.site_ids:
                review.show(session, before)
            else:
                selection_bar.show(session, roster_of(state))
        with st.container(horizontal=True, gap="xsmall", width="content", wrap=False):
            plan_tools.show(session)
            plan_tools.history(session)

    on_map, in_time = st.columns([5, 7])
    with on_map:
        plan_map.show(session, state, _HEIGHT)
    with in_time, st.container(gap=timeline.GAP):
        taken = timeline.show(state.evaluation, focus)
        board.show(session, state, _HEIGHT - taken)

    if point := focus.new_stop_at:
        focus.new_stop_at = None
        site_form.add(session, point)
