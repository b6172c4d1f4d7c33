"""Under a freeze, what was loaded stays loaded, and what was delivered stays delivered."""

from dataclasses import replace

import pytest

from engine import Plan, Route, Rules, Site, VehicleType, Visit, solve
from engine.editing import amendments, locking, moves, outages
from engine.editing.past import PastChangedError
from engine.editing.repair import repaired
from engine.editing.roster import VisitRef
from engine.editing.state import Edit, State
from engine.intake.samples import samples
from engine.store.working_plan import WorkingPlan
from engine.workspace.workspace import Workspace
from tests.support.editing import faults, paths, planned, state_of, unserved
from tests.support.square import square

RELOAD = Rules(reload=True)


def frozen(problem, *routes, at):
    return locking.freeze(planned(problem, *routes), at).state


def accounts(state):
    """By van, what it loaded, delivered and brought back."""
    vans = state.evaluation.ledger.vehicles
    return {van.vehicle: (van.loaded, van.delivered, van.returned) for van in vans}


def broken_down(state, vehicle="Van 1"):
    return outages.take_out_of_service(state, vehicle).state


def test_a_van_that_breaks_down_brings_back_its_load_in_every_dimension():
    kg = {stop: {"other_demands": {"kg": 10}} for stop in "ABC"}
    after = broken_down(frozen(square({"count": 2}, **kg), "DACBD", at=20))
    start, _, end = after.evaluation.journeys[0].halts
    assert (start.loaded, end.handed_in) == ({"": 9, "kg": 30}, {"": 5, "kg": 20})
    assert (accounts(after), faults(after)) == ({"Van 1": (9, 4, 5), "Van 2": (5, 5, 0)}, [])


@pytest.mark.parametrize(
    ("at", "path", "account"),
    [
        (40, "DAD", (4, 4, 0)),  # on its way to reload
        (62, "DADD", (9, 4, 5)),  # while it reloads
        (80, "DADCD", (9, 6, 3)),
    ],
)
def test_a_reload_that_has_begun_stays(at, path, account):
    problem = square({"count": 2}, Rules(reload=True, reload_min=5))
    after = broken_down(frozen(problem, "DADCBD", at=at))
    assert (paths(after)["Van 1"], accounts(after)["Van 1"]) == (path, account)
    assert after.evaluation.feasible


def test_a_van_that_is_out_takes_a_stop_over_only_by_fetching_its_cash():
    without = broken_down(frozen(square({"count": 2}), "DACD", "DBD", at=20))
    assert (unserved(without), faults(without)) == (["C"], [])
    fetching = broken_down(frozen(square({"count": 2}, RELOAD), "DACD", "DBD", at=20))
    assert (paths(fetching)["Van 2"], faults(fetching)) == ("DBDCD", [])
    assert accounts(fetching) == {"Van 1": (6, 4, 2), "Van 2": (5, 5, 0)}


def test_cash_that_a_cancelled_stop_leaves_on_board_can_serve_another():
    cancelled = amendments.remove_site(frozen(square({"count": 1}), "DACBD", at=20), "B").state
    assert accounts(cancelled) == {"Van 1": (9, 6, 3)}
    assert accounts(amendments.add_stop(cancelled, (0, 9), {"demand": 3}).state) == {
        "Van 1": (9, 9, 0)
    }
    assert unserved(amendments.add_stop(cancelled, (0, 9), {"demand": 4}).state) == ["new-1"]


def test_the_vault_does_not_give_twice_what_is_stranded_on_a_van():
    after = broken_down(frozen(square({"count": 2}, D={"stock": 11}), "DACBD", at=20))
    assert (unserved(after), faults(after)) == (["B"], [])  # of 11, the van took 9, and C needs 2
    assert after.evaluation.ledger.sites[0].went_out == 11


def test_a_stop_that_was_served_in_part_gets_the_rest():
    visits = (Visit("D"), Visit("A", 2), Visit("D"), Visit("A", 2), Visit("D"))
    problem = square({"count": 1, "capacity": 2}, RELOAD)
    problem = replace(problem, sites=problem.sites[:2])
    state = state_of(problem, Plan((Route("Van 1", "Van", visits),)))
    short = broken_down(locking.freeze(state, 20).state)
    assert faults(short) == ["ATM A gets 2, and asks for 4."]
    after = amendments.add_van(short, "Van").state
    assert [halt.quantity for j in after.evaluation.journeys for halt in j.stops[:1]] == [2, 2]
    assert faults(after) == []


