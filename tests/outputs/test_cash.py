"""What the sheets, tables and files say about cash and about each van's turn of a window."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest

from engine import Denomination, Locks, Plan, Route, Rules, Security, Site, Visit, evaluate
from engine.documents.plan_json import plan_document, plan_json, read_plan
from engine.model.freeze import Departure, Freeze, PastLoading
from engine.outputs import ledger_tables
from engine.outputs.board import board_columns
from engine.outputs.gantt import gantt_chart
from engine.outputs.scene import scene_of_plan
from engine.outputs.security_tables import crew_briefing, vault_rows
from engine.outputs.tables import crew_rows, route_rows
from engine.outputs.workbook import plan_workbook
from engine.tables.source import Source
from tests.support.square import outcome, plan_of, square

NIGHT = {"start_min": 1320, "end_min": 1800}


def by_the_branch():
    """It collects 5 at A, and carries that past the branch K, where it loads C's 2 and B's 3."""
    branch = Site("K", 30, 20, kind="branch", stock=6)
    return outcome(square(rules=Rules(reload=True), extra=[branch], A={"pickup": 5}), "DAKCBD")


def cut_short(**security):
    """It left with 9, and now serves only A's 4."""
    (route,) = plan_of("DA").routes
    departure = Departure(route, 0, loadings=(PastLoading(0, {"": 9}),))
    problem = square(rules=Rules(security=Security(**security)))
    return outcome(replace(problem, locks=Locks(freeze=Freeze(10, (departure,)))), "DAD")


def sheet(result, *columns):
    rows = crew_rows(result.problem, result.journeys[0])
    return [tuple(row[name] for name in columns) for row in rows]


def details(result, site_id):
    return next(m.details for m in scene_of_plan(result).markers if m.id == site_id)


def hovers(result, name):
    return next(bars.hovertext for bars in gantt_chart(result, None, 200).data if bars.name == name)


def test_a_crew_sheet_tells_what_is_loaded_from_what_is_on_board():
    assert sheet(by_the_branch(), "Id", "Load", "Hand in", "On board") == [
        ("D", 4, None, 4),
        ("A", None, None, 5),
        ("K", 5, None, 10),
        ("C", None, None, 8),
        ("B", None, None, 5),
        ("D", None, 5, 0),
    ]
    assert details(by_the_branch(), "K")[1:] == [
        "Stock 6",
        "Window: any time",
        "Van 1 reloads 5 at 00:50",
    ]
    assert "Van 1, stop 1: leaves 4 and collects 5 at 00:30 (0 min)" in details(
        by_the_branch(), "A"
    )


def test_cash_that_is_not_delivered_is_shown_as_coming_back():
    result = cut_short(denominations=(Denomination(1, 1, 100),))
    assert sheet(result, "Load", "Hand in") == [(9, None), (None, None), (None, 5)]
    assert route_rows(result)[0]["Brought back"] == 5
    assert details(result, "D")[-1] == "Van 1 is back at 01:00, and hands in 5"
    last = vault_rows(result.problem, result.journeys)[-1]
    assert (last["Banknote"], last["Value"]) == ("Already loaded, and coming back", 5)


def test_a_plain_day_takes_no_room_for_what_it_lacks():
    result = outcome(square(), "DACBD")
    assert "Hand in" not in crew_rows(result.problem, result.journeys[0])[0]
    assert "Brought back" not in route_rows(result)[0]
    assert ledger_tables.ledger_summary(result.ledger) == "9 loaded, 9 delivered"
    assert not ledger_tables.is_worth_printing(result.ledger)


def test_the_workbooks_ledger_balances():
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(by_the_branch())))
    assert [row for row in list(book["Cash ledger"].values)[3:] if any(row)] == [
        ("Site", "Kind", "Stock", "Went out", "Came in"),
        ("Depot D", "Depot", None, 4, 5),
        ("Branch K", "Branch", 6, 5, 0),
        ("Other stops", None, None, 5, 9),
        ("Total", None, None, 14, 14),
        ("Van", "Loaded", "Collected", "Delivered", "Brought back"),
        ("Van 1", 9, 5, 9, 5),
        ("Total", 9, 5, 9, 5),
    ]


