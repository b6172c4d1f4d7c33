"""Mends a plan for a changed problem, and disturbs it as little as it can."""

from collections.abc import Collection
from dataclasses import replace

from engine.editing.carry_over import CarryOver
from engine.editing.insertions import best_insertions
from engine.editing.roster import Roster
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.model.evaluator.evaluation import Evaluation
from engine.model.locks import Locks, fixed_visits
from engine.model.plan import Plan, Visit
from engine.model.problem import Problem
from engine.solvers.orders import orders_of

MOST_PLACED = 100  # one by one; any more are left unserved, for a solve


def repaired(before: State, draft: Draft) -> State:
    """New stops, and those that lost their van, go to the cheapest places that break no rule.

    So does a changed stop whose route it has broken. Where there is no such place, a new stop is
    left unserved and a changed one stays where it is.
    """
    unlocked = replace(draft, locks=Locks()) if draft.locks_in_use else draft
    carried = CarryOver(before.problem, unlocked.problem, before.evaluation.plan)
    if draft.locks_in_use:
        draft = replace(draft, locks=carried.locks(draft.locks_in_use))
    problem, state = draft.problem, State(draft, carried.plan())

    left_out = {stop.id for stop in before.evaluation.unserved}
    changed = {stop.id for stop in set(problem.stops) - set(before.problem.stops)}
    missing = {stop.id for stop in state.evaluation.unserved} - (left_out - changed)
    misfits = changed & _on_newly_broken_routes(before.evaluation, state.evaluation)
    if not missing and not misfits:
        return state
    return State(draft, placed(problem, state.evaluation.plan, missing | misfits))


def placed(problem: Problem, plan: Plan, stop_ids: Collection[str]) -> Plan:
    """Each of these stops at its cheapest clean place, the most important first, if it has one."""
    locked = {visit.id for route in fixed_visits(problem.locks).values() for visit in route.visits}
    loads: dict[str, list[Visit]] = {}
    for order in orders_of(problem):
        if order.site.id in stop_ids and order.site.id not in locked:
            part = None if order.share == 1 else order.quantity
            loads.setdefault(order.site.id, []).append(Visit(order.site.id, part))
    for stop_id in list(loads)[:MOST_PLACED]:
        plan = _with_loads(problem, plan, loads[stop_id]) or plan
    return plan


def _with_loads(problem: Problem, plan: Plan, loads: list[Visit]) -> Plan | None:
    plan = Roster(problem, plan).plan_without({loads[0].id})
    for visit in loads:
        roster = Roster(problem, plan)
        offers = best_insertions(roster, visit, most=1)
        if not offers or offers[0].faults:
            return None
        plan = roster.plan_with(offers[0].routes)
    return plan


def _on_newly_broken_routes(before: Evaluation, after: Evaluation) -> set[str]:
    was, now = ({(f.vehicle, f.rule, f.id) for f in side.violations} for side in (before, after))
    vans = {vehicle for vehicle, _, _ in now - was}
    return {
        h.site.id for journey in after.journeys if journey.vehicle in vans for h in journey.stops
    }
