"""Small synthetic days whose right plan is known, solved through the command line."""

from pathlib import Path

import pytest

from engine.base.wording import clock
from tests.support.command_line import cashroute  # noqa: F401

CASES = Path(__file__).with_name("cases")
ONE_VAN = "--capacity 100 --vehicles 1 --reload"
TWO_VANS = "--capacity 100 --vehicles 2 --split"
FLEET = "sites.csv --fleet fleet.csv"
ROADS = "--fleet fleet.csv --roads km.csv --roads-unit km"


@pytest.fixture
def run(cashroute):  # noqa: F811
    def run(case, command):
        words = [CASES / case / w if w.endswith((".csv", ".json")) else w for w in command.split()]
        quick = ["--workers", 1, "--param", "iterations=5000"] if words[0] == "solve" else []
        outcome = cashroute(*words, *quick, "--json")
        assert outcome.status == (0 if outcome.json["feasible"] else 1)
        return outcome.json

    return run


@pytest.fixture
def solved(run):
    def solved(case, arguments):
        plan = run(case, f"solve {arguments}")
        assert plan["violations"] == []
        return plan

    return solved


def ids(plan):
    return sorted(" ".join(visit["id"] for visit in route["visits"]) for route in plan["routes"])


def times(route):
    return ", ".join(f"{visit['id']} {clock(visit['start'] % 1440)}" for visit in route["visits"])


def break_of(route):
    return route["break"] and f"{clock(route['break']['start'])}-{clock(route['break']['end'])}"


@pytest.mark.parametrize(
    ("case", "arguments", "km", "vans"),
    [
        ("branch-serves-itself", f"sites.csv {ONE_VAN}", 300, 1),
        ("branch-serves-itself", f"passed-on.csv {ONE_VAN}", 202, 1),
        ("branch-stock-ignored", f"sites.csv {ONE_VAN}", 200, 1),
        ("depot-stock-ignored", "sites.csv --capacity 100", 80, 2),
        ("pickup-left-at-branch", f"sites.csv {ONE_VAN}", 198, 1),
        ("pickup-left-at-branch", f"two-atms.csv {ONE_VAN}", 200, 1),
        ("pickup-above-capacity", f"sites.csv {TWO_VANS}", 40, 2),
        ("pickup-above-capacity", f"sites.csv {ONE_VAN} --split", 40, 1),
        ("pickup-above-capacity", "bags.csv --fleet bag-vans.csv --split", 60, 3),
        ("oversize-under-a-limit", f"sites.csv {TWO_VANS} --risk-limit 800", 40, 2),
        ("oversize-under-a-limit", f"{FLEET} --split --curfew 09:00 --pavement-limit 10", 40, 2),
        ("oversize-under-a-limit", "keys.csv --fleet keyed.csv", 40, 2),
        ("oversize-takes-the-dear-truck", FLEET, 200, 2),
        ("oversize-takes-the-dear-truck", f"{FLEET} --split", 200, 2),
        ("one-way-loop", f"sites.csv {ROADS}", 30, 1),
        ("night-open-all-day", "atms.csv --fleet fleet.csv", 80, 1),
    ],
)
def test_every_stop_is_served_at_the_right_cost(solved, case, arguments, km, vans):
    plan = solved(case, arguments)
    assert plan["unserved"] == []
    assert (plan["distance"], plan["cost"], len(plan["routes"])) == (km, km, vans)


def test_a_branch_with_enough_stock_gives_it(cashroute):  # noqa: F811
    sites = (CASES / "branch-stock-ignored" / "sites.csv").read_text().replace(",30", ",100")
    words = f"solve sites.csv {ONE_VAN} --param iterations=5000 --json".split()
    assert cashroute(*words, sites_csv=sites).json["distance"] == 102


@pytest.mark.parametrize(
    ("sites", "visits"),
    [
        (
            "sites.csv",
            '{"id":"B","quantity":100},{"id":"B","reload":true},' * 2 + '{"id":"B","quantity":100}',
        ),
        ("passed-on.csv", '"B",{"id":"B","reload":true},"A"'),
    ],
)
def test_a_branch_that_hands_its_own_order_back_breaks_a_rule(cashroute, sites, visits):  # noqa: F811
    plan = f'{{"routes":[{{"vehicle":"Van 1","vehicle_type":"Van","visits":["D",{visits},"D"]}}]}}'
    words = [CASES / "branch-serves-itself" / sites, "plan.json", *ONE_VAN.split(), "--json"]
    outcome = cashroute("check", *words, plan_json=plan)
    assert outcome.status == 1
    assert {fault["rule"] for fault in outcome.json["violations"]} == {"stock"}


@pytest.mark.parametrize(
    "arguments", [f"sites.csv {ONE_VAN}", "two-depots.csv --fleet fleet.csv --reload"]
)
def test_a_van_drives_out_empty_and_loads_near_the_stop(solved, arguments):
    plan = solved("first-load-at-branch", f"{arguments} --risk-limit 500")
    assert (ids(plan), plan["distance"], plan["exposure"]) == (["D B A D"], 104, 200)