def test_the_json_has_the_ledger_and_each_loading():
    document = plan_document(by_the_branch())
    van = {"loaded": 9, "collected": 5, "delivered": 9, "returned": 5, "short": 0}
    assert document["ledger"] == {
        "sites": [
            {"id": "D", "kind": "depot", "stock": None, "went_out": 4, "came_in": 5},
            {"id": "K", "kind": "branch", "stock": 6, "went_out": 5, "came_in": 0},
        ],
        "vehicles": [{"vehicle": "Van 1", **van}],
        "delivered_elsewhere": 9,
        "collected_elsewhere": 5,
    }
    visits = document["routes"][0]["visits"]
    assert [visit.get("loaded") for visit in visits] == [4, None, 5, None, None, None]
    assert visits[-1]["handed_in"] == 5


@pytest.mark.parametrize("load", [{"pickup": 150}, {"other_demands": {"bags": 150}}])
def test_a_split_stop_with_no_demand_is_shown_in_parts_and_read_back(load):
    problem = square(rules=Rules(split=True, reload=True), A={"demand": 0, **load})
    visits = Visit("D"), Visit("A", 40), Visit("D"), Visit("A", 110), Visit("B"), Visit("D")
    result = evaluate(problem, Plan((Route("Van 1", "Van", visits),)))
    again = evaluate(problem, read_plan(Source("plan.json", plan_json(result)), problem))
    assert again.journeys == result.journeys
    assert [halt.part for halt in again.journeys[0].stops] == [40, 110, 3]
    written = json.loads(plan_json(result))["routes"][0]["visits"]
    assert [(v["quantity"], v.get("part")) for v in written[3:5]] == [(0, 110), (3, None)]
    assert sheet(result, "Note")[1] == ("Part of 150",)
    assert board_columns(result)[1].cards[0].label == "ATM A (40)"


def test_a_return_only_to_hand_in_is_no_reload():
    collecting = {"demand": 0, "pickup": 5}
    result = outcome(square(rules=Rules(reload=True), A=collecting, B=collecting), "DADBD")
    assert sheet(result, "Action", "Hand in")[2] == ("Unload", 5)


@pytest.mark.parametrize(("opens", "note"), [(85, None), (86, "Waits 16 min with 2 on board")])
def test_a_wait_of_over_15_minutes_with_cash_is_on_the_sheet_and_in_the_json(opens, note):
    result = outcome(square(A={"close_min": 30}, C={"open_min": opens}), "DACD")
    assert sheet(result, "Note")[2] == (note,)
    message = "Van 1 waits 16 min at ATM C from 01:10, with 2 on board."
    wait = {"vehicle": "Van 1", "id": "C", "start": 70, "minutes": 16, "on_board": 2}
    assert plan_document(result)["long_waits"] == ([{**wait, "message": message}] if note else [])
    assert "2 on board" in hovers(result, "Waiting")[0]


def test_a_night_van_is_shown_its_own_turn_of_each_time():
    morning = {"open_min": 300, "close_min": 540, "release_min": 60, "service_min": 5}
    rules = Rules(security=Security(curfew_min=330, is_curfew_daily=True))
    result = outcome(square(NIGHT, rules, A={**morning, "is_daily": True}), "DAD")
    met = "05:00 +1d–09:00 +1d"
    assert sheet(result, "Window", "Note")[1] == (met, "Cash ready at 01:00 +1d")
    assert met in hovers(result, "Service")[0]
    assert details(result, "A")[-1].endswith(f"window {met}")
    assert crew_briefing(result.problem, result.journeys[0]).endswith("after 05:30 +1d.")


def test_a_day_van_is_shown_the_morning_of_an_overnight_window():
    evening = {"open_min": 1080, "close_min": 2040, "is_daily": True}
    result = outcome(square({"start_min": 480, "end_min": 1020}, A=evening), "DAD")
    assert sheet(result, "Window")[1] == ("00:00–10:00",)
