"""Repairs a plan for a changed problem, and disturbs it as little as it can."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from engine.editing.carry_over import CarryOver
from engine.editing.insertions import best_insertions
from engine.editing.past import refuse_if_past_differs
from engine.editing.roster import Roster
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.model.evaluator.evaluation import Evaluation
from engine.model.locks import Locks, fixed_visits
from engine.model.plan import Plan, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery
from engine.solvers.orders import orders_of

MOST_INSERTED = 100  # one by one; any more are left unserved, for a solve


def repaired(before: State, draft: Draft) -> State:
    """The state of the new draft, with the earlier plan and locks carried over.

    New stops, and those that lost their vehicle, go to their cheapest feasible insertions. So does
    a changed stop whose route it has broken. Where there is no such insertion, a new stop is left
    unserved and a changed one stays where it is. So does a changed stop that was moved by hand.

    Raises `PastChangedError` if the draft keeps a freeze, and changes what it has fixed.
    """
    unlocked = replace(draft, locks=Locks()) if draft.locks_in_use else draft
    carried = CarryOver(before.problem, unlocked.problem, before.evaluation.plan)
    keeps_freeze = draft.locks_in_use.freeze == before.problem.locks.freeze
    if draft.locks_in_use:
        draft = replace(draft, locks=carried.locks(draft.locks_in_use))
    problem, state = draft.problem, State(draft, carried.plan())
    if keeps_freeze:
        refuse_if_past_differs(before.evaluation, problem)

    left_out = {stop.id for stop in before.evaluation.unserved}
    changed = {stop.id for stop in set(problem.stops) - set(before.problem.stops)}
    changed -= {move.stop for move in before.hand_moves}
    missing = {stop.id for stop in state.evaluation.unserved} - (left_out - changed)
    misfits = changed & _on_newly_broken_routes(before.evaluation, state.evaluation)
    if not missing and not misfits:
        return state
    return State(draft, with_stops_inserted(problem, state.evaluation.plan, missing | misfits))


def with_stops_inserted(problem: Problem, plan: Plan, stop_ids: Collection[str]) -> Plan:
    """The plan with each of these stops at its cheapest feasible insertion, if it has one.

    The highest priority goes first. Locked visits are not moved, and a stop that they serve in
    part gets the rest.
    """
    delivered: dict[str, float] = defaultdict(float)
    for route in fixed_visits(problem.locks).values():
        for visit in route.visits:
            if is_delivery(problem, visit):
                site = problem.site(visit.id)
                delivered[site.id] += visit.quantity or site.order_size * site.share_of(
                    visit.quantity
                )
    visits: dict[str, list[Visit]] = {}
    for order in orders_of(problem, delivered):
        if order.site.id in stop_ids:
            part = None if order.share == 1 else order.quantity
            visits.setdefault(order.site.id, []).append(Visit(order.site.id, part))
    for stop_id in list(visits)[:MOST_INSERTED]:
        plan = _with_visits_inserted(problem, plan, visits[stop_id]) or plan
    return plan


def _with_visits_inserted(problem: Problem, plan: Plan, visits: list[Visit]) -> Plan | None:
    """The plan with one stop's free visits inserted afresh. None if any has no feasible place."""
    plan = Roster(problem, plan).plan_without({visits[0].id}, fixed_visits(problem.locks))
    for visit in visits:
        roster = Roster(problem, plan)
        insertions = best_insertions(roster, visit, most=1)
        if not insertions or insertions[0].faults:
            return None
        plan = roster.plan_with(insertions[0].routes)
    return plan


def _on_newly_broken_routes(before: Evaluation, after: Evaluation) -> set[str]:
    """The ids of the stops on routes that have a violation which they did not have before."""
    was, now = ({(f.vehicle, f.rule, f.id) for f in side.violations} for side in (before, after))
    vehicles = {vehicle for vehicle, _, _ in now - was}
    overdrawn = {site_id for _, rule, site_id in now - was if rule == "stock"}
    return {
        halt.site.id
        for journey in after.journeys
        if journey.vehicle in vehicles or any(t[0].site.id in overdrawn for t in journey.trips)
        for halt in journey.stops
    }
