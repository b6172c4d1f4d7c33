import io
import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from engine import InputError
from engine.base.folders import data_folder
from engine.editing import amendments
from engine.outputs.week_files import week_workbook
from engine.store import database, plan_list
from engine.store.document_tables import WEEKS
from engine.store.weeks import SavedWeek
from engine.week.evaluation import evaluate_week
from tests.support.weeks import stock_week


@pytest.fixture
def saved():
    week = stock_week(["=1+1,atm,30,0,0,", "A,atm,30,0,0,"], days=2, unseen=[900, 800])
    saved = SavedWeek(week)
    saved.save(week)
    return saved


def test_a_week_comes_back_whole(saved):
    assert SavedWeek.reopen(saved.saved_as.id).week == saved.week
    WEEKS.delete(saved.saved_as.id)
    with pytest.raises(InputError, match="may have been deleted"):
        SavedWeek.reopen(saved.saved_as.id)


def test_a_renamed_week_is_still_the_same_one(saved):
    before = saved.week
    saved.rename("  Easter   week ")
    with pytest.raises(InputError, match="1 to 120 characters"):
        saved.rename(" ")
    (entry,) = WEEKS.entries()
    assert entry.name == "Easter week"
    assert SavedWeek.reopen(entry.id).week == replace(before, name="Easter week")


def test_the_week_follows_an_edited_day_and_outlives_its_plan(saved):
    work = saved.open_day(0)
    work.record(amendments.change_site(work.history.state, "A", {"demand": 1500.0}))
    again = SavedWeek.reopen(saved.saved_as.id)
    again.follow_edits()
    assert (again.week.days[0].deliveries["A"], evaluate_week(again.week).stock_outs) == (1500, 1)
    assert again.open_day(0).saved_as == work.saved_as
    plan_list.delete(work.saved_as.id)
    assert again.open_day(0).history.state.problem.site("A").demand == 1500


def test_the_second_tab_to_save_gets_a_copy(saved):
    other = SavedWeek.reopen(saved.saved_as.id)
    saved.save(replace(saved.week, name="First"))
    other.save(replace(other.week, name="Second"))
    assert [entry.name for entry in WEEKS.entries()] == ["Second (copy)", "First"]
    assert "another tab" in other.remark


def test_the_workbook_has_each_days_cash_order_and_no_formula(saved):
    book = openpyxl.load_workbook(io.BytesIO(week_workbook(saved.week)))
    assert book.sheetnames == ["Week", "Calendar", "Replay", "2026-03-02"]
    order = {row[2]: row[4] for row in book["2026-03-02"].iter_rows(min_row=4, values_only=True)}
    assert order == saved.week.days[0].deliveries
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.parametrize("version", range(1, database.VERSION + 1))
def test_the_example_of_every_version_opens_whole(version):
    data_folder().mkdir()
    example = Path(__file__).parent / "examples" / f"plans-{version}.sqlite"
    shutil.copy(example, data_folder() / database.FILE_NAME)
    scheduled, stocked = (SavedWeek.reopen(entry.id).week for entry in WEEKS.entries())
    assert (scheduled.moves[0].km_saved, evaluate_week(scheduled).total) == (40, 140)
    assert (stocked.machines[0].actual, stocked.terms.closed) == ((900, 800), ("sun",))
    assert evaluate_week(stocked).routing == 60
