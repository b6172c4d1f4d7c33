"""The Routes page, from top to bottom."""

from functools import partial

import streamlit as st

from engine.base import visitor
from engine.editing.moves import roster_of
from engine.editing.roster import Roster
from engine.editing.state import State
from pages.routes import (
    deferred,
    download_menu,
    headline_figures,
    manager_view,
    menu,
    method_menu,
    plan_tools,
    plan_view,
    position_form,
    review,
    selection_bar,
    site_form,
    views,
)
from pages.routes.components import ASSETS
from pages.state.address import current_session
from pages.state.session import Session
from pages.widgets import measuring, orders, register_notes, site_map, solving, text

_HEIGHT = 515


def show() -> None:
    session = current_session()
    st.html(ASSETS / "page.css")
    solving.wait_for_the_sample(session)
    if visitor.current().is_manager:
        manager_view.show(session)
        return
    planned = session.workspace.work_on_show.history.last_planned
    roster = roster_of(planned) if planned is session.state else None
    if roster is not None:
        session.focus.settle(roster)

    title, controls = st.columns([5, 6], vertical_alignment="center")
    with controls, st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
        view = views.ALL if roster is None else views.chooser()
        if session.workspace.has_register:
            menu.show(session, "Orders", partial(orders.loader, session))
        plan_view.van_chooser(session)
        method_menu.controls(session)
        if planned:
            download_menu.show(planned.evaluation, session.workspace.work_on_show.name)
    with title:
        if view == views.ALL:
            plan_view.title(session)
        else:  # the figures' row goes to the view, so its news comes here
            plan_view.title_with_news(session)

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
    with st.container(key="figures"):
        if view == views.ALL:
            _figures(session, planned)
    if roster is None:
        site_map.of_plan(planned.evaluation, _HEIGHT)
    else:
        _actions(session, roster)
        views.show(session, roster, view)
        _dialogs(session)
    deferred.after_the_first_screen(session, partial(plan_view.details, session, planned))


def _before_the_first_solve(session: Session) -> None:
    if (book := session.draft.orders) is None:
        site_map.of_sites(session, _HEIGHT)
        return
    summary, on_map = st.columns([7, 5])
    with summary:
        orders.summary(session, book)
    with on_map:
        site_map.of_sites(session, _HEIGHT)


def _figures(session: Session, planned: State) -> None:
    figures, last_edit = st.columns([6, 5], vertical_alignment="center", gap="medium")
    with figures:
        headline_figures.show(planned.evaluation)
    if planned is session.state:
        with last_edit:
            plan_view.last_edit_and_faults(session)


def _actions(session: Session, roster: Roster) -> None:
    focus, row = session.focus, partial(st.container, horizontal=True, gap="xsmall", wrap=False)
    with row(vertical_alignment="center", key="actions"):
        selection_bar.search_box(session)
        with row(vertical_alignment="center", key="selection"):
            if (before := session.workspace.under_review) and not (focus.site_ids or focus.query):
                review.show(session, before)
            else:
                selection_bar.show(session, roster)
        with row(width="content", key="tools"):
            plan_tools.show(session)
            plan_tools.history(session)


def _dialogs(session: Session) -> None:
    """Opens the dialog that a click on the map has asked for."""
    focus = session.focus
    point, correction = focus.new_stop_at, focus.correction
    focus.new_stop_at = focus.correction = None
    if point:
        site_form.add(session, point)
    elif correction:
        position_form.confirm(session, *correction)
