"""The rules from a planner's files to the crews' sheets."""

import io
from dataclasses import replace
from itertools import combinations

import openpyxl
import pytest

from engine import Denomination, Rules, Security
from engine.editing import moves
from engine.editing.roster import InsertionPlace, VisitRef
from engine.model.evaluator.past_arrivals import arrivals_in
from engine.outputs.cash_chart import cash_chart
from engine.outputs.palette import SHADES
from engine.outputs.report.document import Report
from engine.outputs.scene import scene_of_plan, shaded_by_cash
from engine.outputs.workbook import plan_workbook
from engine.store.weeks import SavedWeek
from engine.studies.scenarios import scenarios_of
from engine.week.model import WeekTerms
from engine.week.planning import plan_week, prepare
from tests.support.command_line import QUICK
from tests.support.editing import from_table, planned
from tests.support.square import AWKWARD_NAMES, outcome, square

GUARDED = (
    'id,kind,x,y,demand,Required keys\nD,depot,0,0,,\nA,atm,30,0,4,"K1; armed"\nB,atm,0,40,3,-'
)
FLEET = 'name,cost_per_km,Insured value,Keys\nVan,1,3,\nSafe,5,4,"k1,Armed"'


def test_keys_and_insured_limits_come_from_the_tables(cashroute):
    files = {"guarded_csv": GUARDED, "fleet_csv": FLEET}
    result = cashroute("solve", "guarded.csv", "--fleet", "fleet.csv", "--json", *QUICK, **files)
    served = {route["vehicle_type"]: route["visits"][1]["id"] for route in result.json["routes"]}
    assert (result.status, served) == (0, {"Safe": "A", "Van": "B"})


def test_the_flags_bind_a_solve_and_a_check_and_travel_with_the_plan(cashroute):
    solved = cashroute("solve", "sites.csv", "--risk-limit", 560, "--out", "day.cashroute", *QUICK)
    assert "Exposure: 560" in solved.out
    assert cashroute("check", "day.cashroute", "day.cashroute").status == 0
    tighter = cashroute("check", "day.cashroute", "day.cashroute", "--risk-limit", 559, "--json")
    assert [fault["rule"] for fault in tighter.json["violations"]] == ["exposure"]
    hopeless = cashroute("solve", "sites.csv", "--insured-limit", 2, *QUICK)
    assert hopeless.status == 1
    assert "ATM A and ATM B within the insured limit. Insure a van for 4." in hopeless.err


def test_recent_plans_move_the_next_days_arrivals(cashroute):
    days = []
    for day in range(4):
        recent = ["--recent", *(f"{past}.json" for past in range(day))] * bool(day)
        flags = "--arrival-gap", 45, *recent, "--out", f"{day}.json", "--json"
        (route,) = cashroute("solve", "sites.csv", *flags, *QUICK).json["routes"]
        days.append({visit["id"]: visit["start"] for visit in route["visits"][1:-1]})
    assert all(abs(a[atm] - b[atm]) >= 45 for a, b in combinations(days, 2) for atm in "ABC")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--walk-min", "3"], "needs --pavement-limit"),
        (["--recent", "sites.csv"], "need --arrival-gap"),
        (["--recent", "bare.json", "--arrival-gap", "9"], 'bare.json: Each visit needs an "id"'),
        (["--denomination", "200"], "is not like 200:60"),
        (["--denomination", "200:1", "--slots", "0"], "1 to 10 cassettes"),
        (["--curfew", "late"], "is not a time"),
    ],
)
def test_a_flag_that_would_do_nothing_is_refused(cashroute, flags, cause):
    result = cashroute("solve", "sites.csv", *flags, bare_json='{"routes": [{"visits": ["A"]}]}')
    assert (result.status, cause in result.err) == (2, True)


def test_each_day_of_a_week_keeps_away_from_those_before_and_is_saved_so():
    rows = (f"{atm},atm,{x},0,5,2026-03-0{day}" for atm, x in ("A9", "B5") for day in range(2, 7))
    table = "\n".join(["id,kind,x,y,demand,date", "D,depot,0,0,,", *rows])
    draft = replace(from_table(table).draft, rules=Rules(security=Security(arrival_gap_min=30)))
    terms = WeekTerms(method="switch", daily_interest=0.1, fuel_price=0.01, seconds=2)
    week = plan_week(prepare(draft, terms, None), terms)
    times = [arrivals_in(day.evaluation)["A"][0] for day in week.days]
    assert all(abs(times[a] - times[b]) >= 30 for a, b in combinations(range(5), 2) if b - a <= 3)
    assert "without that rule" in week.notes[-1]
    (saved := SavedWeek(week)).save(week)
    assert SavedWeek.reopen(saved.saved_as.id).week.days[-1].problem.memories


def test_an_edit_that_breaks_a_rule_is_warned_of():
    state = planned(square(rules=Rules(security=Security(risk_limit=560))), "DACBD")
    edit = moves.move(state, VisitRef("A", "Van 1", 1), InsertionPlace("Van 1", 4))
    (fault,) = edit.state.evaluation.violations
    assert fault.message == "Van 1 has an exposure of 860 cash·km, and the limit is 560."


def test_scenarios_vary_the_limits():
    draft = planned(square(), "DACBD").draft
    variants = scenarios_of(draft, {"Exposure limit": ["300"], "Insured value": ["5", "off"]})
    limits = [
        (each.problem.rules.security.risk_limit, each.problem.fleet[0].insured_limit)
        for each in variants.values()
    ]
    assert limits[1:] == [(300, 5), (300, float("inf"))]


def test_the_limit_is_drawn_and_the_legs_are_shaded():
    result = outcome(square({"insured_limit": 12}), "DACBD")
    (line,) = cash_chart(result, None, 200).layout.shapes
    assert (line.y0, line.label.text) == (12, "Van: insured for 12")
    (path,) = shaded_by_cash(scene_of_plan(result), result).paths
    assert [SHADES.index(shade) for shade in path.shades] == [5, 3, 2, 0]  # 9, 5, 3 and 0


@pytest.mark.parametrize("key", AWKWARD_NAMES[2::2])
def test_the_crew_the_vault_and_the_manager_are_told(key):
    security = Security(
        pavement_limit=2,
        curfew_min=600,
        denominations=(Denomination(1, 1, 3),),
        arrival_gap_min=20,
        past_arrivals={"A": (30,)},
    )
    van = {"has": (key,), "insured_limit": 9}
    state = planned(square(van, Rules(security=security), A={"requires": (key,)}), "DACBD")
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(state.evaluation)))
    assert book.sheetnames == ["Summary", "Cash ledger", "Vault order", "Arrivals", "Van 1"]
    assert list(book["Vault order"].values)[-1][3:] == ("Total", 4, 9, 9)
    crew = [cell.value for row in book["Van 1"] for cell in row if cell.data_type == "s"]
    assert {key, "2 walks. 4 × 1"} <= set(crew)
    assert any(line.startswith(f"Take {key}. Insured for 9 on board.") for line in crew)
    report = Report("Day", state).html().decode()
    assert "1 of 1 arrival are at least 20 minutes" in report
    assert "Work at every stop ends by 10:00." in report
    assert "<script>" not in report
