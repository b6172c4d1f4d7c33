"""What release 8ac58c3 saved as sound, under rules that have since been corrected.

It wrote all of `examples/earlier-rules`. Each plan there was opened from a table and given its
route by hand, and the batch was run as `BATCH` runs it.
"""

import json
import shutil
from pathlib import Path

import pytest

from engine.base.folders import data_folder
from engine.editing import locking
from engine.editing.importing import open_plan_file
from engine.store import plan_list, plans
from engine.store.working_plan import WorkingPlan
from engine.tables.source import Source
from tests.support.editing import paths

EXAMPLES = Path(__file__).parent / "examples" / "earlier-rules"
BATCH = "batch", "days", "--fleet", "fleet.csv", "--reload", "--method", "savings"


@pytest.fixture
def reopen():
    data_folder().mkdir()
    shutil.copy(EXAMPLES / "plans.sqlite", data_folder())
    ids = {entry.name: entry.id for entry in plan_list.entries()}
    return lambda name: WorkingPlan.reopen(ids[name])


@pytest.mark.parametrize(
    ("name", "path", "broken"),
    [
        ("branch serves itself", "DBBAD", ["stock"]),
        ("pickup left at branch", "DABCD", ["capacity"]),
        ("depot stock", "DAD", ["stock"]),
        ("no room for a break", "DABD", ["shift"]),
    ],
)
def test_a_plan_that_breaks_a_corrected_rule_opens_whole_and_shows_it(reopen, name, path, broken):
    work = reopen(name)
    state = work.history.state
    assert (work.remark, [step.label for step in work.history.steps]) == ("", ["Opened", "Solved"])
    assert paths(state) == {"Van 1": path}
    assert [fault.rule for fault in state.evaluation.violations] == broken


def test_a_long_day_gets_the_break_that_it_owed(reopen):
    (journey,) = reopen("long day").history.state.evaluation.journeys
    assert (journey.timetable.crew_break.start_min, journey.timetable.end_min) == (900, 1200)


def test_a_night_keeps_its_times_and_its_history(reopen):
    work = reopen("night")
    stored = plans.load(work.saved_as.id).latest
    site, security = stored.problem.site("A"), stored.problem.rules.security
    assert (site.open_min, site.close_min, security.curfew_min) == (1500, 1620, 1680)
    assert (site.is_daily, security.is_curfew_daily) == (False, False)
    replayed = work.history.state.evaluation
    assert (len(work.history.steps), replayed.violations) == (2, ())
    assert replayed.journeys[0].timetable == stored.journeys[0].timetable


def test_a_van_that_broke_down_has_its_cash_back(reopen):
    work = reopen("breakdown")
    exported = open_plan_file(Source.from_path(EXAMPLES / "breakdown.cashroute"))
    assert (work.remark, len(work.history.steps)) == ("", 4)
    for state in (work.history.state, exported, locking.freeze(exported, 100).state):
        van = state.evaluation.ledger.vehicles[0]
        assert (van.loaded, van.delivered, van.returned) == (9, 4, 5)
        assert state.evaluation.feasible
    work.go_to(1)
    assert paths(work.history.state) == {"Van 1": "DACBD"}


@pytest.mark.slow
def test_a_batch_plans_again_only_the_days_that_are_now_wrong(cashroute, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    assert cashroute(*BATCH, "--out", "batch", "--json").json["skipped"] == 1
    now = {path.stem: json.loads(path.read_bytes()) for path in tmp_path.glob("batch/*.json")}
    assert now["sound"] == json.loads((EXAMPLES / "batch" / "sound.json").read_bytes())
    assert (now["branch"]["cost"], now["branch"]["feasible"]) == (202, True)
    assert now["long"]["routes"][0]["break"] == {"start": 900, "end": 930}
    assert cashroute(*BATCH, "--out", "batch", "--json").json["skipped"] == 3