@pytest.mark.parametrize(
    ("case", "arguments"),
    [
        ("first-load-at-branch", f"sites.csv by-branch.json {ONE_VAN} --risk-limit 500"),
        ("one-way-loop", f"sites.csv loop.json {ROADS}"),
        ("oversize-takes-the-dear-truck", "sites.csv small-vans.json --fleet fleet.csv"),
        ("oversize-under-a-limit", f"sites.csv halves.json {TWO_VANS} --risk-limit 800"),
    ],
)
def test_check_accepts_the_right_plan(run, case, arguments):
    assert run(case, f"check {arguments}")["feasible"]


@pytest.mark.parametrize(
    ("case", "fleet", "schedule", "pause"),
    [
        ("break-on-leaving", "fleet", "D 10:40, A 11:00, B 15:00, D 18:50", "14:10-14:40"),
        ("long-day-without-break", "fleet", "D 11:30, A 12:00, B 16:00, D 20:00", "15:00-15:30"),
        ("long-day-without-break", "no-start", "D 11:30, A 12:00, B 16:00, D 20:00", "15:00-15:30"),
        ("break-with-cash-on-board", "fleet", "D 08:00, A 09:30, B 12:00, D 14:40", "12:30-13:00"),
        ("short-day-charged-a-break", "fleet", "D 10:40, A 11:00, D 11:30", None),
        ("short-day-charged-a-break", "one-hour", "D 10:40, A 11:00, D 11:30", None),
    ],
)
def test_the_break_belongs_to_the_crews_day(solved, case, fleet, schedule, pause):
    (route,) = solved(case, f"sites.csv --fleet {fleet}.csv")["routes"]
    assert (times(route), break_of(route)) == (schedule, pause)


def test_a_short_day_is_not_charged_for_a_break(solved):
    assert solved("short-day-charged-a-break", FLEET)["cost"] == 90


@pytest.mark.parametrize(
    ("case", "arguments", "schedule"),
    [
        ("night-open-all-day", FLEET, "D 22:20, A 22:30, D 22:50"),
        ("night-shift-without-end", FLEET, "D 00:50, A 01:00, D 01:20"),
        ("night-shift-without-end", "night-depot.csv --vehicles 1", "D 00:50, A 01:00, D 01:20"),
        ("release-after-midnight", FLEET, "D 01:00, A 01:10, D 01:20"),
        ("day-and-night-fleets", "evening.csv --fleet fleet.csv", "D 08:00, A 08:10, D 08:30"),
    ],
)
def test_a_van_meets_the_turn_that_falls_in_its_shift(solved, case, arguments, schedule):
    assert list(map(times, solved(case, arguments)["routes"])) == [schedule]


@pytest.mark.parametrize(
    ("case", "arguments", "km", "starts", "unserved"),
    [
        ("day-and-night-fleets", FLEET, 40, {"Day": "08:10", "Night": "05:00"}, []),
        (
            "curfew-after-midnight",
            f"{FLEET} --curfew 03:00",
            60,
            {"Day": "09:00", "Night": "23:00"},
            [],
        ),
        (
            "curfew-after-midnight",
            "sites.csv --fleet no-end.csv --curfew 03:00",
            40,
            {"Night": "23:00"},
            ["A"],
        ),
    ],
)
def test_day_and_night_vans_work_side_by_side(solved, case, arguments, km, starts, unserved):
    plan = solved(case, arguments)
    assert plan["distance"] == km
    assert [stop["id"] for stop in plan["unserved"]] == unserved
    routes = plan["routes"]
    assert {r["vehicle_type"]: clock(r["visits"][1]["start"] % 1440) for r in routes} == starts


@pytest.mark.parametrize(
    ("case", "arguments", "routes", "km", "exposure"),
    [
        ("big-drop-last", "sites.csv", ["D A B C D"], 40, 11_500),
        ("big-drop-last", "pickups.csv", ["D A B C D"], 40, 11_500),
        ("one-building-twice", "sites.csv", ["D A2 A3 A1 D", "D A3 A2 A1 D"], 40, 20_000),
        ("wait-after-pickup", FLEET, ["D A B P D"], 60, 18_400),
        (
            "loaded-wait-at-kerb",
            "sites.csv --capacity 1000 --vehicles 1 --reload",
            ["D A D B D"],
            40,
            9_000,
        ),
    ],
)
def test_of_two_plans_at_one_cost_the_safer_wins(solved, case, arguments, routes, km, exposure):
    plan = solved(case, arguments)
    assert ids(plan) in [[route] for route in routes]
    assert (plan["distance"], plan["exposure"]) == (km, exposure)


def test_a_van_waits_at_the_depot_before_it_loads(run):
    command = "check sites.csv two-trips.json --capacity 1000 --vehicles 1 --reload"
    (route,) = run("loaded-wait-at-kerb", command)["routes"]
    assert "D 14:50, B 15:00" in times(route)
