"""A morning's editing: finding, dragging, the keyboard, hand moves and the spare van."""

import re

import pytest
from playwright.sync_api import expect

from engine import VehicleType
from engine.editing.state import Edit
from engine.store.working_plan import WorkingPlan
from tests.support.editing import from_table
from tests.support.outside import axe_core
from tests.support.square import plan_of

# B, C and E are so close that their markers would cover each other.
SITES = """id,name,kind,x,y,demand,address
D,,depot,0,0,,
A,Alpha,atm,30,0,3,Liman Yolu 4
B,Beta,atm,0,40,1,İnönü Caddesi 1
C,Gamma,atm,0,40.1,1,İnönü Caddesi 3
E,Delta,atm,0,40.2,1,Çarşı Sokak 9
"""
FLEET = (VehicleType(count=3, capacity=5, cost_per_km=2),)


@pytest.fixture
def planner(visit, address, served_data, monkeypatch):
    monkeypatch.setenv("CASHROUTE_DATA_DIR", served_data)
    state = from_table(SITES, plan_of("DBCED", "DAD"), fleet=FLEET)
    planner = visit(f"{address}/?plan={WorkingPlan.begin(Edit('Opened', state)).saved_as.id}")
    planner.map_frame("markers.length")
    return planner


def test_a_stop_is_dragged_out_of_a_stack_and_stays_there_through_a_solve(planner):
    page, frame = planner.page, planner.map_frame()
    counts = frame.evaluate("map.sites.drawn().map((marker) => marker.options.sites.length)")
    assert sorted(counts) == [1, 1, 3]

    onto = planner.point_of("A")
    page.mouse.move(*(start := planner.point_of("B")))
    page.mouse.down()
    page.mouse.move(start[0] + 10, start[1])
    expect(frame.locator(".offer")).to_contain_text("Drop on another route")
    page.mouse.move(*onto, steps=4)
    expect(frame.locator(".offer")).to_contain_text(re.compile(r"Van 2, .*cost \+120, \+60.0 km"))
    assert planner.route("Van 2") == ["A"]
    page.mouse.up()
    planner.reads_news(re.compile(r"Moved Beta to Van 2.*cost \+120, \+60.0 km", re.S))

    planner.solve()
    planner.reads_news("Solved with")
    page.reload()
    expect(planner.column("Van 2").locator(".card", has_text="◆")).to_have_attribute("data-id", "B")
    assert "A" in planner.route("Van 2")

    planner.pick("◆ By hand (1)", "Release all")
    planner.reads_news("Released 1 hand move")
    planner.solve()
    expect(planner.figure("Distance")).to_have_text("140.4 km")


def test_search_selects_in_all_three_views_and_the_matches_move_together(planner):
    page, keyboard = planner.page, planner.page.keyboard
    keyboard.press("/")
    keyboard.type("inonu")
    planner.sees("2 stops selected")
    expect(page.locator(".card.selected")).to_have_count(2)
    expect(page.locator(".st-key-gantt .scatterlayer .point[style*='255, 225']")).to_have_count(2)
    planner.map_frame("map.selected.map((site) => site.id).sort().join() === 'B,C'")

    planner.press("Move to")
    entries = page.get_by_test_id("stPopoverBody").get_by_role("button")
    expect(entries).to_have_text([re.compile("^Van 2"), re.compile("^Van 3"), "Unserved"])
    entries.first.click()
    planner.reads_news("Moved 2 stops to Van 2")
    assert planner.route("Van 1") == ["E"]

    page.get_by_role("searchbox").fill("nowhere")
    planner.sees('No id, name or address has "nowhere".')


def test_the_keyboard_alone_moves_undoes_and_redoes(planner):
    page, keyboard = planner.page, planner.page.keyboard
    keyboard.press("/")
    keyboard.type("carsi")
    planner.map_frame("map.chosen?.id === 'E'")
    while "Move to" not in page.evaluate("document.activeElement.innerText"):
        keyboard.press("Tab")
    keyboard.press("Enter")
    planner.sees("Van 3, after")
    for key in ("ArrowUp", "ArrowUp", "Enter"):  # the last is Unserved
        keyboard.press(key)
    planner.reads_news("Moved Delta to Van 3")

    expect(page.get_by_role("button", name="Move to")).to_be_focused()
    keyboard.press("Control+z")
    expect(planner.column("Van 1").locator(".card")).to_have_count(3)
    planner.map_frame().locator("#map_div").press("Control+y")  # in the map's own frame too
    planner.reads_news("Moved Delta to Van 3")
    keyboard.press("Escape")
    expect(page.locator(".card.selected")).to_have_count(0)

    planner.column("Van 1").locator(".head").focus()
    for key, news in (
        ("ArrowDown", ""),
        ("Shift+ArrowDown", "Moved Beta within Van 1"),
        ("Shift+ArrowRight", "Moved Beta to Van 2"),
        ("Delete", "Left Beta unserved"),
    ):
        keyboard.press(key)
        planner.reads_news(news)
        expect(page.locator(".board")).to_have_attribute("aria-busy", "false")


def test_the_spare_van_is_offered_first_and_drives_the_same_route(planner):
    planner.choose_van("Van 1")
    planner.press("Out of service")
    offers = planner.page.get_by_test_id("stPopoverBody").get_by_role("button")
    expect(offers).to_have_text(["Send Van 3 in its place", "Share its stops out"])
    offers.first.click()
    planner.reads_news("Took Van 1 out of service, and sent Van 3")
    assert planner.route("Van 3") == ["B", "C", "E"]
    expect(planner.figure("Distance")).to_have_text("140.4 km")


def test_a_view_takes_the_whole_screen_and_a_phone_keeps_the_actions_in_view(planner):
    page = planner.page
    page.get_by_role("radio", name="Board").click()
    expect(page.locator("iframe")).to_have_count(0)
    page.reload()
    box = page.locator(".board.whole").bounding_box()
    assert (box["width"] > 1300, box["height"] > 570, box["y"] + box["height"] <= 768) == (
        True,
    ) * 3

    page.set_viewport_size({"width": 390, "height": 500})
    planner.column("Van 2").locator(".card").click()
    expect(page.get_by_role("button", name="Move to")).to_be_in_viewport(ratio=1)


def serious_faults(frame, context):
    frame.evaluate(axe_core().read_text(encoding="utf-8"))
    results = frame.evaluate("(context) => axe.run(context, { iframes: false })", context)
    assert results["passes"]
    return [
        (fault["id"], node["html"][:200], node["failureSummary"])
        for fault in results["violations"]
        for node in fault["nodes"]
        if fault["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_no_serious_fault_in_our_own_components(planner, theme):
    planner.page.emulate_media(color_scheme=theme)
    planner.page.reload()
    planner.column("Van 2").locator(".card").press("Shift+ArrowLeft")  # more than Van 1 holds
    planner.reads_news("more than it holds")
    frame = planner.map_frame("map.chosen")
    assert serious_faults(planner.page, ".st-key-board, .text") == []
    assert serious_faults(frame, "#map_div") == []
