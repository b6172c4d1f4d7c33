"""`--register` on the command line."""

from pathlib import Path

import pytest

from engine.base.folders import SAMPLES
from engine.intake.register.model import Outage
from engine.outputs.register_workbook import register_workbook
from engine.store import plan_list, registers
from tests.support.command_line import QUICK
from tests.support.registers import FLEET, NETWORK, TUESDAY, register

ORDERS = "id,amount\n7,300\na4,300\n"


@pytest.fixture(autouse=True)
def _files(cashroute):
    network = register().with_outage(Outage("Van 1", TUESDAY, TUESDAY, is_van=True))
    Path("register.xlsx").write_bytes(register_workbook(network))
    for name, text in (("network.csv", NETWORK), ("fleet.csv", FLEET), ("orders.csv", ORDERS)):
        Path(name).write_text(text, encoding="utf-8")


def stops(plan):
    return sorted([v["id"] for v in route["visits"][1:-1]] for route in plan["routes"])


@pytest.mark.parametrize("network", [["register.xlsx"], ["network.csv", "--fleet", "fleet.csv"]])
def test_orders_are_planned_with_the_registers_limits_and_then_checked(cashroute, network):
    flags = ("--register", *network, "--date", "2099-01-05")
    solved = cashroute("solve", "orders.csv", *flags, *QUICK, "--json", "--out", "plan.json")
    assert (solved.status, stops(solved.json), solved.json["date"]) == (
        0,
        [["007"], ["A4"]],
        "2099-01-05",
    )
    assert solved.json["orders"]["matched"] == {"lines": 2, "total": 600}
    assert cashroute("check", "orders.csv", "plan.json", *flags).status == 0
    assert cashroute("check", "orders.csv", "plan.json", *flags, "--insured-limit", 200).status == 1
    assert plan_list.entries() == []


def test_an_unknown_id_is_unserved_and_fails_the_script(cashroute):
    outcome = cashroute(
        "solve", "typo.csv", "--register", "register.xlsx", *QUICK, typo_csv=ORDERS + "IST3,5\n"
    )
    assert outcome.status == 1
    assert "typo.csv: 3 orders for 605; 2 matched, 1 unknown." in outcome.out
    assert 'Unserved: IST3. "IST3" is not in the register. The nearest: IST-3.' in outcome.out


def test_a_saved_register_is_named_and_remembers_the_plan(cashroute):
    registers.create(register(), "Made")
    starts = []
    for day in ("2099-01-05", "2099-01-06"):
        flags = ("--register", "network", "--date", day, "--arrival-gap", 30, *QUICK, "--json")
        plan = cashroute("solve", "one.csv", *flags, one_csv="id,amount\n7,30\n").json
        starts.append(plan["routes"][0]["visits"][1]["start"])
    assert starts == [490, 520]
    assert [entry.name for entry in plan_list.entries()] == [
        "network, 2099-01-06",
        "network, 2099-01-05",
    ]
    assert 'The saved ones are "network"' in cashroute("solve", "one.csv", "--register", "net").err


def test_the_register_is_never_overwritten(cashroute):
    outcome = cashroute(
        "solve", "orders.csv", "--register", "register.xlsx", "--out", "register.xlsx"
    )
    assert (outcome.status, "would overwrite this input" in outcome.err) == (2, True)


@pytest.mark.slow
def test_a_batch_plans_a_folder_of_days(cashroute):
    flags = ("--register", SAMPLES / "istanbul_register.xlsx", "--out", "plans", *QUICK, "--json")
    rows = cashroute("batch", SAMPLES / "orders", *flags).json["problems"]
    assert [row["unserved"] for row in rows] == [0, 2, 0, 0, 0]
    assert rows[0]["problem"] == "istanbul_2027-01-04, 2027-01-04"


def test_a_week_of_dated_orders_does_without_a_van_on_its_day_out(cashroute):
    rows = [
        f"{site},400,{day}" for day in ("2099-01-05", "2099-01-06") for site in ("7", "12", "A4")
    ]
    dated = "\n".join(["id,amount,date", *rows])
    week = cashroute(
        "week", "week.csv", "--register", "register.xlsx", "--seconds", 1, "--json", week_csv=dated
    )
    assert [len(day["plan"]["routes"]) for day in week.json["days"]] == [3, 2]
    assert week.status == 1


def test_a_week_is_planned_from_a_file_of_balances(cashroute):
    history = "id,date,amount\n" + "".join(f"007,2098-12-{day:02},50\n" for day in range(1, 32))
    flags = ("--register", "register.xlsx", "--history", "history.csv", "--seconds", 1, "--json")
    week = cashroute("week", "now.csv", *flags, now_csv="id,balance\n7,60\n", history_csv=history)
    assert (week.status, list(week.json["stocks"])) == (0, ["007"])
    assert "Out of service on some day, and so left out all week: Van 1." in week.json["warnings"]


def test_a_late_file_amends_the_saved_day(cashroute):
    registers.create(register(), "Made")
    flags = ("--register", "network", "--date", "2099-01-05", *QUICK, "--json")
    cashroute("solve", "orders.csv", *flags)
    plan = cashroute("solve", "late.csv", *flags, late_csv="id,amount\n12,50\nA4,0\n").json
    assert (stops(plan)[0] in (["007", "012"], ["012", "007"]), len(plan_list.entries())) == (
        True,
        1,
    )


def test_any_site_of_the_register_can_be_the_depot(cashroute):
    flags = ("--register", "register.xlsx", "--depot", "b1", *QUICK, "--json")
    routes = cashroute("solve", "orders.csv", *flags).json["routes"]
    assert {route["visits"][0]["id"] for route in routes} == {"B1"}
