import json
from importlib.metadata import version

import openpyxl
import pytest

from engine.intake.samples import thesis_samples
from tests.support.command_line import QUICK
from tests.support.geocoder import stand_in_geocoder
from tests.support.outside import location_file, shared


@pytest.mark.slow
@pytest.mark.parametrize("method", ["best", "pyvrp"])
@pytest.mark.parametrize(
    ("name", "flags", "optimum"),
    [("cvrp/A-n32-k5.vrp", [], 784), ("vrptw/C101.txt", ["--rounding", "trunc1"], 827.3)],
)
def test_public_optima_are_found(cashroute, method, name, flags, optimum):
    budget = f"iterations={200_000 if method == 'best' else 2000}"
    result = cashroute(
        "solve", shared(f"public/{name}"), *flags, "--method", method, "--param", budget, "--json"
    )
    assert (result.status, result.json["cost"], result.json["feasible"]) == (0, optimum, True)


def test_the_ankara_file_is_planned_and_checked(cashroute):
    problem = (location_file("ankara"), "--depot", "39.92,32.85", "--capacity", 30, "--vehicles", 4)
    solved = cashroute("solve", *problem, *QUICK, "--out", "plan.json", "--json")
    served = [visit["id"] for route in solved.json["routes"] for visit in route["visits"][1:-1]]
    assert (solved.status, sorted(served, key=int)) == (0, [str(n) for n in range(110)])
    assert "each stop counts as one unit" in solved.err
    assert (
        cashroute("check", problem[0], "plan.json", *problem[1:], "--json").json.items()
        <= solved.json.items()
    )


def test_the_json_has_the_documented_shape(cashroute):
    plan = {
        "routes": [{"vehicle": "V", "vehicle_type": "Van", "visits": [{"id": i} for i in "DACD"]}]
    }
    result = cashroute(
        "check", "sites.csv", "p.json", "--capacity", 5, "--json", p_json=json.dumps(plan)
    )
    document = result.json
    assert (result.status, document["feasible"], document["lower_bound"]) == (1, False, None)
    assert (document["cost"], document["distance"]) == (120, 120)
    visits = [(v["id"], v["quantity"], v["start"]) for v in document["routes"][0]["visits"]]
    assert visits == [("D", 0, 0), ("A", 4, 30), ("C", 2, 70), ("D", 0, 120)]
    assert [stop["id"] for stop in document["unserved"]] == ["B"]
    assert [(v["rule"], v["vehicle"], v["id"]) for v in document["violations"]] == [
        ("capacity", "V", "D")
    ]


def test_a_short_fleet_gives_status_1_and_still_a_workbook(cashroute):
    result = cashroute(
        "solve", "sites.csv", "--capacity", 5, "--vehicles", 1, *QUICK, "--out", "p.xlsx"
    )
    assert result.status == 1
    assert "Unserved: ATM A. The fleet is full" in result.out
    assert openpyxl.load_workbook("p.xlsx").sheetnames == ["Summary", "Cash ledger", "Van 1"]


def test_a_southern_depot_is_not_taken_for_a_flag(cashroute):
    result = cashroute(
        "solve",
        "s.csv",
        "--depot",
        "-34.6,-58.4",
        "--detour",
        1,
        *QUICK,
        "--json",
        s_csv="lat,lon\n-34.7,-58.4",
    )
    assert result.json["distance"] == pytest.approx(2 * 11.12, abs=0.01)


def test_read_lists_the_sites_and_the_rows_set_aside(cashroute):
    result = cashroute(
        "read", "s.csv", "--json", s_csv="Kod;Enlem;Boylam;Tutar\n007;41,05;29,01;5\n8;x;29;1"
    )
    (site,) = result.json["sites"]
    assert (result.status, site["id"], site["lat"], site["demand"]) == (0, "007", 41.05, 5)
    assert result.json["warnings"] == [
        's.csv, row 3, column "Enlem": "x" is not a coordinate. The row is set aside.'
    ]


def test_a_question_comes_with_the_flags_that_answer_it(cashroute):
    asked = cashroute("read", "s.csv", s_csv="lat;lon;Tutar\n41.05;29.01;250.000")
    assert asked.status == 2
    assert "250.000 is 250000: --decimal Tutar=," in asked.err
    assert (
        cashroute("read", "s.csv", "--decimal", "Tutar=,", "--json").json["sites"][0]["demand"]
        == 250e3
    )


