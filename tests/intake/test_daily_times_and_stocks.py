"""Which times come round every day, and stocks: from a file, an edit and an exported plan."""

from dataclasses import replace

import pytest

from engine import Plan, Rules, Security, evaluate
from engine.documents.plan_file import plan_file
from engine.intake.fleet import read_fleet
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.reading import draft_of, said
from tests.support.square import square

SOLOMON = """T

VEHICLE
NUMBER CAPACITY
2 10

CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME

0 0 0 0 0 1236 0
1 4 3 1 912 967 90
"""
STOCKS = (
    "id,kind,x,y,demand,stock\nD,depot,0,0,,100\nK,branch,1,0,5,\nL,branch,2,0,,0\nA,atm,3,0,5,70"
)


def with_times(cells, **options):
    return draft_of(f"id,kind,x,y,open,close,release\nD,depot,0,0,,,\nA,atm,1,1,{cells}", **options)


def exported(problem, **options):
    return draft_of(plan_file(evaluate(problem, Plan())), "day.cashroute", **options)


def with_curfew(draft, minutes):
    rules = draft.rules_in_use
    security = replace(rules.security, curfew_min=minutes)
    return replace(draft, rules=replace(rules, security=security))


@pytest.mark.parametrize(
    ("cells", "is_daily"),
    [
        ("09:00,17:00,", True),
        ("22:00,02:00,", True),
        ("22:00,02:00 +1d,", True),
        ("00:00,24:00,", True),
        ("0900,1700,", True),
        (",,01:00", True),
        ("0,17:00,0", True),
        ("22:00,0,", True),
        ("540,1020,", False),
        ("1320,120,", False),
        ("1320,0,", False),
        ("01:00 +1d,03:00 +1d,", False),
        (",02:00 +1d,", False),
        (",,", False),
    ],
)
def test_clock_times_are_daily_and_stay_so_through_an_export(cells, is_daily):
    problem = with_times(cells).problem
    assert problem.site("A").is_daily == is_daily
    assert exported(problem).problem.sites == problem.sites
    assert exported(problem, encoding="utf-8").problem.sites == problem.sites


def test_a_mixture_of_clock_times_and_minutes_is_absolute_and_noticed():
    draft = with_times("09:00,17:00,30")
    assert not draft.problem.site("A").is_daily
    assert "row 3: Clock times are mixed with plain minutes" in said(draft)


def test_a_benchmarks_times_are_absolute():
    problem = draft_of(SOLOMON, "T.txt").problem
    assert [(site.close_min, site.is_daily) for site in problem.sites] == [
        (1236, False),
        (967, False),
    ]
    assert exported(problem).problem.sites == problem.sites


def test_a_typed_time_makes_its_row_daily_and_another_edit_does_not():
    for draft, row in (with_times("60,120,"), 3), (exported(with_times("60,120,").problem), 2):
        typed, other = (replace(draft, edits={row: {name: 30.0}}) for name in ("close", "demand"))
        site = typed.problem.site("A")
        assert (site.open_min, site.close_min, site.is_daily) == (60, 1470, True)
        assert not other.problem.site("A").is_daily


def test_an_export_keeps_a_daily_window_that_was_given_for_tomorrow():
    problem = square(A={"open_min": 1500, "close_min": 1600, "is_daily": True})
    assert exported(problem).problem.sites == problem.sites


def test_a_typed_curfew_is_daily_and_an_exported_one_stays_as_it_was():
    def is_daily(draft):
        return draft.problem.rules.security.is_curfew_daily

    typed = with_curfew(with_times(",,"), 180)
    absolute = exported(square(rules=Rules(security=Security(curfew_min=180))))
    assert [is_daily(d) for d in (typed, exported(typed.problem), absolute)] == [True, True, False]
    assert is_daily(with_curfew(absolute, 200))
    assert not is_daily(with_curfew(exported(typed.problem), 1620))  # 03:00 +1d


@pytest.mark.parametrize(
    ("cells", "window"),
    [
        ("22:00,01:00,02:00", (1500, 1560)),
        ("22:00,23:00,01:00", (1380, 1500)),
        ("22:00,01:00,", (1500, 1620)),
        ("12:00,11:00,14:00", (660, 840)),
        ("12:00,11:00,", (660, 780)),
        ("1320,60,120", (60, 120)),
    ],
)
def test_a_shift_with_no_end_has_its_break_in_the_night_to_come(cells, window):
    text = f"count,break_min,start,break_from,break_until\n1,30,{cells}"
    (van,), _ = read_fleet(Source("fleet.csv", text.encode()), ReadOptions())
    assert van.break_window == window


def test_depots_and_branches_have_stocks_through_an_edit_and_an_export():
    draft = draft_of(STOCKS)
    assert [site.stock for site in draft.problem.sites] == [100, None, 0, None]
    problem = replace(draft, edits={2: {"stock": None}, 3: {"stock": 8.0}}).problem
    assert [site.stock for site in exported(problem).problem.sites] == [None, 8, 0, None]


def test_a_place_with_nothing_to_give_is_noticed_where_that_may_surprise():
    def notices(**rules):
        return [n.cause for n in replace(draft_of(STOCKS), rules=Rules(**rules)).problem_notices]

    assert notices() == []
    assert notices(reload=True) == [
        "A branch that orders cash and lists no stock has none to give: Branch K."
    ]
    assert "A depot with a stock of 0" in said(draft_of(STOCKS.replace(",100", ",0")))
