import re

import pytest
from playwright.sync_api import expect

from tests.support.dashboard import CASHROUTE, server
from tests.support.outside import ROOT

PLANE = """id,name,kind,x,y,demand
D,,depot,0,0,
A,Alpha,atm,30,0,4
B,Beta,atm,0,40,3
C,Gamma,atm,30,40,2
"""


def view(planner):
    return planner.map_frame().evaluate("[map.getZoom(), map.getCenter().lat, map.getCenter().lng]")


def drag_to_overload(planner):
    """Drags the other vans' first stops to Van 1 until it is too full. Returns how many."""
    for count in range(1, 12):
        card = planner.column("Van 2").locator(".card").first
        label = card.locator(".title").text_content()
        card.drag_to(planner.column("Van 1").locator(".card").nth(2))
        planner.reads_news(f"Moved {label} to Van 1")
        expect(planner.page.locator(".board")).to_have_attribute("aria-busy", "false")
        if "more than it holds" in planner.column("Van 1").inner_text():
            return count
    pytest.fail("Van 1 never filled up")


def test_drag_undo_add_lock_solve_restart(visit):
    with server(CASHROUTE, ROOT, CASHROUTE_OFFLINE="1") as address:
        planner = visit(address)
        page = planner.page
        planner.map_frame().evaluate("() => { map.zoomIn(1, {animate: false}) }")
        zoomed, first, cost = (
            view(planner)[0],
            planner.route("Van 1"),
            planner.figure("Cost").inner_text(),
        )

        drags = drag_to_overload(planner)
        planner.reads_news(re.compile(r"cost [+−][\d,.]+ TRY, [+−][\d.]+ km, latest return"))
        planner.map_frame("markers.some((m) => m.details.join().includes('more than it holds'))")
        assert any("more than it holds" in hover for hover in planner.gantt_hovers("Marks"))
        for left in reversed(range(drags)):
            planner.press("Undo")
            expect(planner.column("Van 1").locator(".card")).to_have_count(len(first) + left)
        assert planner.route("Van 1") == first
        expect(planner.figure("Cost")).to_have_text(cost)
        expect(page.get_by_text("more than it holds")).to_have_count(0)

        frame = planner.map_frame()
        frame.get_by_role("button", name="Add a stop").click()
        frame.locator("#map_div").click(position={"x": 120, "y": 200})
        page.get_by_role("dialog").get_by_label("Name").fill("Mall <ATM>")
        page.get_by_text("Urgent: when vans are short").click()
        page.get_by_role("button", name="Add", exact=True).click()
        planner.reads_news("Added Urgent: Mall <ATM>")
        expect(planner.figure("Stops served")).to_have_text(re.compile("of 121"))
        expect(planner.map_frame("map.chosen").locator(".panel")).to_contain_text("Priority 1")
        assert view(planner)[0] == zoomed

        planner.column("Van 2").locator(".head").click()
        planner.press("Reverse")  # a route that no solve would leave alone
        planner.reads_news("Reversed the route of Van 2")
        planner.press("Lock route")
        planner.reads_news("Locked the route of Van 2")
        locked = planner.route("Van 2")
        planner.solve(seconds=2)
        planner.reads_news("Solved with Best search")
        planner.press("Keep")
        expect(planner.figure("Stops served")).to_have_text("121 of 121")
        assert planner.route("Van 2") == locked
        cost, bookmark = planner.figure("Cost").inner_text(), page.url
        page.close()

    with server(CASHROUTE, ROOT, int(address.rpartition(":")[2]), CASHROUTE_OFFLINE="1"):
        planner = visit(bookmark)
        expect(planner.figure("Cost")).to_have_text(cost)
        expect(planner.column("Van 2").locator(".name .padlock")).to_be_visible()
        assert planner.route("Van 2") == locked
        planner.press("Undo")
        planner.reads_news("Locked the route of Van 2")

        planner = visit(address)
        planner.page.get_by_role("button", name="Go on with Istanbul").click()
        planner.reads_news("Locked the route of Van 2")


def test_a_click_in_any_view_selects_in_all_three(visit, address):
    planner = visit(address)
    page = planner.page

    def agree(stop=None):
        chosen = planner.map_frame(f"map.chosen && map.chosen.id !== {previous!r}")
        stop = stop or chosen.evaluate("map.chosen.id")
        assert chosen.evaluate("map.chosen.id") == stop
        expect(page.locator(".card.selected")).to_have_attribute("data-id", stop)
        expect(page.locator(".st-key-gantt .scatterlayer .point")).to_have_count(1)
        return stop

    previous = ""
    planner.column("Van 1").locator(".card").nth(3).click()
    previous = agree(planner.route("Van 1")[3])
    planner.click_site(planner.route("Van 2")[-1])
    previous = agree(planner.route("Van 2")[-1])
    box = (
        page.locator(".st-key-gantt .barlayer .trace").nth(0).locator("path").nth(1).bounding_box()
    )
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=80)
    assert agree() == planner.route("Van 1")[1]