def test_a_rough_match_is_used_only_when_it_is_accepted(cashroute, monkeypatch):
    with stand_in_geocoder({"Moda": (40.98, 29.03, 20, 0.02)}) as (url, _):
        monkeypatch.setattr("engine.base.settings.OPENSTREETMAP_GEOCODER", url)
        words = ("read", "s.csv", "--geocoder", url, "--json", "--geocode")
        first = cashroute(*words, s_csv="id,address\nA,Moda\nB,Moda")
        assert first.err.index("will leave the bank") < first.err.index("(only a district")
        assert (first.status, "--accept-rough 2,3" in first.err) == (2, True)
        for rows, ids in (("3", ["B"]), ("all", ["A", "B"])):
            sites = cashroute(*words, "--accept-rough", rows).json["sites"]
            assert [site["id"] for site in sites] == ids


def test_addresses_are_geocoded_only_on_request(cashroute):
    with stand_in_geocoder({"Main St": (41.0, 29.0)}) as (url, queries):
        words = ("read", "s.csv", "--geocoder", url, "--json")
        assert "--geocode looks them up" in cashroute(*words, s_csv="address\nMain St").err
        assert queries == []
        assert cashroute(*words, "--geocode").json["sites"][0]["lon"] == 29


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "gone.csv"], "gone.csv: The file cannot be opened"),
        (["solve", "bare.csv"], "--depot LAT,LON"),
        (["solve", "bare.csv", "--depot", "nobody"], 'No site "nobody"'),
        (["solve", "sites.csv", "--method", "magic"], 'no method "magic"'),
        (["solve", "sites.csv", "--param", "speed=2"], 'no parameter "speed"'),
        (["solve", "sites.csv", "--param", "iterations=1.5"], "must be a whole number"),
        (["solve", "sites.csv", "--seconds", "nan"], "not a number of 0 or more"),
        (["solve", "sites.csv", "--fleet", "sites.csv"], "Use --fleet-column HEADER=NAME"),
        (["solve", "sites.csv", "--vehicles", "-1"], "a negative count"),
        (["solve", "sites.csv", "--out", "plan.doc"], "must end in .pdf, .xlsx"),
        (["solve", "sites.csv", "--out", "sites.csv"], "would overwrite this input"),
        (["solve", "sites.csv", "--capacity", "250.000"], "is ambiguous"),
        (["solve", "sites.csv", "--lock", "Van 1"], "--lock needs --from"),
        (["solve", "sites.csv", "--method", "pyvrp", "--split"], "cannot honour split deliveries"),
        (["solve", "sites.csv", "--fleet", "sites.csv", "--capacity", "5"], "either a fleet"),
        (["read", "sites.csv", "--column", "Tutar=demand"], 'no column "Tutar"'),
        (["read", "sites.csv", "--column", "demand=cash"], '"cash" is not a column of sites'),
        (["read", "sites.csv", "--crs", "EPSG:0"], "not a known coordinate system"),
        (["check", "sites.csv", "sites.csv"], "not a plan's JSON"),
    ],
)
def test_refused_input_gives_status_2_and_the_cause(cashroute, words, message):
    result = cashroute(*words, "--json", bare_csv="x,y\n1,1")
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_a_locked_route_survives_a_new_solve(cashroute):
    plan = {
        "routes": [{"vehicle": "V", "vehicle_type": "Van", "visits": [{"id": i} for i in "DABD"]}]
    }
    words = ("solve", "sites.csv", "--from", "p.json", *QUICK, "--workers", 1, "--json")
    assert cashroute(*words, p_json=json.dumps(plan)).json["cost"] == 140
    kept = cashroute(*words, "--lock", "V").json["routes"][0]
    assert (kept["vehicle"], [visit["id"] for visit in kept["visits"]]) == ("V", list("DABD"))
    assert cashroute(*words, "--lock", "W").status == 2


