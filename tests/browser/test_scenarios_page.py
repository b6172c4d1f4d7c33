from playwright.sync_api import expect

from tests.support.outside import shared

MONACO = (
    "id,kind,lat,lon\nD,depot,43.731,7.417\nA,atm,43.739,7.427\nB,atm,43.744,7.43\nF,atm,43.9,7.4"
)


def test_capacity_scenarios_end_in_a_report_that_needs_nothing_else(visit, address, tmp_path):
    planner = visit(f"{address}/data")
    page = planner.page
    planner.choose("Or a sample", "Istanbul hospitals (Akyüz 1991)")
    planner.sees("59 stops")
    planner.go_to("Scenarios")
    page.get_by_label("Seconds each").fill("1")
    planner.press("Solve them")
    expect(page.locator(".st-key-scenario_costs .bars .point")).to_have_count(4)
    expect(page.locator(".st-key-trade_off .scatterlayer .point")).to_have_count(4)
    planner.choose("Scenario", "Capacity: 5,000")
    planner.settle()
    planner.press("Adopt")
    expect(planner.figure("Vans")).to_have_text("3")

    planner.go_to("Scenarios")
    planner.open_tab("Van-days")
    page.get_by_label("Days in the cycle").fill("3")  # two suit only some of the plans in reach
    page.keyboard.press("Enter")
    planner.sees("1 van, the fewest possible, can drive these routes in 3 days")
    planner.open_tab("Saving and report")
    planner.sees("A year of 182 days")
    with page.expect_download() as download:
        planner.press("Manager's report")
    download.value.save_as(path := tmp_path / "report.html")

    report = visit("about:blank")
    report.page.set_content(path.read_text(encoding="utf-8"))
    for words in ("Saving a day", "the scenario “As it is”", "Capacity: 2,000", "model-estimated"):
        report.sees(words)
    expect(report.page.locator("#map .route")).to_have_count(3)
    expect(report.page.locator("#gantt .Service")).to_have_count(59)


def test_an_uploaded_extract_gives_the_distances_the_shapes_and_the_backdrop(visit, address):
    extract = shared("public/osm/monaco.osm.pbf").read_bytes()
    planner = visit(f"{address}/data")
    planner.upload("monaco.csv", MONACO)
    planner.sees("3 stops")
    planner.open_tab("Distances")
    planner.upload("broken.pbf", extract[:5000], kind="roads")
    planner.sees("Nothing was changed. broken.pbf: The map extract cannot be read")
    planner.upload("monaco.osm.pbf", extract, kind="roads")
    planner.sees("does not know turn bans")
    planner.go_to("Routes")
    planner.solve()
    planner.reads_news("ATM F is unserved. It is 14.5 km from")
    lines = planner.map_frame().evaluate(
        """() => Object.values(map._layers).filter((layer) => layer instanceof L.Polyline)
            .map((line) => [line.options.color, line.getLatLngs().flat(2).length])"""
    )
    assert dict(lines)["#0072b2"] > 100  # the route
    assert dict(lines)["#cfc9bd"] > 1000  # the streets
