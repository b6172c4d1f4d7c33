import json
import os
import shutil

import pytest

from engine import InputError
from engine.base.folders import data_folder, road_file
from engine.documents.plan_file import plan_file
from engine.editing import amendments
from engine.editing.importing import open_plan_file
from engine.editing.state import Edit, State
from engine.roads import leg_cache, road_travel, routers
from engine.roads.opening import open_roads
from engine.store import plan_list
from engine.store.working_plan import WorkingPlan
from engine.tables.source import Source
from tests.support.roads import ROADS, km_of, on_roads, trace_of
from tests.support.square import plan_of


@pytest.fixture
def state(tmp_path):
    (path := tmp_path / "roads.csv").write_text(ROADS)
    return State(on_roads(roads=open_roads(path)), plan_of("DBAD"))


def forget(tmp_path):
    (tmp_path / "roads.csv").unlink(missing_ok=True)
    shutil.rmtree(tmp_path / "cache", ignore_errors=True)
    for cache in (leg_cache._recent, road_travel._memory_of, routers._read):
        cache.cache_clear()


def test_a_saved_plan_keeps_its_roads(state, tmp_path):
    work = WorkingPlan.begin(Edit("Opened", state))
    forget(tmp_path)
    again = WorkingPlan.reopen(work.saved_as.id)
    grown = amendments.add_stop(again.history.state, (0, 4), {"node": "4"}).state
    assert (again.remark, grown.evaluation.stops_served) == ("", 3)
    assert os.fsencode(tmp_path) not in (data_folder() / "plans.sqlite").read_bytes()


def test_a_saved_plan_opens_with_its_figures_even_if_its_roads_are_lost(state, tmp_path):
    work = WorkingPlan.begin(Edit("Opened", state))
    forget(tmp_path)
    road_file(state.draft.roads.digest).unlink()
    again = WorkingPlan.reopen(work.saved_as.id).history.state
    assert again.evaluation.cost == 12
    assert "not on this machine" in trace_of(again.draft, "D", "B").failure


def test_an_exported_plan_brings_its_legs_and_its_ways(state, tmp_path):
    document = json.loads(plan_file(state.evaluation))
    document["problem"]["travel"]["roads"]["location"] = str(tmp_path / "other.csv")
    (tmp_path / "other.csv").write_text(ROADS)
    forget(tmp_path)
    imported = open_plan_file(Source("day.cashroute", json.dumps(document).encode()))
    assert km_of(imported.draft) == km_of(state.draft)
    assert trace_of(imported.draft, "D", "B").streets == ("Cut",)
    with pytest.raises(InputError, match=r'"roads\.csv" are not on this machine'):
        amendments.add_stop(imported, (0, 4), {"node": "4"})

    document["problem"]["travel"]["legs_packed"] = "AAAA"
    with pytest.raises(InputError, match="legs cannot be read"):
        open_plan_file(Source("day.cashroute", json.dumps(document).encode()))


def test_roads_go_with_the_last_plan_that_uses_them(state):
    first, second = (WorkingPlan.begin(Edit("Opened", state)) for _ in range(2))
    for work, left in ((first, 2), (second, 0)):
        for path in road_file("").iterdir():
            os.utime(path, (0, 0))
        plan_list.delete(work.saved_as.id)
        assert len(list(road_file("").iterdir())) == left
