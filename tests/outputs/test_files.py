import csv
import datetime as dt
import io
import json
from dataclasses import replace

import openpyxl
import pytest

from engine import InputError, Plan, Route, Site, Visit, evaluate
from engine.base import notation
from engine.documents.plan_json import plan_json, read_plan
from engine.outputs.csv_export import plan_csv
from engine.outputs.downloads import DOWNLOADS
from engine.outputs.geojson_export import plan_geojson
from engine.outputs.template import template_workbook
from engine.outputs.workbook import plan_workbook
from engine.tables.source import Source
from tests.support.reading import draft_of
from tests.support.square import AWKWARD_NAMES, outcome, square

FLEET = {"start_min": 480, "break_min": 30, "break_from_min": 540, "break_until_min": 560}


def awkward_plan():
    names = (*AWKWARD_NAMES, "{=1+1}", "@SUM(1)", "-2", "http://example.org", "History", "summary")
    sites = [Site(name, 1, number, name=name) for number, name in enumerate(names)]
    routes = (Route(name, "Van", (Visit("D"), Visit(name), Visit("D"))) for name in names)
    return names, evaluate(square(extra=sites), Plan(tuple(routes)))


def opened(evaluation):
    return openpyxl.load_workbook(io.BytesIO(plan_workbook(evaluation)))


def test_the_workbook_has_a_summary_and_a_sheet_for_each_crew():
    book = opened(outcome(square(FLEET), "DACD"))
    assert book.sheetnames == ["Summary", "Cash ledger", "Van 1"]
    summary = {row[0]: row[1:] for row in book["Summary"].values}
    assert (summary["Distance"][0], summary["Stops served"][0]) == ("120.0 km", "2 of 3")
    assert "on no route" in summary["B"][1]

    header, *rows = list(book["Van 1"].values)[4:]
    day = [dict(zip(header, row, strict=True)) for row in rows]
    assert [(row["Action"], row["Id"], row["Start"], row["On board"]) for row in day] == [
        ("Load", "D", dt.time(8, 0), 6),
        ("Serve", "A", dt.time(8, 30), 2),
        ("Serve", "C", dt.time(9, 10), 0),
        ("Break", None, dt.time(9, 10), None),
        ("Return", "D", None, 0),
    ]
    assert book["Van 1"].sheet_properties.pageSetUpPr.fitToPage


def test_a_crews_tab_has_the_fields_of_its_sheet():
    texts = {"address": "İzmir Caddesi 7", "district": "Çankaya", "note": "=Yan kapı"}
    van = {"count": 1, "crew": "Ekip A", "has": ("K-1",)}
    problem = square(van, A={**texts, "requires": ("K-1",), "other_demands": {"cassettes": 2}})
    with notation.using(currency="TRY"):
        tab = opened(outcome(replace(problem, name="Ankara, 2027-01-05"), "DAD"))["Van 1"]
    lines = list(tab.values)
    assert lines[1][0].startswith("Date: Tuesday, 5 January 2027    Crew: Ekip A    Plate: ___")
    stop = dict(zip(lines[5], lines[7], strict=True))
    titles = ("Address", "District", "Note", "Keys", "Deliver (TRY)", "Deliver cassettes")
    assert [stop[title] for title in titles] == [*texts.values(), "K-1", 4, 2]
    assert list(stop)[-3:] == ["Real time", "Seal", "Signature"]


def test_a_column_has_one_number_of_decimals():
    tab = opened(outcome(square(A={"demand": 4.25}, C={"demand": 2.5}), "DACBD"))["Van 1"]
    column = next(cells for cells in tab.iter_cols(min_row=5) if cells[0].value == "Deliver")
    assert [cell.number_format for cell in column[2:5]] == ["#,##0.00"] * 3


def test_the_csvs_titles_do_not_depend_on_the_currency():
    with notation.using(currency="TRY"):
        assert b",Load,Deliver,On board," in plan_csv(outcome(square(), "DAD"))


def test_names_are_text_in_the_workbook():
    names, evaluation = awkward_plan()
    book = opened(evaluation)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert len(book.sheetnames) == len(names) + 2
    assert set(names) <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_names_are_no_formulas_in_the_csv():
    rows = list(csv.DictReader(io.StringIO(plan_csv(awkward_plan()[1]).decode("utf-8-sig"))))
    assert {"'=1+1", "'@SUM(1)", "St Mary's"} <= {row["Site"] for row in rows}
    assert not [cell for row in rows for cell in row.values() if cell.startswith(tuple("=+-@"))]
    assert [row["Id"] for row in rows if row["Action"] == "Unserved"] == ["A", "B", "C"]


def test_geojson_has_the_routes_the_stops_and_the_unserved():
    line, *points = json.loads(plan_geojson(outcome(square(), "DACD")))["features"]
    assert line["geometry"]["coordinates"] == [[0, 0], [30, 0], [30, 40], [0, 0]]
    described = [(p["properties"]["id"], p["properties"].get("stop")) for p in points]
    assert described == [("A", 1), ("C", 2), ("D", None), ("B", None)]


@pytest.mark.parametrize("suffix", DOWNLOADS)
def test_a_plan_with_no_routes_can_be_saved(suffix):
    assert len(DOWNLOADS[suffix].make(outcome(square()))) > 100


def test_plan_json_reads_back_to_the_same_figures():
    _, evaluation = awkward_plan()
    saved = plan_json(evaluation)
    plan = read_plan(Source("plan.json", saved), evaluation.problem)
    assert plan_json(evaluate(evaluation.problem, plan)) == saved


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "row 1: The file is damaged, or is not a plan's JSON"),
        ("[]", 'needs a list called "routes"'),
        ('{"version": 99, "routes": []}', "newer Cashroute"),
        ('{"routes": [{"visits": []}]}', "route 1: A route needs"),
        ('{"routes": [{"vehicle": "v", "vehicle_type": "Van", "visits": [{"id": "Z"}]}]}', '"Z"'),
    ],
)
def test_a_damaged_plan_is_refused(text, message):
    with pytest.raises(InputError, match=f"plan.json.*{message}"):
        read_plan(Source("plan.json", text.encode()), square())


def test_the_template_reads_back_without_a_notice():
    draft = draft_of(template_workbook())
    assert (draft.notices, draft.problem.fleet[0].end_min) == ([], 1020)
    assert [(stop.demand, stop.open_min) for stop in draft.problem.stops] == [
        (350e3, 0),
        (500e3, 600),
    ]
