import html
import io
import re

import openpyxl
from playwright.sync_api import expect

from tests.support.file_formats import as_text
from tests.support.outside import location_file
from tests.support.square import AWKWARD_NAMES
from tests.support.tasks import until


def test_the_first_screen_is_a_solved_sample_that_fits_the_laptop(visit, address):
    planner = visit(address)
    expect(planner.figure("Stops served")).to_have_text("120 of 120")
    markers = planner.markers()
    assert {marker["kind"] for marker in markers} == {"depot", "atm", "branch", "hospital"}
    assert sum(bool(marker["number"]) for marker in markers) == 120
    assert len(planner.gantt_hovers("Service")) == 120
    for part in ("iframe", ".st-key-gantt", ".board"):
        box = planner.page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 768


def test_choosing_a_van_zooms_to_it_while_it_has_a_route(visit, address):
    planner = visit(address)
    whole_city = planner.map_frame().evaluate("window.map.getZoom()")
    planner.choose_van("Van 1")
    frame = planner.map_frame("markers.some((marker) => marker.is_faded)")
    assert frame.evaluate("window.map.getZoom()") > whole_city
    expect(planner.page.locator(".st-key-gantt .ytick")).to_have_text(["Van 1"])

    planner.pick("Out of service", "Share its stops out")
    planner.reads_news("Took Van 1 out of service")
    frame = planner.map_frame("!markers.some((marker) => marker.is_faded)")
    assert frame.evaluate("window.map.getZoom()") == whole_city


def test_the_ankara_file_from_upload_to_workbook(visit, address):
    planner = visit(f"{address}/data")
    planner.sees("120 stops")
    planner.upload("ankara.csv", location_file("ankara").read_bytes())
    planner.sees("There is no depot")
    planner.sees("each stop counts as one unit")
    planner.map_frame("markers.length === 448").locator("#map_div").click(
        position={"x": 150, "y": 190}
    )
    planner.sees("110 stops, 1 depot")
    planner.open_tab("Fleet")
    planner.type_in_grid("fleet", 0, 1, "5")
    planner.type_in_grid("fleet", 0, 2, "30")
    planner.sees("the fleet holds 150")
    planner.go_to("Routes")
    planner.solve()

    atms = {str(number) for number in range(110)}
    expect(planner.figure("Stops served")).to_have_text("110 of 110")
    expect(planner.figure("Vans")).to_have_text(re.compile("^[45]$"))
    markers = planner.markers("markers.some((marker) => marker.number)")
    assert {marker["id"] for marker in markers if marker["number"]} == atms
    assert {re.search(r"ATM (\d+)", hover)[1] for hover in planner.gantt_hovers("Service")} == atms

    book = openpyxl.load_workbook(io.BytesIO(planner.download("Excel workbook")))
    crews = [[row[2] for row in sheet.values if row[1] == "Serve"] for sheet in book.worksheets[2:]]
    assert sorted(stop for crew in crews for stop in crew) == sorted(atms)
    assert max(map(len, crews)) <= 30


def test_stop_ends_a_long_solve_with_its_best_plan(visit, address):
    planner = visit(f"{address}/data")
    planner.choose("Or a sample", "50 stops on a plane (Akyüz 1991)")
    planner.sees("50 stops, 1 depot")
    planner.go_to("Routes")
    planner.solve(seconds=3000)
    planner.sees("Best distance so far")
    expect(planner.page.locator(".st-key-cost_curve .js-line")).to_be_attached()
    planner.press("Stop")
    expect(planner.figure("Stops served")).to_have_text("50 of 50")
    expect(planner.map_frame().get_by_text("x and y in km")).to_be_visible()


def test_names_show_as_typed(visit, address):
    rows = [(n, name, "atm", 41.02 + n / 50, 28.9, 1) for n, name in enumerate(AWKWARD_NAMES)]
    header, depot = ("id", "name", "kind", "lat", "lon", "demand"), ("D", "", "depot", 41, 28.8, "")
    planner = visit(f"{address}/data")
    planner.upload("**a** `b` <i>.csv", as_text([header, depot, *rows]))
    planner.sees("**a** `b` <i>: 6 stops")
    planner.open_tab("Fleet")
    planner.upload("fleet.csv", "name,count,capacity\n<b>V</b>,1,9\n", kind="fleet")
    planner.sees("the fleet holds 9")
    planner.go_to("Routes")
    planner.solve()
    expect(planner.page.locator(".st-key-gantt .ytick")).to_have_text(["<b>V</b> 1"])

    planner.map_frame("markers.some((marker) => marker.number)")
    hovers = planner.gantt_hovers("Service")
    for number, name in enumerate(AWKWARD_NAMES):
        expect(planner.click_site(str(number))).to_contain_text(name)
        expect(planner.page.locator(".card.selected .title")).to_have_text(name)
        expect(planner.page.locator(".st-key-actions .subject")).to_have_text(name)
        assert any(hover.startswith(f"<b>{html.escape(name, quote=False)}</b>") for hover in hovers)


def test_a_lock_and_a_rule_from_the_data_page_reach_the_plan(visit, address):
    planner = visit(address)
    before = [hover for hover in planner.gantt_hovers("Service") if "Van 1," in hover]
    planner.choose_van("Van 1")
    planner.press("Lock route")
    planner.reads_news("Locked the route of Van 1")
    planner.choose("Van", "All vans")
    planner.go_to("Data")
    planner.open_tab("Locks")
    planner.sees("Van 1 keeps its whole route")
    planner.open_tab("Rules")
    planner.page.get_by_text("Vans may reload for further trips").click()
    planner.sees("Minutes to reload")
    planner.go_to("Routes")
    planner.press("Method")
    planner.page.get_by_text("Parameters", exact=True).click()
    # A search that is cut off by the clock does not always get as far as a reload.
    planner.page.get_by_role("spinbutton", name="Iterations").fill("30000")
    planner.page.keyboard.press("Enter")
    planner.settle()
    planner.page.keyboard.press("Escape")
    planner.press("Solve")
    planner.reads_news("Solved with")

    until(lambda: any("reloads" in hover for hover in planner.gantt_hovers("Loading")))
    expect(planner.page.locator(".st-key-gantt .shapelayer path")).to_have_count(1)
    after = [hover for hover in planner.gantt_hovers("Service") if "Van 1," in hover]
    assert after == [f"{hover}<br>Locked" for hover in before]


def test_a_long_wait_and_the_ledger_are_shown_and_a_stock_is_changed(visit, address):
    sites = (
        "id,kind,x,y,demand,pickup,open,close,stock\nD,depot,0,0,,,,,1000\n"
        "A,atm,10,0,10,40,08:00,08:30,\nB,atm,0,10,900,,15:00,16:00,"
    )
    planner = visit(f"{address}/data")
    planner.upload("kerb.csv", sites)
    planner.sees("2 stops, 1 depot")
    planner.open_tab("Fleet")
    planner.type_in_grid("fleet", 0, 1, "1")
    planner.go_to("Routes")
    planner.solve()
    planner.reads_news("at ATM B from")
    planner.sees("Long waits with cash on board")
    planner.sees("Cash ledger: 910 loaded, 40 collected, 910 delivered, 40 brought back")

    planner.click_site("D")
    planner.press("Change")
    planner.page.get_by_label("Stock").fill("2000")
    planner.page.get_by_role("button", name="Apply").click()
    planner.map_frame("markers.some((marker) => marker.details.includes('Stock 2,000'))")
