import pytest
from playwright.sync_api import expect

from tests.support.dashboard import CASHROUTE, server
from tests.support.outside import ROOT

SITES = "id,kind,x,y,demand\nD,depot,0,0,\nA,atm,300,0,450000000\nB,atm,0,400,500000000\n"


@pytest.mark.slow
def test_rates_are_asked_for_and_the_locale_outlasts_a_restart(visit, tmp_path):
    command = (*CASHROUTE[:-1], "--offline", "--data-dir", str(tmp_path), "--port")
    with server(command, ROOT) as address:
        planner = visit(f"{address}/data")
        page = planner.page
        planner.upload("day.csv", SITES)
        planner.sees("2 stops, 1 depot")
        planner.go_to("Routes")
        planner.solve()
        expect(planner.figure("Distance")).to_have_text("1,200.0 km")
        expect(planner.figure("Cost")).to_have_count(0)

        planner.choose_turkish()
        expect(planner.figure("Distance")).to_have_text("1.200,0 km")
        page.keyboard.press("Escape")
        planner.press("Enter rates")
        page.get_by_role("textbox", name="Cost a km").fill(
            "1.250"
        )  # read in a callback, as Turkish
        page.get_by_role("textbox", name="Currency").fill("TL")
        page.get_by_role("button", name="Use these rates").click()
        expect(planner.figure("Cost")).to_have_text("1.500.000 TRY")
        expect(planner.figure("Cash delivered")).to_have_text("950.000.000 TRY")
        assert page.locator(".st-key-headlines").bounding_box()["height"] < 55

    with server(command, ROOT) as address:
        visit(f"{address}/saved").sees("1.200,0 km, cost 1.500.000 TRY")