def test_an_exported_plan_is_checked_and_solved_again_with_its_own_rules_and_locks(cashroute):
    routes = [{"vehicle": "V", "vehicle_type": "Van", "visits": list("DABD")}]
    first = ("solve", "sites.csv", "--capacity", 7, "--from", "p.json", "--lock", "V", *QUICK)
    cashroute(*first, "--out", "day.cashroute", p_json=json.dumps({"routes": routes}))
    assert cashroute("check", "day.cashroute", "day.cashroute", "--json").json["cost"] == 220

    again = cashroute("solve", "day.cashroute", *QUICK, "--json").json
    assert [[v["id"] for v in route["visits"]] for route in again["routes"]] == [
        [*"DABD"],
        [*"DCD"],
    ]
    routes[0]["visits"] = list("DACBD")
    edited = cashroute(
        "check", "day.cashroute", "p.json", "--json", p_json=json.dumps({"routes": routes})
    )
    assert (edited.status, [v["rule"] for v in edited.json["violations"]]) == (
        1,
        ["capacity", "lock"],
    )


def test_a_sweep_and_an_improver_report_their_stages(cashroute):
    dataset = thesis_samples()[0].sites_path
    words = ("solve", dataset, "--capacity", 100, "--method", "sard", "--seconds", 600)
    result = cashroute(*words, "--improve", "enhanced-2opt", "--json").json
    assert [(s["name"], round(s["cost"], 1)) for s in result["stages"]] == [
        ("SARD, root degree 11", 1363.1),
        ("Enhanced 2-opt", 1304.4),
    ]
    assert [trial["root_degree"] for trial in result["sweep"]] == list(range(1, 51))
    assert "SARD, root degree 11" in cashroute(*words).out
    assert cashroute(*words, "--param", "root_degree=11", "--json").json["sweep"] == []


def test_an_improver_works_on_a_saved_plan(cashroute):
    visits = [{"id": site} for site in "DABCD"]
    plan = json.dumps({"routes": [{"vehicle": "V", "vehicle_type": "Van", "visits": visits}]})
    words = ("solve", "sites.csv", "--method", "or-opt", "--from", "plan.json", "--json")
    result = cashroute(*words, plan_json=plan).json
    assert (result["cost"], result["routes"][0]["vehicle"]) == (140, "V")


def test_trend_takes_each_date_of_each_file_and_advises_on_another(cashroute):
    days = "id,kind,x,y,date\nD,depot,0,0,\nA,atm,30,0,2026-03-04\nB,atm,0,40,2026-03-05"
    words = ("trend", "sites.csv", "days.csv", "--for", "sites.csv")
    result = cashroute(*words, "--json", days_csv=days)
    found = [(each["name"], each["costs"]["SADF + 2-opt"]) for each in result.json["datasets"]]
    assert found == [("sites", 140), ("days, 2026-03-04", 60), ("days, 2026-03-05", 80)]
    assert (result.status, result.json["leave_one_out"]["right"]) == (0, 3)
    assert "Use SSA. It is best on 3 of the 3 datasets with 1–3 stops." in cashroute(*words).out
    refused = cashroute(*words, "--split")
    assert (refused.status, "cannot honour split" in refused.err) == (2, True)


def test_week_switches_a_schedule_and_writes_its_workbook(cashroute):
    days = "id,kind,x,y,demand,date\nD,depot,0,0,,\n"
    days += "A,atm,30,0,5,2026-03-02\nC,atm,30,40,100000,2026-03-03"
    words = ("week", "days.csv", "--method", "switch")
    result = cashroute(*words, "--json", "--out", "week.xlsx", days_csv=days)
    assert (result.status, result.json["total_cost"], result.json["baseline_cost"]) == (0, 140, 160)
    assert [(d["date"], d["plan"]["cost"]) for d in result.json["days"]] == [
        ("2026-03-02", 120),
        ("2026-03-03", 0),
    ]
    assert "2026-03-02" in openpyxl.load_workbook("week.xlsx").sheetnames
    assert "Moves: 1" in cashroute(*words).out
    for flags in (["--daily-interest", 0.01], ["--reject", "C=2026-03-03"], ["--closed", "Monday"]):
        assert cashroute(*words, *flags, "--json").json["moves"] == []
    assert cashroute("week", "sites.csv").status == 2
    assert "--days needs --history" in cashroute(*words, "--days", 2).err
    assert 'no visit of "Z"' in cashroute(*words, "--reject", "Z=2026-03-03").err


