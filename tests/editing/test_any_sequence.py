"""No sequence of edits loses or doubles a stop, and undoing it all restores the start."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from engine import InputError, Rules, solve
from engine.documents.problem_record import ProblemRecord
from engine.editing import amendments, locking, moves
from engine.editing.history import MOST_STEPS, History
from engine.editing.repair import repaired
from engine.editing.roster import InsertionPlace, VisitRef
from engine.editing.state import Edit
from engine.outputs.board import board_columns
from tests.support.editing import paths, planned, state_of
from tests.support.random_problems import random_problem
from tests.support.square import square

PICK = st.integers(0, 1000)


def snapshot(state):
    return ProblemRecord.of(state.problem), state.plan


class Planner(RuleBasedStateMachine):
    """`wanted` has, for each step of the history, the stops that the planner expects to exist."""

    @initialize(seed=st.integers(0, 400))
    def open_a_plan(self, seed):
        problem = random_problem(seed, stops=8)
        start = state_of(problem, solve(problem, parameters={"iterations": 20}, workers=1))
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
                amendments.take_out_of_service,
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
                received[halt.site].append(halt.quantity)
        listed = [*(site.id for site in received), *(stop.id for stop in evaluation.unserved)]
        assert sorted(listed) == sorted(self.wanted[self.history.present])
        for site, parts in received.items():
            assert sum(parts) == pytest.approx(site.demand)
            assert len(parts) == 1 or evaluation.problem.may_split(site)
        assert not {"duplicate", "depot"} & {fault.rule for fault in evaluation.violations}

    def teardown(self):
        if hasattr(self, "history"):
            history = self.history
            while history.present:
                history = history.at(history.present - 1)
            assert snapshot(history.state) == self.start


TestPlanner = pytest.mark.slow(Planner.TestCase)
TestPlanner.settings = settings(max_examples=120, stateful_step_count=30)


def test_an_edit_after_an_undo_ends_the_redo_and_a_long_history_keeps_its_opening():
    history = History.opening(Edit("Opened", planned(square(), "DACBD")))
    for _ in range(MOST_STEPS + 5):
        history = history.after(moves.reverse(history.state, "Van 1"))
    assert (len(history.steps), paths(history.at(0).state)) == (MOST_STEPS, {"Van 1": "DACBD"})
    history = history.at(0).after(moves.unserve_all(history.at(0).state, ["A"]))
    assert [step.label for step in history.steps] == ["Opened", "Left 1 stop unserved"]
