"""What the command line makes of a fleet, and what it says that it understood."""

import pytest

THREE = "id,kind,x,y,demand\nD,depot,0,0,0\nA,atm,10,0,8\nB,atm,0,10,8\nC,atm,-10,0,8\n"


def solve(cashroute, sites, fleet):
    words = ("solve", "s.csv", "--fleet", "f.csv", "--workers", 1, "--json", "--method", "savings")
    return cashroute(*words, s_csv=sites, f_csv=fleet)


@pytest.mark.parametrize(
    ("fleet", "names"),
    [
        ("Vehicle,Capacity\nVan 1,8\nVan 2,8", ["Van 1", "Van 2"]),
        ("name,capacity\nVan 07,8\nVan 12,8", ["Van 07", "Van 12"]),
        ("Plate,Number,Capacity\nZZ 001,101,8\nZZ 002,102,8", ["ZZ 001", "ZZ 002"]),
        ("Plaka No,Kapasite\n34 ZZ 001,8\n34 ZZ 002,8", ["34 ZZ 001", "34 ZZ 002"]),
        ("Araç Plakası,Kapasite\n06 AB 123,8\n06 AB 124,8", ["06 AB 123", "06 AB 124"]),
    ],
)
def test_a_list_of_two_vans_sends_out_two(cashroute, fleet, names):
    outcome = solve(cashroute, THREE, fleet)
    plan = outcome.json
    assert sorted(route["vehicle"] for route in plan["routes"]) == names
    assert (outcome.status, plan["cost"], len(plan["unserved"])) == (1, 40, 1)


def test_a_van_in_the_workshop_stays_in(cashroute):
    fleet = "Plaka,Kapasite,Sabit maliyet,Durum\n34 ZZ 001,20,100,Aktif\n34 ZZ 002,20,50,Bakımda"
    plan = solve(cashroute, "id,kind,x,y,Tutar\nD,depot,0,0,0\nA,atm,10,0,5", fleet).json
    assert ([route["vehicle"] for route in plan["routes"]], plan["cost"]) == (["34 ZZ 001"], 120)
    assert "34 ZZ 002 (Bakımda)" in plan["warnings"][0]


def test_a_capacity_in_the_demands_unit_limits_it(cashroute):
    sites = "id,kind,x,y,Demand (kg)\nD,depot,0,0,0\nA,atm,0,3,600\nB,atm,4,3,600"
    plan = solve(cashroute, sites, "name,count,Capacity kg\nVan,2,1000").json
    assert (len(plan["routes"]), plan["cost"], plan["warnings"]) == (2, 16, [])


def test_one_line_says_what_was_understood(cashroute):
    start = "sites: 3 stops, 1 depot (3 ATMs). The demand is 9, from 2 to 4 each; "
    end = "all within 50 km of the depot.\n"
    assert cashroute("read", "sites.csv", "--json").err == start + end
    solved = cashroute(
        "solve", "sites.csv", "--vehicles", 2, "--capacity", 6, "--method", "savings"
    )
    assert solved.err == f"{start}2 vans, and the fleet holds 12; {end}"


def test_the_line_needs_no_depot_or_day(cashroute):
    sites = "id,kind,x,y,demand,date\nA,atm,1,0,4,2026-03-02\nB,branch,2,0,4,2026-03-03"
    assert cashroute("read", "s.csv", s_csv=sites).err == (
        "s: 2 stops, 0 depots (1 ATM, 1 branch), over 2 dates. The demand is 8, 4 each.\n"
    )


def test_many_faults_fold_behind_a_grave_notice_and_json_keeps_each(cashroute):
    sites = THREE + "".join(f"F{n},atm,1,{n},bad{n}x\n" for n in range(60))
    outcome = solve(cashroute, sites, "Plate,Capacity,Status\nZ 1,30,Active\nZ 2,30,Sold")
    notices = [line for line in outcome.err.splitlines() if line.startswith("Notice")]
    assert len(notices) == 2
    assert ("Z 2 (Sold)" in notices[0], "60 rows have faults" in notices[1]) == (True, True)
    assert sum('"bad' in warning for warning in outcome.json["warnings"]) == 60
