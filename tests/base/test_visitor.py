"""Code that names no visitor sees nothing."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from engine import InputError
from engine.base import visitor
from engine.base.visitor import NOBODY, OWNER, acting_for
from engine.cli import commands
from engine.editing.state import Edit
from engine.intake import saved_mappings
from engine.intake.sites_file import SitesFile
from engine.store import plan_list
from engine.store.working_plan import WorkingPlan
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.editing import planned
from tests.support.square import square

SOURCE = Source("sites.csv", b"x,y,sum\n1,2,3")


@pytest.fixture(autouse=True)
def _saved_by_the_owner(_as_the_owner, monkeypatch):
    WorkingPlan.begin(Edit("Opened", planned(square(), "DACBD")))
    saved_mappings.remember(SitesFile(SOURCE, ReadOptions(columns={"sum": "demand"})))
    monkeypatch.setattr(visitor, "_finders", [])


def test_with_no_visitor_nothing_can_be_read_or_changed():
    with pytest.raises(InputError, match="signed in"):
        plan_list.entries()
    assert saved_mappings.recall(SitesFile(SOURCE)) is None
    assert (NOBODY.sees("", True), NOBODY.owns("")) == (False, False)
    saved_mappings.remember(SitesFile(SOURCE))  # for its owner, this would forget the mapping
    assert "not saved" in WorkingPlan.begin(Edit("Opened", planned(square(), "DAD"))).save_failure
    with acting_for(OWNER):
        assert len(plan_list.entries()) == 1
        assert saved_mappings.recall(SitesFile(SOURCE)).columns == {"sum": "demand"}


def test_a_new_thread_works_for_nobody_unless_its_task_is_bound():
    with acting_for(OWNER), ThreadPoolExecutor() as threads:
        assert threads.submit(visitor.current).result() is NOBODY
        assert threads.submit(visitor.bind(visitor.current)).result() is OWNER


@pytest.mark.parametrize(("words", "who"), [(["read", "sites.csv"], OWNER), (["serve"], NOBODY)])
def test_a_command_acts_for_the_owner_and_the_server_does_not(cashroute, monkeypatch, words, who):
    found = []
    monkeypatch.setitem(commands.BY_NAME, words[0], lambda _: found.append(visitor.current()))
    cashroute(*words)
    assert found == [who]
