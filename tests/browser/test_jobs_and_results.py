"""Jobs belong to the plan and not to the tab, and a result says when it is out of date."""

from playwright.sync_api import expect

from tests.support.command_line import SITES

DATED = "id,kind,x,y,demand,date\nD,depot,0,0,,\nA,atm,30,0,5,2026-03-02\nB,atm,31,0,5,2026-03-03"


def with_file(visit, address, name, content):
    planner = visit(f"{address}/data")
    planner.upload(f"{name}.csv", content)
    planner.sees(name)
    planner.settle()
    return planner


def set_seconds(planner, seconds):
    planner.page.get_by_label("Seconds each").fill(str(seconds))
    planner.page.keyboard.press("Enter")
    planner.settle()


def test_a_solve_and_its_review_survive_a_refresh(visit, address):
    planner = visit(address)
    page = planner.page
    planner.solve(600)
    planner.sees("Best cost so far")
    page.reload()
    planner.sees("Best cost so far")

    other = visit(page.url)
    other.press("Stop")
    other.reads_news("Solved with Best search")
    planner.reads_news("Solved with Best search")
    assert page.url == other.page.url  # neither has gone to a copy

    page.reload()
    planner.press("Go back")
    expect(page.get_by_text("Solved with Best search")).to_have_count(0)


def test_scenarios_survive_a_refresh_with_their_form_and_say_when_it_differs(visit, address):
    planner = with_file(visit, address, "square", SITES)
    page = planner.page
    planner.go_to("Scenarios")
    set_seconds(planner, 1)
    planner.press("Solve them")
    planner.sees("of 4 done")
    page.reload()
    expect(page.locator(".st-key-scenario_costs .bars .point")).to_have_count(4)
    expect(page.get_by_label("Seconds each")).to_have_value("1")
    expect(page.get_by_text("Out of date")).to_have_count(0)
    set_seconds(planner, 2)
    planner.sees("the scenarios are for “square”, before a change to the settings")


def test_the_week_says_whose_it_is_under_another_plan(visit, address):
    planner = with_file(visit, address, "march", DATED)
    page = planner.page
    planner.go_to("Week")
    planner.press("Plan the week")
    planner.sees("Against the schedule")
    expect(page.get_by_text("Out of date")).to_have_count(0)
    planner.go_to("Data")
    planner.upload("square.csv", SITES)
    planner.sees("square: 3 stops")
    planner.go_to("Week")
    planner.sees("this week is for “march”, which is not the open plan")
