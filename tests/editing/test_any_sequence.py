"""No sequence of edits loses a stop or any cash, or rewrites the past. Undo restores the start."""

import math
import random
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from engine import InputError, Plan, Rules, solve
from engine.documents.problem_record import ProblemRecord
from engine.editing import amendments, locking, moves, outages
from engine.editing.history import MOST_STEPS, History
from engine.editing.insertions import best_insertions
from engine.editing.repair import repaired, with_stops_inserted
from engine.editing.roster import InsertionPlace, VisitRef
from engine.editing.state import Edit, State
from engine.model.evaluator.journey import evaluate_route
from engine.model.locks import departures, fixed_visits
from engine.model.site import MAIN
from engine.outputs.board import board_columns
from tests.support.editing import paths, planned, state_of
from tests.support.random_problems import random_problem
from tests.support.square import square

PICK = st.integers(0, 1000)


def snapshot(state):
    return ProblemRecord.of(state.problem), state.plan


def with_stocks_and_own_breaks(problem, seed):
    """Limits some depots and branches, and gives some crews a long day with a break of its own."""
    rng, total = random.Random(seed), sum(stop.demand for stop in problem.stops)
    sites = (
        replace(site, stock=rng.choice([None, None, 0, total / 3, total, 2 * total]))
        if site.kind in ("depot", "branch")
        else replace(site, service_min=rng.choice([site.service_min, 70]))
        for site in problem.sites
    )
    own = {"break_min": 30, "break_from_min": None, "break_until_min": None, "end_min": 900}
    fleet = (replace(van, **own) if rng.random() < 0.5 else van for van in problem.fleet)
    return replace(problem, sites=tuple(sites), fleet=tuple(fleet))


def check_ledger(evaluation):
    ledger, rules = evaluation.ledger, {fault.rule for fault in evaluation.violations}
    for van in ledger.vehicles:
        assert van.loaded + van.collected + van.short == pytest.approx(van.delivered + van.returned)
        assert not van.short or "lock" in rules
    went_out = sum(site.went_out for site in ledger.sites) + ledger.collected_elsewhere
    came_in = sum(site.came_in for site in ledger.sites) + ledger.delivered_elsewhere
    assert went_out + sum(van.short for van in ledger.vehicles) == pytest.approx(came_in)
    halts = [halt for journey in evaluation.journeys for halt in journey.halts]
    for site in evaluation.problem.sites:
        given = sum(halt.loaded[MAIN] for halt in halts if halt.site == site)
        assert given <= site.supply_in(MAIN) * (1 + 1e-9) or "stock" in rules


def check_breaks(evaluation):
    """It goes by the fleet's own window, and not by the one that a freeze leaves."""
    for journey in evaluation.journeys:
        crew, day = evaluation.problem.vehicle_type(journey.vehicle_type.name), journey.timetable
        latest = crew.break_until_min if crew.has_fixed_break else day.start_min + 300
        if crew.break_min and day.start_min + 0.01 < latest < day.end_min - 0.01:
            shown = {(fault.rule, fault.vehicle) for fault in evaluation.violations}
            has_rested = day.crew_break and day.crew_break.start_min <= latest + 0.01
            assert has_rested or ("break", journey.vehicle) in shown


def deeds(evaluation, until_min=math.inf):
    """By van, all that it has begun to load or serve by then, and when it began each loading."""

    def amounts(loads):
        return {name: round(load, 4) for name, load in loads.items() if load}

    found = defaultdict(list)
    for route in evaluation.plan.routes:
        for halt in evaluate_route(evaluation.problem, route).halts[:-1]:
            if halt.start_min < until_min - 1e-6:
                moved = map(amounts, (halt.loaded, halt.delivered, halt.collected))
                began = halt.purpose == "stop" or round(halt.start_min, 2)
                found[route.vehicle].append((halt.site.id, began, *moved))
    return found


def send_the_spare(state, van):
    spares = outages.spares_for(moves.roster_of(state), van)
    return outages.take_out_of_service(state, van, next(iter(spares), None))


