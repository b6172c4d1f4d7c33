from dataclasses import replace

import pytest

from engine import InputError, Plan, Route, Rules, Site, VehicleType, Visit
from engine.editing import locking, moves
from engine.editing.changes import effect_in_words, transfers
from engine.editing.insertions import best_insertions
from engine.editing.roster import InsertionPlace, VisitRef
from engine.outputs.board import board_columns
from engine.outputs.palette import van_colours
from tests.support.editing import faults, paths, planned, state_of
from tests.support.square import square

A, B, C = VisitRef("A", "Van 1", 1), VisitRef("B", "Van 2", 1), VisitRef("C", "Van 1", 2)


@pytest.fixture
def state():
    return planned(square({"capacity": 6, "count": 3}), "DACD", "DBD")


@pytest.mark.parametrize(
    ("make", "arguments", "label", "outcome"),
    [
        (moves.move, (A, InsertionPlace("Van 1", 3)), "Moved ATM A within Van 1", ["DCAD", "DBD"]),
        (moves.move, (C, InsertionPlace("Van 2", 1)), "Moved ATM C to Van 2", ["DAD", "DCBD"]),
        (
            moves.move,
            (C, InsertionPlace("Van 3", 1)),
            "Moved ATM C to Van 3",
            ["DAD", "DBD", "DCD"],
        ),
        (moves.move_to_best, (B, "Van 1"), "Moved ATM B to Van 1", ["DACBD"]),
        (moves.unserve, (A,), "Left ATM A unserved", ["DCD", "DBD"]),
        (moves.swap, (A, B), "Swapped ATM A and ATM B", ["DBCD", "DAD"]),
        (moves.swap, (A, C), "Swapped ATM A and ATM C", ["DCAD", "DBD"]),
        (moves.reverse, ("Van 1",), "Reversed the route of Van 1", ["DCAD", "DBD"]),
        (moves.give, (["A", "B"], "Van 3"), "Moved 2 stops to Van 3", ["DCD", "DBAD"]),
        (
            moves.change_van,
            ("Van 1", "Van 2"),
            "Traded the routes of Van 1 and Van 2",
            ["DBD", "DACD"],
        ),
    ],
)
def test_each_move(state, make, arguments, label, outcome):
    edit = make(state, *arguments)
    assert (edit.label, list(paths(edit.state).values())) == (label, outcome)


def test_an_unserved_stop_comes_back_by_a_move_or_a_swap(state):
    without = moves.unserve(state, A).state
    assert paths(moves.move(without, VisitRef("A"), InsertionPlace("Van 1", 1)).state) == paths(
        state
    )
    swapped = moves.swap(without, VisitRef("A"), B).state
    assert paths(swapped)["Van 2"] == "DAD"
    assert [stop.id for stop in swapped.evaluation.unserved] == ["B"]


@pytest.mark.parametrize(
    "stale", [VisitRef("A"), VisitRef("A", "Van 1", 2), VisitRef("A", "Van 9", 1)]
)
def test_a_stop_that_is_not_where_it_is_said_to_be_is_not_moved(state, stale):
    with pytest.raises(InputError):
        moves.move(state, stale, InsertionPlace("Van 2", 1))


def test_an_overload_is_allowed_priced_and_marked(state):
    after = moves.move(state, B, InsertionPlace("Van 1", 3)).state
    assert faults(after) == ["Van 1 leaves Depot D with 9, which is 3 more than it holds."]
    assert effect_in_words(state.evaluation, after.evaluation) == (
        "−60.0 km, latest return +20 min, Van 1 back at 02:20 (+20 min), Van 2 stays in"
    )
    tray, van, idle = board_columns(after.evaluation)
    assert (tray.cards, van.faults, idle.figures) == ([], faults(after), "Idle")
    assert [(t.id, t.before, t.after) for t in transfers(state.evaluation, after.evaluation)] == [
        ("B", "Van 2", "Van 1")
    ]


def test_a_van_keeps_its_colour_when_another_is_emptied(state):
    after = moves.unserve_all(state, ["A", "C"]).state
    assert van_colours(after.evaluation) == {"Van 2": van_colours(state.evaluation)["Van 2"]}


def test_offers_are_priced_by_hand_and_the_clean_ones_come_first(state):
    offers = best_insertions(moves.roster_of(state), A, most=5)
    assert [(o.place.vehicle, o.cost, [f.rule for f in o.faults]) for o in offers] == [
        ("Van 1", 0, []),
        ("Van 3", 40, []),
        ("Van 2", 20, ["capacity"]),
    ]


def test_the_offer_in_a_route_is_the_one_that_keeps_the_window():
    state = planned(square(B={"close_min": 40}), "DACD")
    (offer,) = best_insertions(moves.roster_of(state), VisitRef("B"), most=1, only="Van 1")
    assert (offer.after.id, offer.cost, offer.faults) == ("D", 60, ())


def test_no_offer_disturbs_a_locked_route(state):
    locked = locking.lock_route(state, "Van 2").state
    assert {o.place.vehicle for o in best_insertions(moves.roster_of(locked), C, 5)} == {
        "Van 1",
        "Van 3",
    }


