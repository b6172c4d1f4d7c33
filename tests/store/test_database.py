"""Upgrading the database."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from engine.base.folders import data_folder
from engine.store import database, plan_list
from tests.support.outside import ROOT


def rows(query):
    with closing(sqlite3.connect(data_folder() / database.FILE_NAME, isolation_level=None)) as file:
        return file.execute(query).fetchall()


@pytest.fixture(autouse=True)
def _version_2():
    """It has two weeks, each with one day that was opened as a plan."""
    shutil.copytree(ROOT / "tests/releases/8ac58c3/data", data_folder())


def test_each_opened_day_is_linked_to_its_week():
    links = rows("SELECT id, json_extract(content, '$.days[0].plan_id') FROM weeks ORDER BY id")
    plan_list.entries()
    assert rows("SELECT week_id, plan_id FROM week_days ORDER BY week_id") == links
    plan_list.delete(links[0][1])
    assert rows("SELECT week_id, plan_id FROM week_days") == links[1:]


@pytest.mark.parametrize("content", ["{cut short", '{"days": ["text", 3, null]}', '{"days": "x"}'])
def test_a_damaged_week_does_not_stop_the_upgrade(content):
    rows(f"UPDATE weeks SET content = '{content}' WHERE name = 'stocks'")
    assert len(plan_list.entries()) == len(rows("SELECT id FROM plans"))
    assert len(rows("SELECT * FROM week_days")) == 1