@pytest.fixture
def on_a_plane(visit, address):
    planner = visit(f"{address}/data")
    planner.upload("square.csv", PLANE)
    planner.sees("3 stops, 1 depot")
    planner.go_to("Routes")
    planner.solve()
    planner.reads_news("Solved with")
    return planner


def point_on_page(planner, x, y):
    frame = planner.map_frame()
    return planner.on_page(frame.evaluate("(at) => map.latLngToContainerPoint(at)", [y, x]))


def test_editing_without_dragging(on_a_plane):
    planner, page = on_a_plane, on_a_plane.page
    planner.click_site("C")
    planner.pick("Move to", "Van 2, after Depot D: +80.0 km")
    planner.reads_news("Moved Gamma to Van 2")
    expect(planner.figure("Distance")).to_have_text("220.0 km")
    planner.pick("Swap", "Swap them")
    planner.reads_news("Swapped Gamma and Beta")
    planner.pick("Move to", "Unserved")
    planner.reads_news("Gamma is unserved")
    planner.column("").locator(".card").drag_to(planner.column("Van 2").locator(".head"))
    planner.reads_news("Moved Gamma to Van 2")

    planner.press("Change")
    page.get_by_label("Closes").fill("soon")
    page.get_by_role("button", name="Apply").click()
    planner.sees('Closes: "soon" is not a time of day')
    page.get_by_label("Closes").fill("00:10")
    page.get_by_role("button", name="Apply").click()
    planner.reads_news(re.compile("Van 2 reaches Gamma .* after it closes"))
    planner.press("Remove")
    expect(planner.figure("Stops served")).to_have_text("2 of 2")

    planner.reads_news("Removed Gamma")
    planner.press("History")
    steps = page.get_by_test_id("stPopoverBody")
    expect(steps.locator(".plain")).to_contain_text(["Removed Gamma", "Changed Gamma", "Opened"])
    steps.get_by_role("button", name="Go here").nth(5).click()
    expect(planner.figure("Distance")).to_have_text("140.0 km")


def test_an_area_goes_to_a_van_and_the_depot_moves(on_a_plane):
    planner, mouse = on_a_plane, on_a_plane.page.mouse
    planner.map_frame().evaluate("() => { map.zoomOut(1, {animate: false}) }")
    planner.map_frame().get_by_role("button", name="Select an area").click()
    mouse.move(*point_on_page(planner, -5, 45))
    mouse.down()
    mouse.move(*point_on_page(planner, 35, 30), steps=3)
    mouse.up()
    planner.sees("2 stops selected")
    planner.pick("Move to", "Van 2")
    planner.reads_news("Moved 2 stops to Van 2")
    assert (planner.route("Van 1"), sorted(planner.route("Van 2"))) == (["A"], ["B", "C"])

    planner.click_site("D")
    planner.map_frame().get_by_role("button", name="Correct position").click()
    mouse.click(*point_on_page(planner, 30, 0))
    planner.sees(re.compile(r"changes the coordinates of Depot D by (29|30)\.\d km"))
    expect(planner.figure("Distance")).to_have_text("180.0 km")
    for label, value in (("x (km)", "30"), ("y (km)", "0")):
        planner.page.get_by_label(label).fill(value)
        planner.page.keyboard.press("Enter")
        planner.settle()
    planner.page.get_by_role("button", name="Correct it").click()
    planner.reads_news("Corrected the position of Depot D by 30.0 km")
    expect(planner.figure("Distance")).to_have_text("120.0 km")


def test_a_solve_after_a_freeze_can_be_looked_at_and_taken_back(visit, address):
    planner = visit(address)
    planner.pick("Locks", re.compile("^Freeze"))
    planner.reads_news("Froze the day up to")
    first = planner.route("Van 1")[:3]
    planner.choose_van("Van 1")
    planner.pick("Out of service", "Share its stops out")
    planner.reads_news("Took Van 1 out of service")
    cost = planner.figure("Cost").inner_text()
    planner.solve()
    planner.press("What changed")
    planner.sees("After against Before")
    planner.page.keyboard.press("Escape")
    assert planner.route("Van 1")[:3] == first
    planner.press("Go back")
    planner.reads_news("Took Van 1 out of service")
    expect(planner.figure("Cost")).to_have_text(cost)
