import datetime as dt
import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import pytest

from engine import InputError
from engine.base.folders import data_folder
from engine.editing import amendments, moves
from engine.editing.state import Edit
from engine.store import database, plan_list, plans
from engine.store.plan_stops import plans_with_stop
from engine.store.working_plan import WorkingPlan
from tests.support import endless_saver
from tests.support.editing import from_table, paths, planned
from tests.support.square import AWKWARD_NAMES, plan_of, square

EXAMPLES = Path(__file__).parent / "examples"
TWO_DAYS = "id,kind,x,y,date\nD,depot,0,0,\nA,atm,30,0,2026-03-04\nB,atm,0,40,2026-03-05"


def path():
    return data_folder() / database.FILE_NAME


def run_sql(statement):
    with closing(sqlite3.connect(path(), isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


@pytest.fixture
def work():
    return WorkingPlan.begin(Edit("Opened", planned(replace(square(), name="Monday"), "DACBD")))


def test_a_plan_comes_back_with_its_history_and_its_other_days():
    work = WorkingPlan.begin(
        Edit("Opened", from_table(TWO_DAYS, plan_of("DAD"), day=dt.date(2026, 3, 4)))
    )
    work.record(
        amendments.add_stop(work.history.state, (30, 40), {"id": "C", "name": "2026-03-04"})
    )
    work.record(amendments.remove_site(work.history.state, "A"))
    work.go_to(1)

    again = WorkingPlan.reopen(work.saved_as.id)
    assert again.history.state.problem == work.history.state.problem
    assert len(again.history.state.draft.site_list.dates) == 2
    assert [(s.label, s.effect) for s in again.history.steps] == [
        (s.label, s.effect) for s in work.history.steps
    ]
    again.go_to(2)
    assert paths(again.history.state) == {"Van 1": "DCD"}


def test_data_that_cannot_be_planned_yet_is_saved_too():
    work = WorkingPlan.begin(Edit("Opened", from_table(TWO_DAYS)))
    assert [(e.name, e.summary) for e in plan_list.entries()] == [("sites", "Not planned yet")]
    assert (
        WorkingPlan.reopen(work.saved_as.id).history.state.draft.file.source.content
        == TWO_DAYS.encode()
    )


@pytest.mark.parametrize("version", range(1, database.VERSION + 1))
def test_the_example_of_every_version_opens_whole(version):
    data_folder().mkdir()
    shutil.copy(EXAMPLES / f"plans-{version}.sqlite", path())
    entries = (entry for entry in plan_list.entries() if not entry.name.startswith("network"))
    unplanned, entry = sorted(entries, key=lambda entry: entry.is_planned)
    work = WorkingPlan.reopen(entry.id)
    assert (entry.name, work.remark, unplanned.is_planned) == ("Salı", "", False)
    assert work.history.state.problem.site("A").name == "Şişli =1+1"
    assert work.history.state.problem.locks.freeze.until_min == 500
    assert all(step.state.evaluation.journeys for step in work.history.steps[1:])
    assert len(work.history.steps) == 6
    draft = WorkingPlan.reopen(unplanned.id).history.state.draft
    assert draft.site_list.dates
    if version > 1:
        assert (draft.roads.time_factor, draft.waste_rates.interval_days) == (1.5, 3)
        assert (entry.saved_by, entry.is_shared) == ("planner@bank.example", True)
        assert draft.driven.calls[0].vehicle == "34 AB 1"
    if version > 3:
        stored = plans.load(entry.id).latest.problem
        assert (stored.site("D").stock, stored.site("A").is_daily) == (2e6, True)
        assert stored.locks.freeze.departures[0].loadings[0].loads == {"": 450_000, "cassettes": 4}
    assert bool(work.history.state.hand_moves) == (version > 5)
    assert list(plans_with_stop("şişli")) == [entry.id]


def test_the_second_tab_to_save_gets_a_copy_and_is_told(work):
    other = WorkingPlan.reopen(work.saved_as.id)
    work.record(moves.unserve_all(work.history.state, ["A"]))
    other.record(moves.unserve_all(other.history.state, ["B"]))
    assert 'another tab. Yours is saved as "Monday (copy)"' in other.remark
    assert {e.name: paths(WorkingPlan.reopen(e.id).history.state) for e in plan_list.entries()} == {
        "Monday": {"Van 1": "DCBD"},
        "Monday (copy)": {"Van 1": "DACD"},
    }


@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "'); DROP TABLE plans; --"])
def test_naming_duplicating_and_deleting(work, name):
    plan_list.rename(work.saved_as.id, name)
    work.record(moves.reverse(work.history.state, "Van 1"))
    plan_list.duplicate(work.saved_as.id)
    assert [entry.name for entry in plan_list.entries()] == [f"{name} (copy)", name]
    plan_list.delete(work.saved_as.id)
    (copy,) = plan_list.entries()
    assert (
        len(WorkingPlan.reopen(copy.id).history.steps) == len(run_sql("SELECT * FROM steps")) == 2
    )
    with pytest.raises(InputError, match="may have been deleted"):
        WorkingPlan.reopen(work.saved_as.id)


@pytest.mark.parametrize(
    "harm", ["UPDATE steps SET content = '{'", "UPDATE sources SET content = CAST('a,b' AS BLOB)"]
)
def test_a_plan_opens_as_saved_even_if_its_history_no_longer_leads_to_it(harm):
    work = WorkingPlan.begin(
        Edit("Opened", from_table(TWO_DAYS, plan_of("DAD"), day=dt.date(2026, 3, 4)))
    )
    run_sql(harm)
    again = WorkingPlan.reopen(work.saved_as.id)
    assert (again.history.state.evaluation.cost, again.saved_as) == (60, None)
    assert "history could not be read" in again.remark


def test_a_damaged_plan_is_refused_and_the_others_open(work):
    plan_list.duplicate(work.saved_as.id)
    run_sql("UPDATE plans SET problem = '{}' WHERE name = ''")
    with pytest.raises(InputError, match="Monday: The saved plan is damaged"):
        WorkingPlan.reopen(work.saved_as.id)
    assert WorkingPlan.reopen(plan_list.entries()[0].id).history.state.evaluation.cost == 140


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda: run_sql("PRAGMA user_version = 99"), "newer Cashroute"),
        (lambda: path().write_bytes(b"not a database" * 100), "damaged"),
    ],
)
def test_a_newer_or_damaged_database_is_left_alone_and_work_goes_on(work, harm, cause):
    harm()
    before = path().read_bytes()
    work.record(moves.reverse(work.history.state, "Van 1"))
    assert work.save_failure.startswith("This plan is not saved")
    assert paths(work.history.state) == {"Van 1": "DBCAD"}
    with pytest.raises(InputError, match=cause):
        plan_list.entries()
    assert path().read_bytes() == before


@pytest.mark.slow
def test_fifty_kills_in_mid_save_leave_every_plan_whole(monkeypatch):
    # Each child would run the main script again, and Streamlit's AppTest makes that the app.
    monkeypatch.setitem(sys.modules, "__main__", ModuleType("__main__"))
    for plan_id, acknowledged in endless_saver.killed_in_mid_save(endless_saver.save_for_ever, 50):
        for entry in plan_list.entries():
            saved = plans.load(entry.id)
            assert saved.history is not None
            assert saved.latest.feasible
            assert saved.latest.problem.site("1").demand == saved.saved_as.revision
        assert plans.load(plan_id).saved_as.revision >= acknowledged
    assert run_sql("PRAGMA integrity_check") == [("ok",)]
