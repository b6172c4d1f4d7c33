"""Each folder here was recorded with the release that it is named after, and never changes."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

from engine.base.folders import data_folder
from engine.base.visitor import Visitor, acting_for
from engine.roads import leg_cache
from engine.roads.road_travel import RoadTravel
from engine.store import plan_list, plans
from pages.widgets import links
from tests.releases import contents, interface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def promised(release, part):
    return json.loads((release / "interface.json").read_bytes())[part]


def stored(release, part):
    return json.loads(gzip.decompress((release / "contents.json.gz").read_bytes()))[part]


def as_then(now, then):
    """Without the keys that have been added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_then(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_then, now, then))
    return now


def cache_the_servers_legs():
    """The release's OSRM server is gone. Its machine had the legs cached, which a history needs."""
    with acting_for(Visitor()):
        for entry in plan_list.entries():
            travel = (latest := plans.load(entry.id).latest) and latest.problem.travel
            if isinstance(travel, RoadTravel) and travel.roads.kind == "server":
                leg_cache.remember(travel.roads, travel.measure())


def test_every_public_name_takes_the_arguments_that_it_took(release):
    now = interface.public_names()
    for name, parameters in promised(release, "names").items():
        assert name in now
        if parameters is not None:
            by_position = [p for p in parameters if p[1] != "KEYWORD_ONLY"]
            assert now[name][: len(by_position)] == by_position, name
            assert [p for p in parameters if p not in now[name]] == [], name
            assert [p for p in now[name] if p not in parameters and p[2] is None] == [], name


def test_every_flag_takes_what_it_took(release):
    flags = interface.flags()
    for command, earlier in promised(release, "flags").items():
        for flag, then in earlier.items():
            now = flags[command][flag]
            assert now | {"choices": None} == then | {"choices": None}, (command, flag)
            assert not now["choices"] or set(now["choices"]) >= set(then["choices"]), flag
        added = (now for flag, now in flags[command].items() if flag not in earlier)
        assert not any(now["is_required"] for now in added), command


def test_every_setting_and_page_is_still_there(release):
    assert set(interface.setting_names()) >= set(promised(release, "settings"))
    assert links.TITLES.keys() >= promised(release, "pages").keys()


@pytest.mark.slow
def test_every_command_answers_with_its_status_and_keys(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, then in promised(release, "answers").items():
        now = interface.answer_of(interface.COMMANDS[name])
        assert (now["status"], set(then["keys"]) - set(now["keys"])) == (then["status"], set()), (
            name
        )


def test_the_data_folder_opens_whole_and_for_the_same_planners(release):
    shutil.copytree(release / "data", data_folder())
    cache_the_servers_legs()
    shutil.copy(release / "data" / "plans.sqlite", data_folder())  # which that has upgraded
    then = stored(release, "data")
    for _ in ("as it is upgraded", "afterwards"):
        assert as_then(contents.data_folder_contents(), then) == then


def test_every_exported_plan_opens_whole_and_can_be_checked_and_solved_from(release, cashroute):
    for name, then in stored(release, "exports").items():
        path = release / "exports" / name
        assert as_then(contents.exported_contents(path), then) == then, name
        checked = cashroute("check", path, path.with_suffix(".json"), "--json").json
        assert checked["distance"] == pytest.approx(then["km"]), name
        solved = cashroute("solve", path, "--from", path, "--param", "iterations=20", "--json").json
        assert solved["routes"], name


def test_a_batch_does_not_solve_again_what_is_in_its_folder(release, cashroute, tmp_path):
    shutil.copytree(release / "batch", tmp_path / "batch")
    shutil.copy(release / "schedule.csv", tmp_path)
    assert cashroute(*interface.BATCH, "--json").json["skipped"] == 2
