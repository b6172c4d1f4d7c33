"""The planner's actions, with no dashboard."""

import datetime as dt
import time

import pytest

from engine import InputError, Rules, VehicleType
from engine.editing import locking, moves
from engine.editing.state import Edit
from engine.intake.samples import samples
from engine.roads.opening import open_upload
from engine.store import plan_list
from engine.store.working_plan import WorkingPlan
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.workspace import upkeep
from engine.workspace.workspace import Workspace
from tests.support.editing import paths, planned
from tests.support.geocoder import stand_in_geocoder
from tests.support.square import square

ANKARA = "id,kind,lat,lon,demand\nD,depot,39.92,32.85,\nA,atm,39.93,32.86,5"


def file_of(text, name="sites.csv"):
    return Source(name, text.encode())


@pytest.fixture
def workspace():
    return Workspace(WorkingPlan.begin(Edit("Opened", planned(square(), "DABCD"))))


def test_a_solve_is_under_review_until_it_is_kept_or_undone(workspace):
    workspace.start_solve(method="savings")
    workspace.solve.wait(60)
    assert workspace.collect_results() == []
    assert (workspace.state.evaluation.cost, workspace.under_review.evaluation.cost) == (140, 160)
    workspace.go_to(0)
    assert (paths(workspace.state), workspace.under_review) == ({"Van 1": "DABCD"}, None)


def test_a_solve_goes_to_its_own_plan_when_another_has_been_opened(workspace):
    first = workspace.work
    workspace.start_solve(method="savings")
    workspace.solve.wait(60)
    workspace.open_file(file_of(ANKARA))
    upkeep.tend(time.monotonic())
    assert (workspace.state.plan, workspace.earlier_work) == (None, first)
    assert WorkingPlan.reopen(first.saved_as.id).history.state.evaluation.cost == 140


def test_a_refused_action_raises_and_changes_nothing(workspace):
    before = workspace.work.history
    with pytest.raises(InputError, match="no van"):
        workspace.edit(moves.reverse, "Van 9")
    with pytest.raises(InputError, match="A PDF cannot be read"):
        workspace.open_file(file_of("%PDF-1.7"))
    assert (workspace.work.history is before, len(plan_list.entries())) == (True, 1)


def test_the_planners_fleet_and_rules_go_on_to_the_next_file_and_a_samples_do_not(workspace):
    workspace.open_sample(samples()[1])
    workspace.change(rules=Rules(split=True))
    workspace.set_fleet((VehicleType("Of the sample"),))
    workspace.open_file(file_of(ANKARA))
    assert (workspace.draft.fleet[0].name, workspace.draft.rules) == ("Van", None)
    workspace.open_fleet(file_of("name,capacity\nOurs,9", "fleet.csv"), ReadOptions())
    workspace.change(rules=Rules(reload=True))
    workspace.open_file(file_of(ANKARA, "next day.csv"))
    assert (workspace.draft.fleet[0].name, workspace.draft.rules) == ("Ours", Rules(reload=True))


def test_another_day_is_another_plan(workspace):
    rows = "id,kind,x,y,date\nD,depot,0,0,\nA,atm,3,4,2026-03-02\nB,atm,6,8,2026-03-03"
    workspace.open_file(file_of(rows))
    workspace.change(day=dt.date(2026, 3, 2))
    workspace.start_solve(method="savings")
    monday = workspace.work
    workspace.solve.wait(60)
    workspace.collect_results()
    workspace.change(day=dt.date(2026, 3, 3))
    assert (workspace.work is monday, paths(monday.history.state)) == (False, {"Van 1": "DAD"})


def test_a_lifted_lock_is_named_in_the_history(workspace):
    workspace.edit(locking.pin, "A", "Van 1")
    problem = workspace.state.problem
    workspace.lift(*locking.locks_in_words(problem, problem.locks))
    assert workspace.work.history.step.label == "Lifted a lock: ATM A is served by Van 1"
    assert not workspace.state.problem.locks


def test_a_change_of_roads_waits_for_its_legs(workspace, tmp_path, monkeypatch):
    monkeypatch.setenv("CASHROUTE_CACHE_DIR", str(tmp_path / "cache"))
    matrix = b"km,D,A,B,C\nD,0,1,1,1\nA,1,0,1,1\nB,1,1,0,1\nC,1,1,1,0"
    workspace.change(roads=open_upload("matrix.csv", matrix))
    assert workspace.state.evaluation.cost == 160
    workspace.measurement.wait(60)
    assert workspace.collect_results() == []
    assert (workspace.state.evaluation.cost, workspace.measurement) == (4, None)


def test_geocoding_places_what_it_finds_and_lists_the_rest(workspace, monkeypatch):
    workspace.open_file(file_of("id,address\nA,1 Main St\nB,Nowhere\nC,Ankara"))
    known = {"1 Main St": (39.9, 32.8), "Ankara": (39.92, 32.85, 16, 0.3)}
    with stand_in_geocoder(known) as (address, _):
        monkeypatch.setenv("CASHROUTE_GEOCODER", address)
        monkeypatch.setenv("CASHROUTE_GEOCODER_DELAY", "0")
        workspace.start_geocoding(["1 Main St", "Nowhere", "Ankara"])
        workspace.geocoding.wait(60)
    workspace.finish_geocoding()
    assert [(site.id, site.y) for site in workspace.draft.sites] == [("A", 39.9)]
    assert [lookup.address for lookup in workspace.failed_lookups] == ["Nowhere"]
    (waiting,) = WorkingPlan.reopen(workspace.work.saved_as.id).history.state.draft.rough_rows
    assert (waiting.values["id"], waiting.rough_match.lat) == ("C", 39.92)
