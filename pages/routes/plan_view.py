"""The parts of the Routes page that show a plan without changing it."""

from itertools import chain

import streamlit as st

from engine.base import notation
from engine.base.errors import InputError
from engine.base.wording import counted, number
from engine.editing.moves import roster_of
from engine.editing.state import State
from engine.model.evaluator.evaluation import Evaluation
from engine.model.site import MAIN
from engine.outputs.cash_chart import cash_chart
from engine.outputs.gantt import chosen_journeys
from engine.outputs.headlines import plan_summary
from engine.outputs.ledger_tables import riskiest_waits
from engine.outputs.order_tables import OrderSummary
from engine.outputs.tables import crew_rows, route_rows, unserved_rows
from engine.store import plan_list
from pages.routes import cash_view, plan_tools, security_view
from pages.state.session import Session
from pages.widgets import bound_inputs, chart, links, quality, table, text

_CASH_HEIGHT = 220
_LEFT_BY_HAND = "You left it so, and Solve will too until you release it."


def title(session: Session) -> None:
    """Shows the plan's name, its optimality gap, and where its data and distances come from."""
    workspace = session.workspace
    work = workspace.work_on_show
    draft = (work.history.last_planned or work.history.state).draft
    is_plannable = work.history.last_planned or not workspace.obstacle
    with st.container(gap=None):
        with st.container(horizontal=True, vertical_alignment="center", key="title"):
            text.show("heading", work.name)
            quality.show(session)
        lines = [f"{draft.travel.describe()}.", draft.origin] if is_plannable else []
        if draft.orders and work.history.last_planned:  # until then, the summary is on the page
            lines.insert(0, OrderSummary(draft, draft.orders).headline())
        text.show("hint", " ".join(lines))


def next_step(session: Session) -> None:
    """Says what to do next when the present data has no plan."""
    workspace = session.workspace
    obstacle, history = workspace.obstacle, workspace.work.history
    if session.state.plan is not None or (workspace.solve and not obstacle):
        return
    has_earlier = bool(workspace.work_on_show.history.last_planned)
    with st.container(horizontal=True, vertical_alignment="center"):
        if obstacle:
            earlier_note = " The plan below is the earlier one." if has_earlier else ""
            text.show("warning", f"{obstacle}{earlier_note}")
            st.page_link(links.page("data"), label="Go to the Data page")
        else:
            stops = counted(len(session.draft.problem.stops), "stop")
            text.show("info", f"There is no plan yet for these {stops}. Press Solve.")
        if len(history.steps) > 1:
            plan_tools.history(session)


def last_edit_and_faults(session: Session) -> None:
    """Shows the last edit with its effect, and the plan's first fault or riskiest wait."""
    work = session.workspace.work
    with st.container(gap=None, key="news"):
        if work.history.present:
            text.show("subject", work.history.step.label)
            text.show("hint", work.history.step.effect_for_the_reader)
        elif work.saved_as is None and not work.own_name:
            _offer_last_plan(session)
        _first_fault(session.state)


def title_with_news(session: Session) -> None:
    """The plan's name, its figures, the last edit and the first fault, in three short lines."""
    work = session.workspace.work
    step = work.history.step
    with st.container(gap=None, key="news"):
        text.show("subject", f"{work.name}: {plan_summary(session.state.evaluation)}")
        if work.history.present:
            text.show("hint", ": ".join(filter(None, (step.label, step.effect_for_the_reader))))
        _first_fault(session.state)


def _first_fault(state: State) -> None:
    evaluation, by_hand = state.evaluation, {move.stop for move in state.hand_moves}
    faults = chain(
        (violation.message for violation in evaluation.violations),
        (
            f"{stop.label} is unserved. {_LEFT_BY_HAND if stop.id in by_hand else stop.reason}"
            for stop in evaluation.unserved
        ),
    )
    if total := len(evaluation.violations) + len(evaluation.unserved):
        text.show("fault", (f"1 of {number(total)}: " if total > 1 else "") + next(faults))
    elif waits := riskiest_waits(evaluation):
        count = f"1 of {number(len(waits))} long waits: " if len(waits) > 1 else ""
        text.show("caution", count + waits[0].message)


def van_chooser(session: Session) -> None:
    if session.state.plan is not None:
        vans: dict[str | None, str] = {None: "All vans"}
        vans |= {van: van for van in roster_of(session.state)}
        style = {"label_visibility": "collapsed", "width": 130}
        bound_inputs.choice("Van", vans, session.focus.van, session.focus.zoom, **style)


def details(session: Session, state: State) -> None:
    """Shows the lower part of the page: faults, cash on board, routes, ledger and security.

    The first violation is left out, since the page shows it further up.
    """
    evaluation, van = state.evaluation, session.focus.van
    for violation in evaluation.violations[1:20]:
        text.show("error", violation.message)
    if evaluation.unserved:
        st.markdown("**Unserved stops**")
        table.show(unserved_rows(evaluation))
    if journeys := chosen_journeys(evaluation, van):
        _cash_on_board(evaluation, van)
        table.show(crew_rows(evaluation.problem, journeys[0]) if van else route_rows(evaluation))
        cash_view.show(evaluation, van)
        security_view.show(session, state)


def _cash_on_board(evaluation: Evaluation, van: str | None) -> None:
    dimensions, dimension = evaluation.problem.dimensions, MAIN
    if len(dimensions) > 1:
        dimension = st.selectbox(
            "Load to chart",
            dimensions,
            format_func=lambda name: name or notation.current().load_unit or "cash",
            width=200,
        )
    chart.show(cash_chart(evaluation, van, _CASH_HEIGHT, dimension), "cash")


def _offer_last_plan(session: Session) -> None:
    def open_it(plan_id: str) -> None:
        with session.reporting_errors():
            session.workspace.open_saved(plan_id)

    try:
        latest = plan_list.entries()[:1]
    except InputError as error:
        text.show("fault", str(error))
        return
    for entry in latest:
        with st.container(horizontal_alignment="right"):
            label = text.as_label(f"Go on with {entry.name[:50]}")
            st.button(label, on_click=open_it, args=[entry.id])
