"""The week's jobs, and whether the week on show is that of the open data."""

from dataclasses import replace

import pytest

from engine import VehicleType
from engine.base.visitor import acting_for
from engine.editing.state import Edit
from engine.store import sharing
from engine.store.document_tables import WEEKS
from engine.store.weeks import SavedWeek
from engine.store.working_plan import WorkingPlan
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.week.model import WeekTerms
from engine.workspace import item_jobs
from engine.workspace.workspace import Workspace
from tests.support.editing import from_table
from tests.support.sign_in import MAKER, OTHER
from tests.support.tabs import refreshed, tend

VISITS = """id,kind,x,y,demand,date,stock,max_stock
D,depot,0,0,,,,
A,atm,30,0,5,2026-03-02,100,900
B,atm,31,0,5,2026-03-03,100,900"""
TERMS = WeekTerms(method="switch")


def history(amount=100):
    rows = "".join(f"\nA,2026-02-{day:02},{amount}" for day in range(1, 29))
    return Source("cash.csv", f"id,date,amount{rows}".encode()), ReadOptions()


def planning(table=VISITS):
    """A tab whose week has been planned, and is not yet collected."""
    tab = Workspace(WorkingPlan.begin(Edit("Opened", from_table(table))))
    tab.collect_results()
    tab.week.plan(TERMS, is_scheduled=True)
    tab.week.job.wait(60)
    return tab


def mismatch(tab, terms=TERMS):
    tab.collect_results()
    tab.week.follow_edits()
    return tab.week.mismatch(terms, is_scheduled=True)


@pytest.fixture
def tab():
    tab = planning()
    tab.collect_results()
    return tab


def test_a_week_that_ends_with_no_tab_is_saved_once_and_replaces_the_one_in_the_address(tab):
    other = refreshed(tab)
    tab.week.plan(replace(TERMS, fuel_price=9), is_scheduled=True)
    tab.week.job.wait(60)
    tend(), tend()
    assert len(WEEKS.entries()) == 2
    again = refreshed(tab)
    other.collect_results()
    assert again.week.saved.week.terms.fuel_price == other.week.saved.week.terms.fuel_price == 9
    assert len(WEEKS.entries()) == 2


def test_a_rejected_move_reaches_every_tab_and_makes_no_copy(tab):
    other, (move,) = refreshed(tab), tab.week.saved.week.moves
    tab.week.reject(move)
    other.week.job.wait(60)
    tend()
    assert SavedWeek.reopen(tab.week.saved.saved_as.id).week.moves == ()
    assert (mismatch(tab), mismatch(other)) == ("", "")
    assert (tab.week.saved.week.moves, other.week.saved.week.moves) == ((), ())
    assert len(WEEKS.entries()) == 1


def test_a_week_says_what_has_changed_even_after_a_restart_until_that_is_undone(tab, monkeypatch):
    assert mismatch(tab) == ""
    tab.change(fleet=(VehicleType(capacity=7),))
    monkeypatch.setattr(item_jobs, "_shared", {})
    tab = refreshed(tab)
    assert mismatch(tab, replace(TERMS, fuel_price=9)) == (
        "Out of date: this week is for “sites”, before a change to the fleet and the settings."
    )
    tab.go_to(0)
    assert mismatch(tab) == ""


def test_a_week_says_whose_it_is_under_another_plan_but_not_under_one_of_its_dates(tab):
    first = tab.work.saved_as.id
    tab.open_file(Source("other.csv", VISITS.replace("30,0", "35,0").encode()))
    assert mismatch(tab) == "Out of date: this week is for “sites”, which is not the open plan."
    tab.open_saved(first)
    tab.change(day=tab.draft.site_list.dates[0])
    assert mismatch(tab) == ""


def test_while_a_day_is_open_a_week_is_planned_from_its_own_plan_even_after_a_refresh(tab):
    first = tab.work.saved_as
    tab.open_work(tab.week.saved.open_day(0))
    tab = refreshed(tab)
    assert (mismatch(tab), tab.week.source.work.saved_as) == ("", first)
    tab.week.plan(terms := replace(TERMS, fuel_price=9), is_scheduled=True)
    tend(600, tab)
    tab.week.job.wait(60)
    assert (mismatch(tab, terms), len(tab.week.saved.week.days)) == ("", 2)


def test_a_shared_week_does_not_open_the_plan_that_it_came_from():
    with acting_for(MAKER):
        own = planning()
        own.collect_results()
        sharing.share("weeks", week_id := own.week.saved.saved_as.id, True)
    with acting_for(OTHER):
        theirs = Workspace(SavedWeek.reopen(week_id).open_day(0))
        theirs.week.open_saved(week_id)
        assert (mismatch(theirs), theirs.week.source) == ("", theirs.plan)


def test_a_week_with_no_record_of_its_data_says_so(tab):
    tab.week.saved.made_from = None
    assert "without a record of its data" in mismatch(tab)


def test_the_history_is_there_after_a_refresh_and_another_puts_the_week_out_of_date():
    table = "id,kind,x,y,stock,max_stock\nD,depot,0,0,,\nA,atm,3,4,100,900"
    tab, terms = (
        Workspace(WorkingPlan.begin(Edit("Opened", from_table(table)))),
        WeekTerms(seconds=1),
    )
    tab.week.open_history(*history())
    tab.week.plan(terms, is_scheduled=False)
    tab.week.job.wait(60)
    week = refreshed(tab).week
    assert (week.history, week.mismatch(terms, is_scheduled=False)) == (tab.week.history, "")
    week.open_history(*history(200))
    assert week.mismatch(terms, is_scheduled=False).endswith("a change to the history.")


def test_an_abandoned_forecast_is_made_again_but_one_that_went_with_its_tab_goes_on():
    tab = Workspace(WorkingPlan.begin(Edit("Opened", from_table(VISITS))))
    tab.week.open_history(*history())
    first = tab.week.history.forecast(None)
    tab.open_file(Source("other.csv", VISITS.encode()))
    tend(600, tab)
    assert not first.was_stopped
    tend(600)
    again = tab.week.history.forecast(None)
    again.wait(60)
    assert (first.was_stopped, again.was_stopped, again.failure) == (True, False, None)
    assert tab.week.history.forecast(None).result is again.result is not None
