"""Registers in the database."""

import os
import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import pytest

from engine import InputError
from engine.base.folders import data_folder, road_file
from engine.roads.opening import open_upload
from engine.store import database, plan_list, plans, register_days, registers
from engine.store.document_tables import REGISTERS
from engine.store.working_plan import WorkingPlan
from tests.support import endless_saver
from tests.support.registers import MONDAY, TUESDAY, demands, register


def run_sql(query):
    path = data_folder() / database.FILE_NAME
    with closing(sqlite3.connect(path, isolation_level=None)) as file:
        return file.execute(query).fetchall()


@pytest.mark.parametrize("version", range(5, database.VERSION + 1))
def test_the_example_of_every_version_opens_whole(version):
    data_folder().mkdir()
    example = Path(__file__).parent / "examples" / f"plans-{version}.sqlite"
    shutil.copy(example, data_folder() / database.FILE_NAME)
    saved = registers.load(REGISTERS.entries()[0].id)
    network = saved.register
    assert (len(network.sites), network.currency, len(network.log)) == (7, "TRY", 2)
    assert (network.outages[0].id, network.standing_orders[0].weekdays) == ("Van 3", (0, 3))
    work = WorkingPlan.reopen(*register_days.plans_of_the_day(saved.id, MONDAY))
    assert (work.remark, len(work.history.steps)) == ("", 4)
    assert demands(work.history.state.draft) == {"007": 100, "012": 90, "A4": 50, "B1": 300}
    assert work.history.state.problem.site("A4").is_urgent
    assert register_days.book_for(saved, [], [TUESDAY]).earlier.leftovers[0].given == "ZZ"


def test_an_older_plan_gets_the_date_in_its_name():
    shutil.copytree(Path(__file__).parents[1] / "releases/8ac58c3/data", data_folder())
    run_sql("UPDATE plans SET title = 'x, 2026-02-30'")
    run_sql("UPDATE plans SET title = 'bank, 2026-03-02' WHERE rowid = 1")
    assert [str(entry.day) for entry in plan_list.entries() if entry.day] == ["2026-03-02"]


def test_a_change_that_is_refused_or_changes_nothing_saves_nothing():
    saved = registers.create(register(), "Made")
    with pytest.raises(InputError, match="needs a depot"):
        registers.update(saved.id, lambda network: network.with_site("D", None))
    assert registers.update(saved.id, lambda network: network).saved_as == saved.saved_as
    assert registers.load(saved.id).register == saved.register


def test_a_damaged_register_is_refused_by_name():
    saved = registers.create(register(), "Made")
    run_sql("UPDATE registers SET content = substr(content, 1, 80)")
    with pytest.raises(InputError, match="The saved register is damaged"):
        registers.load(saved.id)


def test_its_roads_are_kept_though_no_plan_uses_them():
    roads = open_upload("roads.csv", b"from,to,km\n1,2,5\n")
    network = register()
    registers.create(network.with_settings(replace(network.settings, roads=roads)), "Made")
    os.utime(road_file(roads.digest), (0, 0))
    REGISTERS.delete(registers.create(network, "Made").id)
    assert road_file(roads.digest).exists()


@pytest.mark.slow
def test_kills_in_mid_save_leave_the_register_and_its_day_whole(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", ModuleType("__main__"))
    saved = registers.create(register(), "Made")
    for acknowledged in endless_saver.killed_in_mid_save(endless_saver.amend_for_ever, 25):
        network = registers.load(saved.id)
        assert len(network.register.log) == network.saved_as.revision >= acknowledged
        assert network.register.by_id["007"].get("priority", 1) == network.saved_as.revision
        (day,) = map(plans.load, register_days.plans_of_the_day(saved.id, MONDAY))
        amount = day.latest.problem.site("007").demand
        assert demands(day.history.state.draft)["007"] == amount
        assert run_sql("SELECT demand FROM plan_stops") == [(amount,)]
    assert run_sql("PRAGMA integrity_check") == [("ok",)]