class Planner(RuleBasedStateMachine):
    """`wanted` has, for each step of the history, the stops that the planner expects to exist."""

    has_been_short = False

    @initialize(seed=st.integers(0, 400))
    def open_a_plan(self, seed):
        problem = random_problem(seed, stops=8)
        problem = with_stocks_and_own_breaks(problem, seed) if seed % 2 else problem
        plan = solve(problem, parameters={"iterations": 20}, workers=1)
        start = State(state_of(problem, Plan()).draft, plan)
        self.history, self.start = History.opening(Edit("Opened", start)), snapshot(start)
        self.wanted = [{stop.id for stop in problem.stops}]

    @property
    def roster(self):
        return moves.roster_of(self.history.state)

    def van(self, pick):
        vans = list(self.roster) or ["none"]
        return vans[pick % len(vans)]

    def site(self, pick):
        sites = self.history.state.problem.sites
        return sites[pick % len(sites)]

    def spot(self, pick):
        columns = board_columns(self.history.state.evaluation)
        spots = [
            VisitRef(c.id, column.vehicle, c.index) for column in columns for c in column.cards
        ]
        return spots[pick % len(spots)] if spots else VisitRef("none")

    def edit(self, make, *arguments, adds=(), removes=()):
        with suppress(InputError):  # a refusal leaves the history as it was
            edit = make(self.history.state, *arguments)
            stops = self.wanted[self.history.present].union(adds).difference(removes)
            self.wanted[self.history.present + 1 :] = [stops]
            self.history = self.history.after(edit)

    @rule(origin=PICK, van=PICK, place=PICK)
    def drag(self, origin, van, place):
        route = self.roster.get(self.van(van))
        gap = InsertionPlace(self.van(van), 1 + place % (len(route.visits) - 1) if route else 1)
        self.edit(moves.move, self.spot(origin), gap)

    @rule(origin=PICK)
    def drag_to_the_tray(self, origin):
        self.edit(moves.unserve, self.spot(origin))

    @rule(one=PICK, other=PICK)
    def swap(self, one, other):
        self.edit(moves.swap, self.spot(one), self.spot(other))

    @rule(picks=st.lists(PICK, max_size=4), van=PICK)
    def give_an_area(self, picks, van):
        self.edit(moves.give, [self.site(pick).id for pick in picks], self.van(van))

    @rule(van=PICK, other=PICK)
    def change_van(self, van, other):
        self.edit(moves.change_van, self.van(van), self.van(other))

    @rule(
        van=PICK,
        make=st.sampled_from(
            [
                moves.reverse,
                outages.take_out_of_service,
                send_the_spare,
                locking.lock_route,
                locking.unlock_route,
            ]
        ),
    )
    def act_on_a_van(self, van, make):
        self.edit(make, self.van(van))

    @rule(near=PICK, demand=st.integers(0, 30), name=st.uuids())
    def add_a_stop(self, near, demand, name):
        site, cells = self.site(near), {"id": name.hex, "demand": demand}
        self.edit(amendments.add_stop, (site.x + 0.01, site.y), cells, adds=[name.hex])

    @rule(site=PICK, to=PICK)
    def move_a_site(self, site, to):
        self.edit(amendments.move_site, self.site(site).id, (self.site(to).x, self.site(to).y))

    @rule(site=PICK)
    def remove_a_site(self, site):
        self.edit(amendments.remove_site, self.site(site).id, removes=[self.site(site).id])

    @rule(spot=PICK, demand=st.sampled_from([1, 2.5, 9, 40]), close=st.sampled_from([None, 250]))
    def change_a_stop(self, spot, demand, close):
        if self.spot(spot).id in self.wanted[self.history.present]:
            self.edit(
                amendments.change_site, self.spot(spot).id, {"demand": demand, "close": close}
            )

    @rule(pick=PICK)
    def add_a_van(self, pick):
        fleet = self.history.state.problem.fleet
        self.edit(amendments.add_van, fleet[pick % len(fleet)].name)

    @rule(split=st.booleans(), reload=st.booleans(), count=st.integers(0, 3))
    def change_the_data(self, split, reload, count):
        def change(state):
            first, *others = state.problem.fleet
            fleet, rules = (replace(first, count=count), *others), Rules(split=split, reload=reload)
            return Edit("Changed", repaired(state, replace(state.draft, fleet=fleet, rules=rules)))

        self.edit(change)

    @rule(one=PICK, other=PICK, kind=st.integers(0, 3))
    def lock(self, one, other, kind):
        self.edit(
            *[
                (locking.pin, self.spot(one).id, self.van(other)),
                (locking.pair, self.spot(one).id, self.spot(other).id),
                (locking.lock_up_to, self.spot(one)),
                (locking.freeze, one % 300),
            ][kind]
        )

    @rule(steps=st.integers(-3, 2))
    def undo_or_redo(self, steps):
        self.history = self.history.at(self.history.present + steps)

    @invariant()
    def every_stop_gets_its_demand_once_or_is_listed(self):
        evaluation = self.history.state.evaluation
        received = defaultdict(list)
        for journey in evaluation.journeys:
            for halt in journey.stops:
                received[halt.site].append(halt.part)
        listed = [*(site.id for site in received), *(stop.id for stop in evaluation.unserved)]
        assert sorted(listed) == sorted(self.wanted[self.history.present])
        locks = evaluation.problem.locks
        locked = {visit.id for route in fixed_visits(locks).values() for visit in route.visits}
        short = {fault.id for fault in evaluation.violations if fault.rule == "quantity"}
        for site, parts in received.items():
            # A part that was delivered cannot be taken back when there is no van for the rest.
            if site.id in short and (self.has_been_short or site.id in locked):
                self.has_been_short = True
                assert sum(parts) < site.order_size
            else:
                assert sum(parts) == pytest.approx(site.order_size)
            assert len(parts) == 1 or evaluation.problem.may_split(site)
        assert not {"duplicate", "depot"} & {fault.rule for fault in evaluation.violations}

    @invariant()
    def the_ledger_balances_and_no_break_is_missed_unseen(self):
        check_ledger(self.history.state.evaluation)
        check_breaks(self.history.state.evaluation)

    def teardown(self):
        if hasattr(self, "history"):
            history = self.history
            while history.present:
                history = history.at(history.present - 1)
            assert snapshot(history.state) == self.start