def test_a_pair_does_not_keep_a_van_from_breaking_down():
    paired = locking.pair(frozen(square({"count": 2}), "DACBD", at=20), "A", "C").state
    assert broken_down(paired).evaluation.feasible


def test_a_stop_that_was_loaded_for_and_now_needs_more_goes_to_a_van_that_has_it():
    after = amendments.change_site(frozen(square(), "DACBD", at=20), "B", {"demand": 8}).state
    assert (accounts(after), faults(after)) == ({"Van 1": (9, 6, 3), "Van 2": (8, 8, 0)}, [])


def test_a_later_freeze_keeps_the_loadings_of_the_first():
    later = locking.freeze(broken_down(frozen(square({"count": 2}), "DACBD", at=20)), 100).state
    assert accounts(later) == {"Van 1": (9, 4, 5), "Van 2": (5, 5, 0)}
    assert [each.start_min for each in later.problem.locks.freeze.departures] == [0, 20]


def test_a_break_that_came_too_late_still_shows_once_it_is_past():
    state = planned(square({"break_min": 30}, D={"service_min": 320}), "DACBD")
    for each in (state, locking.freeze(state, 400).state):
        assert [fault.rule for fault in each.evaluation.violations] == ["break"]


def with_data(**changes):
    return lambda state: repaired(state, replace(state.draft, **changes))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda s: amendments.change_site(s, "A", {"demand": 1}), "already served the order of"),
        (lambda s: amendments.change_site(s, "A", {"pickup_kg": 1}), "already served the order"),
        (lambda s: amendments.remove_site(s, "A"), "visit of Van 1 to ATM A is fixed"),
        (lambda s: amendments.remove_site(s, "S"), "visit of Van 1 to Branch S is fixed"),
        (with_data(rules=Rules()), "visit of Van 1 to Branch S is fixed"),
        (with_data(fleet=(VehicleType(count=0),)), "Van 1 has set out"),
        (lambda s: locking.freeze(moves.reverse(s, "Van 1").state, 90), "Undo that change"),
        (lambda s: broken_down(moves.reverse(s, "Van 1").state), "Undo that change"),
    ],
)
def test_an_edit_that_would_rewrite_the_past_is_refused(change, cause):
    problem = square(rules=RELOAD, extra=[Site("S", 30, 20, kind="branch")])
    with pytest.raises(PastChangedError, match=cause):
        change(frozen(problem, "DASCBD", at=60))


def test_the_order_of_the_stop_that_a_van_is_heading_for_can_still_change():
    after = amendments.change_site(frozen(square(), "DACBD", at=20), "A", {"demand": 1}).state
    assert (accounts(after), faults(after)) == ({"Van 1": (9, 6, 3)}, [])


def test_the_data_page_is_refused_too_and_undo_brings_back_the_whole_route():
    workspace = Workspace(WorkingPlan.begin(Edit("Opened", frozen(square(), "DACBD", at=40))))
    with pytest.raises(PastChangedError):
        workspace.change(edits={2: {"demand": 1}})
    workspace.edit(moves.unserve, VisitRef("B", "Van 1", 3))
    again = WorkingPlan.reopen(workspace.work.saved_as.id)
    assert (len(again.history.steps), accounts(again.history.state)) == (2, {"Van 1": (9, 6, 3)})
    again.go_to(0)
    assert accounts(again.history.state) == {"Van 1": (9, 9, 0)}


@pytest.mark.slow
@pytest.mark.parametrize("rules", [Rules(), RELOAD])
def test_on_the_sample_a_van_that_breaks_down_at_eleven_keeps_what_it_left_with(rules):
    draft = samples()[0].open()
    plan = solve(draft.problem, parameters={"iterations": 500}, workers=1)
    state = locking.freeze(State(replace(draft, rules=rules), plan), 11 * 60).state
    vehicle, before = state.evaluation.journeys[0].vehicle, state.evaluation.journeys[0].halts[0]
    after = broken_down(state, vehicle)
    loaded, delivered, returned = accounts(after)[vehicle]
    assert (loaded, faults(after)) == (before.loaded[""], [])
    assert 0 < returned == loaded - delivered
