import re

from playwright.sync_api import expect

from tests.support.square import AWKWARD_NAMES


def on_sample(visit, address, title):
    planner = visit(f"{address}/data")
    planner.choose("Or a sample", title)
    planner.sees(f"{title}:")
    planner.go_to("Methods")
    return planner


def test_a_sweep_is_charted_and_any_stage_can_be_adopted_and_improved(visit, address):
    planner = on_sample(visit, address, "Fenerci's dataset 1")
    page = planner.page
    planner.choose("Method", "SARD")
    planner.choose("Then improve with", "Enhanced 2-opt")
    page.keyboard.press("Escape")
    planner.press("Run")
    expect(
        page.locator(".st-key-sweep .scatterlayer .trace").first.locator(".point")
    ).to_have_count(50)
    first = planner.markers()
    page.get_by_test_id("stRadio").get_by_text("Enhanced 2-opt").click()
    numbers = str([marker["number"] for marker in first]).replace(" ", "").replace("None", "null")
    planner.map_frame(f"JSON.stringify(markers.map((m) => m.number)) !== '{numbers}'")

    page.get_by_test_id("stRadio").get_by_text("SARD, root degree 11").click()
    planner.settle()
    planner.press("Adopt the plan on the map")
    expect(planner.figure("Distance")).to_have_text("1,363.1 km")
    planner.pick("Method", "Enhanced 2-opt")
    planner.reads_news("Improved with Enhanced 2-opt")
    expect(planner.figure("Distance")).to_have_text("1,304.4 km")


def test_methods_are_compared_side_by_side_and_one_is_adopted(visit, address):
    planner = on_sample(visit, address, "50 stops on a plane (Akyüz 1991)")
    page = planner.page
    planner.open_tab("Compare")
    page.get_by_label("Seconds each").fill("1")
    planner.press("Compare")
    planner.sees("of 6 done")
    expect(page.locator("iframe")).to_have_count(6)
    expect(page.locator(".text.subject").first).to_have_text(re.compile("Best search|Tabu search"))
    page.locator(".st-key-adopt_CAVRS button").click()
    planner.reads_news("Solved with CAVRS")
    expect(planner.figure("Distance")).to_have_text("766.0 km")


def test_the_trend_of_a_planners_own_files_ends_in_advice(visit, address):
    planner = on_sample(visit, address, "50 stops on a plane (Akyüz 1991)")
    page = planner.page
    planner.open_tab("Trend analysis")
    planner.choose("Datasets", "Files of my own")
    rows = "\n".join(f"{n},{7 * n % 23},{5 * n % 19},30,2026-03-0{1 + n % 3}" for n in range(1, 20))
    files = {f"{AWKWARD_NAMES[0]}.csv": f"id,x,y,demand,date\n{rows}", "**bad**.csv": "hello"}
    page.locator(".st-key-trend_upload input").set_input_files(
        [{"name": n, "mimeType": "text/csv", "buffer": text.encode()} for n, text in files.items()]
    )
    planner.settle()
    planner.press("Analyse")
    expect(page.locator(".st-key-advice")).to_contain_text(re.compile(r"winner for \d of 3"))
    expect(page.locator(".st-key-advice")).to_contain_text("50, is outside the datasets' 6 to 7")
    expect(page.locator(".st-key-by_stops .bars")).to_have_count(6)
    page.get_by_text(re.compile(r"Remarks \(")).click()
    planner.sees("Left out. **bad**.csv")
    planner.press("Solve with it")
    planner.reads_news("Solved with S")
    expect(planner.figure("Stops served")).to_have_text("50 of 50")


def test_a_thresholds_clusters_and_iterations_and_a_proof_are_shown(visit, address):
    planner = on_sample(visit, address, "Istanbul hospitals (Akyüz 1991)")
    planner.choose("Method", "Threshold")
    planner.press("Parameters")
    planner.page.get_by_label("Time limit (seconds)").fill("3")
    planner.page.keyboard.press("Enter")
    planner.settle()
    planner.page.keyboard.press("Escape")
    planner.press("Run")
    planner.sees("routed to proven optimality")
    expect(planner.page.locator(".st-key-fuzzy .point")).to_have_count(1)
    assert 2 <= len({marker["colour"] for marker in planner.markers() if marker["number"]}) < 10
    planner.press("Adopt the plan on the map")
    planner.reads_news("Solved with Threshold")
    planner.solve()  # the clusters' own plan is too far above the bound for a badge
    expect(planner.page.locator(".st-key-title")).to_contain_text(
        re.compile("above the best possible|Proved optimal")
    )
