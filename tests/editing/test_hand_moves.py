import random
from contextlib import suppress

import pytest

from engine import InputError, Plan, Route, Rules, Site, VehicleType, Visit, evaluate, solve
from engine.editing import amendments, locking, moves, orders, outages
from engine.editing.hand_moves import HandMove, in_force
from engine.editing.history import History
from engine.editing.keeping import hand_move_caveats, with_hand_moves_locked
from engine.editing.resolve_job import ResolveJob
from engine.editing.roster import InsertionPlace, VisitRef
from engine.editing.state import Edit
from engine.store.working_plan import WorkingPlan
from tests.support.editing import faults, paths, planned, state_of, unserved
from tests.support.random_problems import mixed_day, random_problem
from tests.support.square import square

QUICK = {"parameters": {"iterations": 400}, "workers": 1}
C_TO_VAN_2 = moves.give, ["C"], "Van 2"


def edited(state, *edits):
    history = History.opening(Edit("Opened", state))
    for make, *arguments in edits:
        history = history.after(make(history.state, *arguments))
    return history


def solved(history, method="best", meanwhile=(), keeps=True):
    """The history after a solve, and the solve's remarks."""
    settings = QUICK if method == "best" else {}
    job = ResolveJob(history.state, method, keeps_hand_moves=keeps, **settings)
    job.wait()
    for make, *arguments in meanwhile:
        history = history.after(make(history.state, *arguments))
    return history.after(job.outcome(history.state)), job.caveats


def stops(state):
    return {van: "".join(sorted(path[1:-1])) for van, path in paths(state).items()}


@pytest.fixture
def two_vans():
    """C is cheaper beside B, and neither van holds all three."""
    return planned(square({"capacity": 6}, B={"x": 20}), "DBCD", "DAD")


def test_a_solve_keeps_a_move_and_does_not_let_the_vans_trade_the_rest(two_vans):
    after, remarks = solved(edited(two_vans, C_TO_VAN_2))
    assert stops(after.state) == {"Van 1": "B", "Van 2": "AC"}
    assert (after.state.hand_moves, remarks) == ((HandMove("C", "Van 2", origin="Van 1"),), [])
    assert not after.state.problem.locks


def test_a_released_move_is_undone_by_the_next_solve(two_vans):
    released = edited(two_vans, C_TO_VAN_2, (moves.release, ["C"]))
    assert (released.step.label, released.state.hand_moves) == ("Released 1 hand move", ())
    assert sorted(stops(solved(released)[0].state).values()) == ["A", "BC"]
    assert released.at(1).state.hand_moves == (HandMove("C", "Van 2", origin="Van 1"),)


def test_a_solve_that_is_told_not_to_keep_them_says_that_it_released_them(two_vans):
    after, _ = solved(edited(two_vans, C_TO_VAN_2), keeps=False)
    assert after.state.hand_moves == ()
    assert after.step.effect.endswith("1 hand move released")


@pytest.mark.parametrize("method", ["best", "2opt"])
def test_a_place_within_a_route_is_kept(method):
    to_the_front = moves.move, VisitRef("C", "Van 1", 2), InsertionPlace("Van 1", 1)
    after, _ = solved(edited(planned(square({"count": 1}), "DACBD"), to_the_front), method)
    assert paths(after.state)["Van 1"][:2] == "DC"


def test_a_stop_that_was_left_unserved_stays_so_and_the_solve_says_it(two_vans):
    left = edited(
        two_vans, (moves.unserve_all, ["A"]), (amendments.change_site, "A", {"demand": 1})
    )
    after, remarks = solved(left)
    assert (unserved(after.state), remarks) == (["A"], ["1 stop that you left unserved stayed so."])


def test_an_added_van_does_not_fetch_what_was_left_unserved():
    state = planned(square({"count": 1}), "DACBD")
    after = edited(state, (moves.unserve_all, ["A"]), (amendments.add_van, "Van"))
    assert unserved(after.state) == ["A"]


def test_a_branch_that_was_left_unserved_is_still_a_place_to_reload():
    branch = Site("E", 30, 20, kind="branch", demand=1, stock=50)
    problem = square(rules=Rules(reload=True, reload_at_branches=True), extra=[branch])
    left = edited(planned(problem, "DAECBD"), (moves.unserve_all, ["E"]))
    locked = with_hand_moves_locked(left.state)
    assert [stop.id for stop in locked.stops] == ["A", "B", "C"]
    assert "E" in [site.id for site in locked.reload_sites]


def test_a_move_that_overloads_a_van_is_kept_and_another_stop_makes_way(two_vans):
    after, remarks = solved(edited(two_vans, (moves.give, ["B"], "Van 2")))
    assert (stops(after.state)["Van 2"], faults(after.state), remarks) == ("BC", [], [])


def test_a_move_that_no_rule_allows_is_named_and_its_stop_is_still_served():
    fleet = (VehicleType(name="Van", count=1, has=("key",)), VehicleType(name="Car", count=1))
    state = planned(square(fleet, C={"requires": ("key",)}), "DACBD")
    after, remarks = solved(edited(state, (moves.give, ["C"], "Car")))
    assert (unserved(after.state), faults(after.state), after.state.hand_moves) == ([], [], ())
    assert remarks == ["A rule or a lock kept the solve from leaving ATM C as you had it."]


def test_a_method_that_cannot_keep_them_is_refused(two_vans):
    with pytest.raises(InputError, match=r"cannot keep hand moves.*Keep my hand moves"):
        solved(edited(two_vans, C_TO_VAN_2), "savings")