TestPlanner = pytest.mark.slow(Planner.TestCase)
TestPlanner.settings = settings(max_examples=120, stateful_step_count=30)


def take_an_offer(state, rng):
    """Moves a stop that is not yet fixed to a place that is offered as breaking no rule."""
    roster, fixed = moves.roster_of(state), fixed_visits(state.problem.locks)
    stop = rng.choice(state.problem.stops)
    ref = rng.choice(roster.visits_to(stop.id) or [VisitRef(stop.id)])
    is_fixed = ref.vehicle in fixed and ref.index < len(fixed[ref.vehicle].visits)
    offers = [offer for offer in best_insertions(roster, ref, 3) if not offer.faults]
    if is_fixed or not offers:
        return Edit("Nothing", state)
    edit = moves.move(state, ref, (offer := rng.choice(offers)).place)
    assert edit.state.evaluation.cost == pytest.approx(state.evaluation.cost + offer.cost)
    return edit


def some_event(state, rng, now_min):
    """An edit that a day on the road may call for."""
    stop, vans = rng.choice(state.problem.stops), [j.vehicle for j in state.evaluation.journeys]
    van, demand = rng.choice(vans or ["none"]), stop.demand * rng.choice([0.5, 2])
    return rng.choice(
        [
            lambda: locking.freeze(state, now_min + rng.uniform(0, 90)),
            lambda: outages.take_out_of_service(state, van),
            lambda: send_the_spare(state, van),
            lambda: amendments.add_van(state, rng.choice(state.problem.fleet).name),
            lambda: amendments.add_stop(state, (stop.x + 0.01, stop.y), {"demand": stop.demand}),
            lambda: amendments.change_site(state, stop.id, {"demand": demand or 1}),
            lambda: amendments.remove_site(state, stop.id),
            lambda: take_an_offer(state, rng),
        ]
    )()


def live_through_a_day(seed):
    rng = random.Random(seed)
    problem = with_stocks_and_own_breaks(random_problem(seed, stops=10), seed)
    problem = replace(problem, rules=replace(problem.rules, reload=rng.random() < 0.6))
    plan = with_stops_inserted(problem, Plan(), {stop.id for stop in problem.stops})
    state = State(state_of(problem, Plan()).draft, plan)
    assert state.evaluation.violations == ()
    edit = locking.freeze(state, rng.uniform(0, state.evaluation.latest_return_min or 1))
    for _ in range(8):
        before, state = state.evaluation, edit.state
        now_min = state.problem.locks.freeze.until_min
        check_ledger(state.evaluation)
        check_breaks(state.evaluation)
        past, whole_day = deeds(before, now_min), deeds(state.evaluation)
        for vehicle, departure in departures(state.problem.locks).items():
            if len(departure.driven.visits) > 1:  # it has left the depot
                assert whole_day[vehicle][: len(past[vehicle])] == past[vehicle], edit.label
        for vehicle, done in deeds(state.evaluation, now_min).items():
            assert len(done) <= len(departures(state.problem.locks)[vehicle].driven.visits)
        edit = Edit("Refused", state)
        with suppress(InputError):
            edit = some_event(state, rng, now_min)


@pytest.mark.slow
def test_whatever_happens_on_the_road_the_past_stays_and_the_ledger_balances():
    for seed in range(40):
        try:
            live_through_a_day(seed)
        except AssertionError as error:
            raise AssertionError(f"Seed {seed}") from error


def test_an_edit_after_an_undo_ends_the_redo_and_a_long_history_keeps_its_opening():
    history = History.opening(Edit("Opened", planned(square(), "DACBD")))
    for _ in range(MOST_STEPS + 5):
        history = history.after(moves.reverse(history.state, "Van 1"))
    assert (len(history.steps), paths(history.at(0).state)) == (MOST_STEPS, {"Van 1": "DACBD"})
    history = history.at(0).after(moves.unserve_all(history.at(0).state, ["A"]))
    assert [step.label for step in history.steps] == ["Opened", "Left ATM A unserved"]
