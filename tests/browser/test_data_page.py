import pytest
from playwright.sync_api import expect

from tests.support.dashboard import CASHROUTE, server
from tests.support.geocoder import stand_in_geocoder
from tests.support.outside import ROOT, location_file

pytestmark = pytest.mark.without_search

SITES = "id,kind,lat,lon,demand\nD,depot,41.08,28.97,\nA,atm,41.06,28.99,5\nB,atm,41.02,28.94,7\n"


def test_bad_input_leaves_the_open_plan(visit, address):
    planner = visit(address)
    expect(planner.figure("Stops served")).to_have_text("120 of 120")
    cost = planner.figure("Cost").inner_text()
    planner.go_to("Data")
    planner.upload("broken.xlsx", b"PK\x03\x04 not a workbook")
    planner.sees("broken.xlsx: The file is damaged")
    planner.open_tab("Fleet")
    planner.upload("fleet.csv", "count,capacity\n2,**many**", kind="fleet")
    planner.sees('fleet.csv, row 2, column "capacity": "**many**" is not a number')
    planner.upload("words.csv", "colour,shape\nred,round")
    planner.sees("No coordinates were found")
    planner.go_to("Routes")
    planner.sees("The plan below is the earlier one")
    expect(planner.figure("Cost")).to_have_text(cost)


def test_a_flagged_row_is_mended_in_place_and_edits_accumulate(visit, address):
    planner = visit(f"{address}/data")
    planner.upload("sites.csv", SITES + "C,atm,oops,29.05,9\n")
    planner.sees("1 row set aside")
    planner.type_in_grid("mend", 0, 2, "41.01")
    planner.sees("3 stops, 1 depot")
    assert [29.05, 41.01] in [marker["point"] for marker in planner.markers("markers.length === 4")]

    for row, demand in ((1, "11"), (2, "22"), (3, "33")):
        planner.type_in_grid("sites", row, 6, demand)
        planner.map_frame(f"markers.some((marker) => marker.details.includes('Demand {demand}'))")
    demands = {marker["id"]: marker["details"][1] for marker in planner.markers()}
    assert [demands[site] for site in "ABC"] == ["Demand 11", "Demand 22", "Demand 33"]

    planner.type_in_grid("sites", 1, 8, "soon")
    planner.sees('Sites, row 3, column "open": "soon" is not a time of day')


def test_a_remapped_column_is_remembered_and_a_swap_moves_the_sites(visit, address):
    text = SITES.replace("demand", "Para")
    planner = visit(f"{address}/data")
    planner.upload("monday.csv", text)
    planner.sees("each stop counts as one unit")
    planner.open_tab("Columns")
    planner.choose("Meaning of column 5", "Demand")
    planner.map_frame("markers.some((marker) => marker.details.includes('Demand 7'))")

    planner = visit(f"{address}/data")
    planner.upload("tuesday.csv", text.replace(",7", ",8"))
    planner.sees("Read as you chose for this header before")
    planner.map_frame("markers.some((marker) => marker.details.includes('Demand 8'))")
    planner.open_tab("Columns")
    planner.press("Swap latitude and longitude")
    expect(planner.page.get_by_text("may be swapped")).to_be_attached()
    assert [41.08, 28.97] in [marker["point"] for marker in planner.markers()]


def test_pasted_rows_raise_their_questions_one_by_one(visit, address):
    planner = visit(f"{address}/data")
    planner.press("Paste rows")
    rows = "Kod\tEnlem\tBoylam\tTutar\tTarih\nA\t41.06\t28.99\t250.000\t04.03.2026\n"
    rows += "B\t41.02\t28.94\t100.000\t05.03.2026\nC\t41.03\t28.95\t50.000\t05.03.2026"
    planner.page.get_by_label("Rows copied from a spreadsheet").fill(rows)
    planner.page.get_by_role("button", name="Read the rows").click()
    planner.sees("is ambiguous")
    planner.page.keyboard.press("Escape")
    planner.press("250.000 is 250000")
    planner.sees("Choose the day")
    planner.choose("Day", "Thu, 5 Mar 2026")
    planner.sees("There is no depot")
    planner.choose("Depot", "ATM C (C)")
    planner.sees("Pasted rows, 2026-03-05: 1 stop, 1 depot")


def test_offline_geocoding_is_not_offered(visit, address):
    planner = visit(f"{address}/data")
    planner.upload("turkey.json", location_file("turkey").read_bytes())
    planner.sees("Geocoding is switched off")
    expect(planner.page.get_by_role("button", name="Geocode addresses")).to_have_count(0)


def test_geocoding_on_request_with_street_tiles_from_the_configured_server(visit):
    known = {"Main St": (41.05, 29.0), "Moda": (40.98, 29.03, 20, 0.02)}
    with stand_in_geocoder(known) as (url, queries):
        variables = {"CASHROUTE_GEOCODER": url, "CASHROUTE_TILES": url + "/{z}/{x}/{y}?q=tile"}
        with server(CASHROUTE, ROOT, CASHROUTE_GEOCODER_DELAY="0", **variables) as address:
            planner = visit(f"{address}/data")
            planner.upload("addresses.csv", "name,address\nA,Main St\nB,Nowhere\nC,Moda\nD,Moda")
            planner.sees(f"Geocoding sends them to {url}")
            assert {query for query, _ in queries} <= {"tile"}
            planner.press("Geocode addresses")
            planner.sees("1 of the addresses could not be placed")
            assert [marker["point"] for marker in planner.markers()] == [[29.0, 41.05]]
            assert {query for query, _ in queries} == {"tile", "Main St", "Nowhere", "Moda"}

            def tick_the_first_of(rows):
                planner.sees(f"{rows} found only roughly")
                planner.settle()
                table = planner.page.locator('[class*="st-key-rough_"] [data-testid=stDataFrame]')
                table.click(position={"x": 16, "y": 52})
                planner.sees("Click the map to place")

            tick_the_first_of("2 rows")
            planner.press("Confirm 1 row")
            tick_the_first_of("1 row")
            planner.markers("markers.length === 3")
            planner.page.mouse.click(*planner.on_page({"x": 90, "y": 200}))
            expect(planner.page.get_by_text("found only roughly")).to_have_count(0)
            points = [marker["point"] for marker in planner.markers("markers.length === 3")]
            assert points[1] == [29.03, 40.98] != points[2]