def test_a_move_that_is_made_during_a_solve_is_in_its_result(two_vans):
    after, _ = solved(edited(two_vans), meanwhile=[C_TO_VAN_2, (moves.unserve_all, ["B"])])
    assert (stops(after.state), unserved(after.state)) == ({"Van 2": "AC"}, ["B"])
    assert len(after.state.hand_moves) == 2


def test_they_follow_a_route_to_another_van_and_end_with_their_van(two_vans):
    for edit, vehicles in (
        ((moves.change_van, "Van 2", "Van 1"), ["Van 1"]),
        ((outages.take_out_of_service, "Van 2", "Van 3"), ["Van 3"]),
        ((outages.take_out_of_service, "Van 2"), []),
    ):
        after = edited(two_vans, C_TO_VAN_2, edit)
        assert [move.vehicle for move in after.state.hand_moves] == vehicles
    assert after.step.effect.endswith("1 hand move released")


def test_they_are_saved_with_every_step(two_vans):
    work = WorkingPlan.begin(Edit("Opened", two_vans))
    work.record(moves.give(two_vans, ["C"], "Van 2"))
    work.record(locking.lock_route(work.history.state, "Van 1"))
    steps = WorkingPlan.reopen(work.saved_as.id).history.steps
    assert [len(step.state.hand_moves) for step in steps] == [0, 1, 1]


def test_a_van_that_is_brought_in_does_not_take_over_the_route_that_it_relieves():
    after, _ = solved(
        edited(planned(square({"fixed_cost": 100}), "DACBD"), (moves.give, ["A"], "Van 2"))
    )
    assert stops(after.state) == {"Van 1": "BC", "Van 2": "A"}


def test_an_urgent_order_ends_its_being_left_unserved():
    state = planned(square({"count": 1, "capacity": 7}), "DACD")
    swap = moves.swap, VisitRef("C", "Van 1", 2), VisitRef("B")
    after, _ = solved(edited(state, swap, (orders.make_urgent, "C", {})))
    assert "C" not in unserved(after.state)


def test_a_moved_stop_leaves_room_for_its_partner():
    one = {"demand": 1}
    problem = square({"capacity": 3}, extra=[Site("E", 40, 0, demand=1)], A=one, B=one, C=one)
    edits = (locking.pair, "B", "C"), (moves.give, ["B"], "Van 2")
    after, _ = solved(edited(planned(problem, "DBCD", "DAED"), *edits))
    assert ("BC" in paths(after.state)["Van 2"], unserved(after.state)) == (True, [])


def test_a_moved_part_of_a_split_stop_is_not_followed_by_another_part():
    problem = square({"capacity": 10}, Rules(split=True), A={"demand": 15})
    visits = [Visit("A", 5), Visit("C"), Visit("B")], [Visit("A", 10)]
    routes = (
        Route(f"Van {n}", "Van", (Visit("D"), *v, Visit("D"))) for n, v in enumerate(visits, 1)
    )
    to_van_3 = moves.move_to_best, VisitRef("A", "Van 1", 1), "Van 3"
    after, _ = solved(edited(state_of(problem, Plan(tuple(routes))), to_van_3))
    assert (paths(after.state)["Van 3"], faults(after.state)) == ("DAD", [])


def some_edit(state, rng):
    roster = moves.roster_of(state)
    stop, van = rng.choice(state.problem.stops).id, rng.choice(list(roster) or ["none"])
    ref, other = (roster.find(VisitRef(s)) for s in (stop, rng.choice(state.problem.stops).id))
    place = InsertionPlace(van, rng.randrange(1, len(roster[van].visits)))
    return rng.choice(
        [
            *[lambda: moves.give(state, [stop], van)] * 3,
            lambda: moves.move(state, ref, place),
            lambda: moves.swap(state, ref, other),
            lambda: moves.unserve(state, ref),
            lambda: moves.reverse(state, van),
            lambda: locking.pin(state, stop, ref.vehicle or van),
        ]
    )()


@pytest.mark.slow
@pytest.mark.parametrize("make", [random_problem, mixed_day])
def test_a_solve_breaks_no_rule_and_names_each_move_that_it_does_not_keep(make):
    made = kept = 0
    for seed in (*range(60), 175, 184, 333):
        rng, problem = random.Random(seed), make(seed, stops=10, without=("arrivals",))
        plan = solve(problem, parameters={"iterations": 20}, workers=1)
        history = edited(state_of(problem, plan))
        if seed % 3 == 0:
            history = history.after(locking.freeze(history.state, rng.uniform(0, 600)))
        for _ in range(3):
            with suppress(InputError):
                history = history.after(some_edit(history.state, rng))
        state = history.state
        locked = with_hand_moves_locked(state)
        result = solve(locked, start=state.plan, **QUICK)
        assert evaluate(state.problem, result).violations == (), seed
        held = in_force(state.hand_moves, state.problem, result)
        if len(held) < len(state.hand_moves):
            assert "kept the solve from" in next(hand_move_caveats(state, locked, result)), seed
        pinned = {pin.stop for pin in locked.locks.pins} - {
            p.stop for p in state.problem.locks.pins
        }
        left_out = {stop.id for stop in evaluate(state.problem, result).unserved}
        if not any(site.priority or site.stock for site in problem.sites):
            assert not pinned & left_out, seed
        made, kept = made + len(state.hand_moves), kept + len(held)
    assert kept > made / 2 > 30
