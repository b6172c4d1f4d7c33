import csv
import io
import json

import pytest
from playwright.sync_api import expect

from tests.support.dashboard import CASHROUTE, server
from tests.support.file_formats import as_xlsx
from tests.support.outside import ROOT, location_file

FLEET = "name,count,capacity,start,end\nZırhlı,5,20000000,08:00,17:00\n"


@pytest.fixture
def command(tmp_path):
    return (*CASHROUTE[:-1], "--offline", "--data-dir", str(tmp_path / "own"), "--port")


def test_the_second_morning_takes_three_clicks(visit, command):
    network = location_file("ankara").read_text(encoding="utf-8")
    with server(command, ROOT) as url:
        planner = visit(f"{url}/data")
        planner.upload("ankara.csv", network)
        planner.sees("There is no depot")
        planner.map_frame("markers.length === 448").locator("#map_div").click(
            position={"x": 150, "y": 190}
        )
        planner.sees("110 stops, 1 depot")
        planner.open_tab("Fleet")
        planner.upload("fleet.csv", FLEET, kind="fleet")
        planner.sees("the fleet holds 100,000,000")
        planner.open_tab("Security")
        planner.type_in("Insured value", "7,500,000")
        planner.press("Keep as a register")
        planner.page.get_by_role("tab", name="Register").wait_for()
        (depot,) = (marker for marker in planner.markers() if marker["kind"] == "depot")
        planner.page.close()

    atms = [row["id"] for row in csv.DictReader(io.StringIO(network)) if row["kind"] == "atm"][:60]
    orders = as_xlsx(
        Sipariş=[("ATM No", "Tutar (TL)"), *((int(atm), "350.000,00") for atm in atms)]
    )
    with server(command, ROOT) as url:
        planner = visit(url)
        planner.sees("ankara, 20")
        planner.press("Orders")
        with planner.page.expect_file_chooser() as chooser:
            planner.page.locator('[class*="st-key-orders_upload"] button').click()
        chooser.value.set_files(
            {
                "name": "ikmal 06.01.2099.xlsx",
                "mimeType": "application/octet-stream",
                "buffer": orders,
            }
        )
        planner.sees("60 orders for 21,000,000; 60 matched.")
        planner.press("Solve")
        expect(planner.figure("Stops served")).to_have_text("60 of 60")
        planner.sees("ankara, 2099-01-06")
        plan = json.loads(planner.download("Plan with its problem"))

    assert plan["feasible"]
    assert {route["vehicle_type"] for route in plan["routes"]} == {"Zırhlı"}
    loads = [van["loaded"] for van in plan["ledger"]["vehicles"]]
    assert (sum(loads), len(loads), max(loads) <= 7_500_000) == (21_000_000, 3, True)
    (kept,) = (site for site in plan["problem"]["sites"] if site.get("kind") == "depot")
    assert [kept["x"], kept["y"]] == depot["point"]


def test_the_samples_tuesday_from_its_slips_to_an_urgent_order_and_wednesday(visit, command):
    with server(command, ROOT) as url:
        planner = visit(f"{url}/data")
        planner.choose("Or a sample", "Istanbul orders for Tuesday (synthetic)")
        planner.sees("70 matched, 1 unknown, 1 blank, 1 out of service, 1 site repeated")
        planner.press("It is S015")
        planner.sees("71 matched, 1 blank")

        planner.open_tab("Register")
        planner.page.get_by_role("radio", name="Out of service").click()
        planner.page.get_by_label("Site or van").fill("truck 1")
        planner.page.get_by_label("Reason").fill("<b>brakes</b>")
        planner.press("Add")
        planner.sees("until further notice (<b>brakes</b>)")
        planner.page.get_by_role("radio", name="Master list").click()
        sites = (ROOT / "sample_data/istanbul_atms.csv").read_text(encoding="utf-8")
        planner.upload(
            "master.csv", sites + "S999,New mall,atm,41.05,28.99,,8,,,,\n", kind="master"
        )
        planner.sees("1 added, 0 moved, 0 changed, 0 retired")
        planner.press("Apply")
        planner.sees("A newer list")

        planner.go_to("Routes")
        planner.solve()
        expect(planner.figure("Stops served")).to_have_text("70 of 71")
        expect(planner.column("Truck 1")).to_contain_text("Out of service")
        planner.press("Urgent")
        planner.type_in("Find the site", "new mall")
        planner.page.get_by_label("Deliver").fill("200,000")
        planner.page.get_by_test_id("stPopoverBody").get_by_role("button", name="Add").click()
        planner.reads_news("Gave the urgent order of New mall")
        planner.page.reload()
        expect(planner.page.locator(".board .card[data-id=S999]")).to_contain_text(
            "Urgent: New mall"
        )
        assert [marker["id"] for marker in planner.markers() if marker["is_urgent"]] == ["S999"]
        assert "Urgent: New mall" in "".join(planner.gantt_hovers("Marks"))

        planner.go_to("Data")
        planner.choose("Or a sample", "Istanbul orders for Wednesday (synthetic)")
        planner.sees("went unserved on 2027-01-05: S007 (300,000 TRY)")
        planner.go_to("Saved plans")
        planner.type_in("Find a plan", "s999")
        planner.sees("Has S999 New mall · For Tuesday, 5 January 2027")
