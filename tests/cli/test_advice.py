"""Every flag that a refusal or a notice names is run, and has to settle it."""

import re
import shlex
from pathlib import Path

import pytest

from engine.outputs.spreadsheet import Spreadsheet

DAYS = [f"2026-03-{day:02}" for day in range(2, 30)]
FILES = {
    "numbers_csv": "Number,capacity\n7,100\n12,100",
    "twice_csv": "name,count,capacity,capacity\nVan,2,50,60",
    "marks_csv": "name;count;capacity\nVan;2;250.000",
    "payload_csv": "name,Zzz\nVan,50",
    "rivals_csv": "id,kind,x,y,demand,demand\nD,depot,0,0,,\nA,atm,1,0,4,5",
    "bare_csv": "id,x,y,demand\nA,1,0,4\nB,2,0,4",
    "dated_csv": "id,kind,x,y,demand,date\nD,depot,0,0,,\nA,atm,1,0,4,2026-03-02\n"
    "A,atm,1,0,4,2026-03-03",
    "unnamed_csv": "id,kind,Ppp,Qqq\nD,depot,0,0\nA,atm,1,0",
    "stocks_csv": "id,kind,x,y,stock,max_stock\nD,depot,0,0,,\nA,atm,1,0,500,900",
    "odd_csv": "Zzz,date,amount,Yyy\n" + "".join(f"A,{day},100,q\n" for day in DAYS),
    "blind_csv": "atm,Zzz,amount\n" + "".join(f"A,{day},100\n" for day in DAYS),
    "double_csv": "atm,date,amount,amount\n" + "".join(f"A,{day},100,90\n" for day in DAYS),
    "orders_csv": "id,demand\nA,4",
}
SOLVE = "solve --method savings --workers 1"
WEEK = "week stocks.csv --days 2 --seconds 0.2 --country none --history"


def advised(err):
    """The flags on each line of choices."""
    return [shlex.split(flags) for flags in re.findall(r"^  .*: (--.*)$", err, re.MULTILINE)]


def two_sheets(name, rows):
    book = Spreadsheet()
    for sheet in ("North", "South"):
        book.add_sheet(sheet).table(rows, is_main=True)
    Path(name).write_bytes(book.finish())


@pytest.mark.parametrize(
    ("command", "flag"),
    [
        (f"{SOLVE} sites.csv --fleet numbers.csv", "--fleet-column"),
        (f"{SOLVE} sites.csv --fleet twice.csv", "--fleet-column"),
        (f"{SOLVE} sites.csv --fleet marks.csv", "--decimal"),
        (f"{SOLVE} sites.csv --fleet fleets.xlsx", "--fleet-sheet"),
        (f"{SOLVE} rivals.csv", "--column"),
        ("forecast double.csv --country none", "--column"),
        ("forecast histories.xlsx --country none", "--sheet"),
        (f"{WEEK} double.csv", "--history-column"),
        (f"{WEEK} histories.xlsx", "--history-sheet"),
    ],
)
def test_each_choice_of_a_refusal_settles_it(cashroute, command, flag):
    two_sheets("fleets.xlsx", [{"name": "Van", "count": 2}])
    two_sheets("histories.xlsx", [{"atm": "A", "date": day, "amount": 100} for day in DAYS])
    refused = cashroute(*command.split(), **FILES)
    choices = advised(refused.err)
    assert (refused.status, [words[0] for words in choices]) == (2, [flag, flag])
    for words in choices:
        settled = cashroute(*command.split(), *words)
        assert settled.status == 0, settled.err


@pytest.mark.parametrize(
    ("command", "values"),
    [
        (f"{SOLVE} bare.csv", ["0,0"]),
        (f"{SOLVE} dated.csv", ["2026-03-02"]),
        (f"{SOLVE} sites.csv --fleet payload.csv", ["Zzz=capacity"]),
        ("read unnamed.csv", ["Ppp=x", "Qqq=y"]),
        ("forecast blind.csv --country none", ["Zzz=date"]),
        (f"{WEEK} blind.csv", ["Zzz=date"]),
    ],
)
def test_the_flag_in_a_hint_settles_the_refusal(cashroute, command, values):
    refused = cashroute(*command.split(), **FILES)
    (flag,) = re.findall(r"^  Use (--[a-z-]+)", refused.err, re.MULTILINE)
    settled = cashroute(*command.split(), *(f"{flag}={value}" for value in values))
    assert (refused.status, settled.status) == (2, 0), settled.err


@pytest.mark.parametrize(
    "command",
    [
        "read orders.csv --register rivals.csv",
        "read orders.csv --register unnamed.csv",
        "read orders.csv --register bare.csv",
        "carrier odd.csv --items odd.csv --tariff odd.csv",
    ],
)
def test_no_flag_is_named_if_the_command_has_none_for_that_file(cashroute, command):
    outcome = cashroute(*command.split(), **FILES)
    assert (outcome.status, re.findall(r"--[a-z-]+", outcome.err)) == (2, [])


def test_the_choice_of_a_notice_on_the_fleet_goes_to_the_fleet(cashroute):
    command = f"{SOLVE} sites.csv --fleet fleet.csv".split()
    first = cashroute(*command, fleet_csv="Plate,Capacity,Status\nZ 1,9,Active\nZ 2,9,Sold")
    (words,) = advised(first.err)
    assert "; 1 van," in first.err
    assert "; 2 vans," in cashroute(*command, *words).err
