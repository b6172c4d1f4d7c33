"""A register's workbook, out and in again."""

import datetime as dt
import io
import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from engine import InputError, Plan, TravelMatrix
from engine.base.folders import SAMPLES, data_folder
from engine.intake.master_list import register_of
from engine.intake.register.model import LogEntry, Outage, StandingOrder
from engine.intake.register_file import read_register
from engine.intake.samples import sample_orders
from engine.outputs.register_workbook import register_workbook
from engine.tables.source import Source
from sample_data import make_istanbul_orders
from tests.support.editing import state_of
from tests.support.random_problems import mixed_day
from tests.support.registers import MONDAY, TUESDAY, demands, ordered, register, source


def read_back(network):
    return read_register(source(register_workbook(network), "register.xlsx"))


def rounded(value):
    """Excel keeps 15 digits."""
    if isinstance(value, float):
        return float(f"{value:.12g}")
    if hasattr(value, "__dataclass_fields__"):
        return {name: rounded(getattr(value, name)) for name in value.__dataclass_fields__}
    if isinstance(value, dict):
        return {name: rounded(each) for name, each in value.items()}
    return [rounded(each) for each in value] if isinstance(value, tuple) else value


def test_a_register_of_any_rules_comes_back_whole():
    problems = (mixed_day(seed, 6) for seed in range(80))
    problems = [p for p in problems if not isinstance(p.travel, TravelMatrix)]
    assert len(problems) > 40
    for problem in problems:
        network = register_of(state_of(problem, Plan()).draft)
        assert rounded(read_back(network)) == rounded(network)


def test_its_calendar_its_log_and_its_text_come_back():
    made_at = dt.datetime(2099, 1, 1, 8, 30, 1, 250, dt.UTC)
    network = (
        replace(
            register(),
            name="=1+1",
            currency="TRY",
            log=(LogEntry(made_at, "ada", ("One", "=Two")),),
        )
        .with_site("A4", {"name": "=HYPERLINK(1)", "open": 1320.0, "close": 1500.5})
        .with_outage(Outage("007", MONDAY, TUESDAY, "@door"))
        .with_outage(Outage("Van 2", MONDAY, is_van=True))
        .with_standing_order(StandingOrder("B1", (0, 3, 6), 300.0, 20.0))
    )
    assert read_back(network) == network
    book = openpyxl.load_workbook(io.BytesIO(register_workbook(network)))
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} <= set("snd")


def test_its_roads_come_along_to_another_machine():
    content = register_workbook(make_istanbul_orders.register())
    shutil.rmtree(data_folder(), ignore_errors=True)
    draft = ordered("id,amount\nS001,5\n", read_register(source(content, "register.xlsx")))
    assert draft.problem.travel.describe() == "Roads from the table istanbul_roads.csv"
    assert draft.roads.path().is_relative_to(data_folder())


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "cause"),
    [
        ("Register", "B3", 99, "from a newer Cashroute"),
        ("Register", "B7", "perhaps", '"perhaps" is not on, yes, off or no'),
        ("Sites", "D3", "east", 'row 3: "east" is not a coordinate'),
        ("Sites", "A4", "007", "row 4: The id is blank or repeated"),
        ("Standing orders", "B2", "Funday", 'row 2: "funday" is not a day'),
    ],
)
def test_one_bad_cell_refuses_it_by_its_place(sheet, cell, value, cause):
    network = register().with_standing_order(StandingOrder("B1", (0,), 300))
    book, content = openpyxl.load_workbook(io.BytesIO(register_workbook(network))), io.BytesIO()
    book[sheet][cell] = value
    book.save(content)
    with pytest.raises(InputError, match=cause):
        read_register(source(content.getvalue(), "register.xlsx"))


def test_the_samples_register_and_orders_are_what_their_script_makes():
    network = read_register(Source.from_path(SAMPLES / "istanbul_register.xlsx"))
    assert network == make_istanbul_orders.register()
    for day, sample in zip(make_istanbul_orders.DAYS, sample_orders(), strict=True):
        text = sample.orders.read_text(encoding="utf-8")
        assert text == make_istanbul_orders.orders_csv(day)
        draft = ordered(text, network, sample.orders.name)
        assert (draft.day, 50 < len(demands(draft)) < 80) == (day, True)


def test_a_register_of_version_1_opens_whole():
    old = read_register(Source.from_path(Path(__file__).parent / "examples" / "register-1.xlsx"))
    assert (len(old.sites), old.currency, len(old.settings.fleet)) == (121, "TRY", 2)
    assert all((old.outages, old.standing_orders))