def test_a_route_lock_follows_the_hand_and_a_pin_does_not(state):
    locked = locking.lock_route(state, "Van 2").state
    after = moves.move(locked, C, InsertionPlace("Van 2", 1)).state
    assert (faults(after), after.problem.locks.routes) == ([], after.plan.routes[1:])
    traded = moves.change_van(locked, "Van 2", "Van 3").state
    assert [route.vehicle for route in traded.problem.locks.routes] == ["Van 3"]
    pinned = locking.pin(state, "C", "Van 1").state
    assert faults(moves.move(pinned, C, InsertionPlace("Van 2", 1)).state) == [
        "Van 2 serves ATM C, which is pinned to Van 1."
    ]


def test_a_route_goes_to_the_depot_of_its_new_van():
    fleet = (VehicleType(depot="D", count=1), VehicleType("Truck", depot="E", count=1))
    problem = square(fleet, extra=[Site("E", 60, 0, kind="depot")])
    state = state_of(problem, Plan((Route("Van", "Van", tuple(map(Visit, "DACD"))),)))
    assert paths(moves.change_van(state, "Van", "Truck").state) == {"Truck": "EACE"}


def test_an_emptied_trip_goes_and_a_split_stop_is_unserved_whole():
    problem = square({"capacity": 6}, Rules(reload=True, split=True))
    state = planned(problem, "DADBCD")
    assert paths(moves.unserve(state, A).state) == {"Van 1": "DBCD"}
    assert paths(moves.unserve(state, VisitRef("D", "Van 1", 2)).state) == {"Van 1": "DABCD"}
    (route,) = state.plan.routes
    half = replace(route, visits=(Visit("D"), Visit("A", 2), Visit("D")))
    split = state_of(problem, Plan((half, replace(half, vehicle="Van 2"))))
    assert paths(moves.unserve(split, A).state) == {}


def with_branch(fleet=None, stock=None, branch_demand=0, **changes):
    """The square with reloading, and the branch S between A and C."""
    branch = Site("S", 30, 20, kind="branch", stock=stock, demand=branch_demand)
    return square(fleet, Rules(reload=True), extra=[branch], **changes)


@pytest.mark.parametrize(
    ("changes", "before", "stop", "after"),
    [
        ({}, "DASCD", "A", "DCD"),
        ({"D": {"stock": 4}}, "DASCD", "A", "DSCD"),  # the depot may not have the cash for C
        ({}, "DSACD", "A", "DSCD"),  # it drove out empty on purpose
        ({}, "DSADCD", "A", "DCD"),
        ({}, "DBDASCD", "A", "DBSCD"),
        ({"B": {"pickup": 1}}, "DBDASCD", "A", "DBDSCD"),  # B's cash is still handed in
        ({}, "DBDSACD", "C", "DBDSAD"),
        ({}, "DBDSCD", "C", "DBD"),
    ],
)
def test_an_emptied_trip_goes_unless_another_needs_its_loading(changes, before, stop, after):
    state = planned(with_branch(**changes), before)
    ref = VisitRef(stop, "Van 1", before.index(stop))
    assert paths(moves.unserve(state, ref).state) == {"Van 1": after}
    assert paths(moves.move(state, ref, InsertionPlace("Van 2", 1)).state)["Van 1"] == after


def test_a_stop_that_moves_within_its_route_leaves_no_empty_trip():
    state = planned(with_branch(), "DADBD")
    moved = moves.move(state, VisitRef("B", "Van 1", 3), InsertionPlace("Van 1", 1))
    assert paths(moved.state) == {"Van 1": "DBAD"}


@pytest.mark.parametrize(
    ("branch", "path", "cost"),
    [({}, "DASCD", 60), ({"stock": 1}, "DADCD", 100), ({"branch_demand": 1}, "DADCD", 100)],
)
def test_a_full_van_is_offered_a_reload_where_there_is_cash_to_give(branch, path, cost):
    state = planned(with_branch({"capacity": 4, "count": 1}, **branch), "DAD")
    (offer,) = best_insertions(moves.roster_of(state), VisitRef("C"), most=5)
    edit = moves.move(state, VisitRef("C"), offer.place)
    assert (paths(edit.state), offer.cost, offer.faults) == ({"Van 1": path}, cost, ())
    assert edit.label.startswith("Moved ATM C to Van 1, loading at")


def test_an_offer_that_overdraws_a_vault_says_so_whichever_van_took_the_rest():
    state = planned(square(D={"stock": 8}), "DACD")
    offers = best_insertions(moves.roster_of(state), VisitRef("B"), most=5)
    assert [[fault.rule for fault in offer.faults] for offer in offers] == [["stock"], ["stock"]]
    assert not any(offer.faults for offer in best_insertions(moves.roster_of(state), C, most=5))


def test_a_van_is_offered_to_drive_out_empty_when_the_vault_has_nothing():
    state = planned(with_branch(D={"stock": 0}))
    assert paths(moves.give(state, ["C"], "Van 1").state) == {"Van 1": "DSCD"}