def test_forecast_and_week_from_a_history(cashroute):
    history = "date,A\n" + "".join(f"2026-02-{day:02d},1000\n" for day in range(1, 29))
    result = cashroute("forecast", "cash.csv", "--days", 3, "--json", cash_csv=history).json
    assert (result["forecast"], result["dates"][0]) == (
        {"A": pytest.approx([1000] * 3)},
        "2026-03-01",
    )
    assert "SMAPE) was 0.0%" in cashroute("forecast", "cash.csv").out
    atms = "id,kind,x,y,stock,max_stock\nD,depot,0,0,,\nA,atm,30,0,0,20000"
    words = ("week", "atms.csv", "--history", "cash.csv", "--seconds", 0.5, "--start", "2026-02-22")
    result = cashroute(*words, "--json", atms_csv=atms)
    assert (result.status, len(result.json["days"]), result.json["routing_cost"]) == (0, 7, 60)
    assert result.json["replay"]["plan"]["stock_outs"] == []
    assert "Every 3 days" in cashroute(*words).out


def test_roads_todays_routes_and_the_report(cashroute, tmp_path):
    files = {
        "legs_csv": "km,D,A,B,C\nD,0,1,9,9\nA,9,0,1,9\nB,9,9,0,1\nC,1,9,9,0",
        "today_csv": "id,vehicle,sequence\nA,V,3\nB,V,2\nC,V,1",
    }
    flags = ("--roads", "legs.csv", "--driven", "today.csv", "--out", "r.html", "--json", *QUICK)
    result = cashroute("solve", "sites.csv", *flags, **files).json
    assert (result["cost"], result["travel"]) == (4, "The matrix legs.csv")
    assert (result["saving"]["a_day"], result["saving"]["a_year"]) == (32, 8000)
    assert "<b>8,000.0 km</b>" in (tmp_path / "r.html").read_text(encoding="utf-8")
    refused = cashroute("solve", "sites.csv", "--roads", "legs.csv", "--rounding", "nearest")
    assert (refused.status, "not for roads" in refused.err) == (2, True)


def test_a_bound_comes_from_an_exact_method_or_on_request(cashroute):
    proved = cashroute(
        "solve", "sites.csv", "--capacity", "5", "--method", "milp", "--out", "p.json", "--json"
    ).json
    assert (proved["cost"], proved["lower_bound"], proved["optimal"]) == (180, 180, True)
    plain = cashroute("check", "sites.csv", "p.json", "--json").json
    assert (plain["lower_bound"], plain["optimal"]) == (None, False)
    assert "The lower bound is 140 km." in cashroute("check", "sites.csv", "p.json", "--bound").out


def test_the_version_is_that_of_the_installed_package(cashroute):
    assert cashroute("--version") == (0, f"cashroute {version('cashroute')}\n", "")


def test_check_prints_a_long_wait_and_a_ledger_that_tells_something(cashroute):
    sites = (
        "id,kind,x,y,demand,open,close,stock\nD,depot,0,0,,,,{}\n"
        "A,atm,10,0,10,08:00,08:30,\nB,atm,-10,0,900,15:00,16:00,"
    )
    plan = json.dumps({"routes": [{"vehicle": "V", "vehicle_type": "Van", "visits": ["A", "B"]}]})
    words = "check", "kerb.csv", "plan.json"
    wait = "V waits 6 h 10 min at ATM B from 08:50, with 900 on board."
    result = cashroute(*words, kerb_csv=sites.format(""), plan_json=plan)
    assert (result.status, f"Long wait: {wait}" in result.out) == (0, True)
    assert "Cash ledger" not in result.out
    assert cashroute(*words, "--json").json["warnings"] == [wait]

    lines = cashroute(*words, kerb_csv=sites.format(1000)).out.splitlines()
    assert lines[lines.index("Cash ledger") + 2].split()[2:] == ["Depot", "1,000", "910", "0"]
    read = cashroute("read", "kerb.csv", "--json").json["sites"]
    assert [(s["stock"], s["daily"]) for s in read] == [(1000, False), (None, True), (None, True)]


def test_a_curfew_given_as_a_flag_is_the_first_after_the_shift_starts(cashroute):
    words = "solve", "sites.csv", "--fleet", "night.csv", "--curfew", "03:00", *QUICK
    assert cashroute(*words, "--out", "n.cashroute", night_csv="count,start\n1,22:00").status == 0
    assert cashroute("check", "n.cashroute", "n.cashroute").status == 0
    assert cashroute("check", "n.cashroute", "n.cashroute", "--curfew", "23:00").status == 1
