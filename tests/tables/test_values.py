"""Numbers, dates, times and coordinates, each through a whole column."""

import datetime as dt
import math

import pytest

from engine.tables.notices import AmbiguityError
from engine.tables.values.numbers import CellError, read_typed_amount
from tests.support.reading import draft_of, said, set_aside, with_column


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,250,000", "750,000", "900"], [1_250_000, 750_000, 900]),
        (["1.250.000", "750.000"], [1_250_000, 750_000]),
        (["1.250,50", "1.250"], [1250.5, 1250]),
        (["12,5", "1,250"], [12.5, 1.25]),
        (["₺1.250.000", "750.000 TL", "1 250 000,5"], [1_250_000, 750_000, 1_250_000.5]),
        (["$1,250.75", "1'250", "1.5E+06"], [1250.75, 1250, 1_500_000]),
        (["1\xa0250", "12,34,567"], [1250, 1_234_567]),
    ],
)
def test_amounts_follow_their_column(cells, expected):
    assert [site.demand for site in with_column("Tutar", cells).sites] == expected


def test_an_amount_that_could_be_a_thousand_times_larger_is_asked_about():
    with pytest.raises(AmbiguityError, match=r'column "demand".*250000 or 250') as question:
        _ = with_column("demand", ["250.000", "750.000"]).sites
    answers = [
        with_column("demand", ["250.000"], **choice.changes).sites[0].demand
        for choice in question.value.choices
    ]
    assert answers == [250_000, 250]


def test_the_rest_of_the_file_can_settle_it_with_a_notice():
    draft = draft_of("lat;lon;demand\n41,05;29,01;250.000")
    assert draft.sites[0].demand == 250_000
    assert '"250.000" was read as 250000' in said(draft)


@pytest.mark.parametrize("cell", ["-5", "(5)", "5-", "abc", "inf", "NaN", "1e999", "1,2,3", "5%"])
def test_an_unusable_amount_sets_its_row_aside(cell):
    draft = with_column("demand", ["1.5", cell, "2.5"])
    assert set_aside(draft) == [3]
    assert f'sites.csv, row 3, column "demand": "{cell}" is' in said(draft)


def test_blank_amounts_and_mixed_currencies_are_mentioned():
    notices = said(with_column("demand", ["$5", "", "7 TL"]))
    assert 'row 3, column "demand": The demand is blank' in notices
    assert "several currencies" in notices


@pytest.mark.parametrize(
    "cells",
    [
        ["2026-03-04", "2026-03-21 00:00:00"],
        ["04.03.2026", "21.03.2026"],
        ["4/3/26", "21/3/26"],
        ["03/04/2026", "03/21/2026"],
        ["46085", "46102"],
        ["20260304", "20260321"],
        ["4 Mart 2026", "March 21st, 2026"],
        ["04-Mar-26", "21-Mar-26"],
    ],
)
def test_dates(cells):
    assert with_column("Tarih", cells).site_list.dates == [
        dt.date(2026, 3, 4),
        dt.date(2026, 3, 21),
    ]


def test_dates_that_could_be_either_way_round_are_asked_about():
    cells = ["01/02/2026", "03/02/2026"]
    with pytest.raises(AmbiguityError, match="day or the month first"):
        _ = with_column("date", cells).sites
    assert with_column("date", cells, date_order="mdy").site_list.dates[1] == dt.date(2026, 3, 2)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["9:00", "17:30:00", "24:00"], [540, 1050, 1440]),
        (["09.00", "17.30"], [540, 1050]),
        (["9 AM", "5:30 p.m.", "12 AM", "12 PM"], [540, 1050, 0, 720]),
        (["0.375", "0.7291666667"], [540, 1050]),
        (["0.25", "0.5"], [360, 720]),
        (["0900", "1730"], [540, 1050]),
        (["540", "1050"], [540, 1050]),
        (["9", "17.3"], [540, 1050]),
        (["9", "17.5"], [540, 1050]),
    ],
)
def test_times(cells, expected):
    assert [site.open_min for site in with_column("Açılış", cells).sites] == expected


def test_small_whole_numbers_stay_minutes_but_hours_are_offered():
    draft = with_column("close", ["9", "17"])
    (notice,) = (notice for notice in draft.notices if "look like hours" in notice.cause)
    assert draft.sites[1].close_min == 17
    assert with_column("close", ["17"], **notice.choices[0].changes).sites[0].close_min == 1020


def test_windows_in_one_cell_and_overnight():
    draft = with_column("hours", ["08:00-19:00", "19:00 – 04:00", "24 Saat", "9 AM to 5 PM", "x"])
    windows = [(site.open_min, site.close_min) for site in draft.sites]
    assert windows == [(480, 1140), (1140, 1680), (0, math.inf), (540, 1020)]
    assert 'row 3, column "hours": The window ends before it begins' in said(draft)
    assert set_aside(draft) == [6]


@pytest.mark.parametrize(
    ("header", "cell"), [("service", "15 dk"), ("service", "0:15"), ("Service (hours)", "0.25")]
)
def test_service_times(header, cell):
    assert with_column(header, [cell]).sites[0].service_min == 15


@pytest.mark.parametrize(
    "cell",
    [
        "41.05, 29.01",
        "41.05,29.01",
        "41,05 29,01",
        "41,05, 29,01",
        "(41.05 29.01)",
        "POINT (29.01 41.05)",
        "41°03'00\"N 29°00'36\"E",
        "29°0′36″E, 41°3′0″N",
        "N 41° 3.0' E 29° 0.6'",
        "41°03'K 29°00'36''D",
    ],
)
def test_both_coordinates_in_one_cell(cell):
    (site,) = draft_of(f"id\tcoordinates\n1\t{cell}").sites
    assert (site.y, site.x) == pytest.approx((41.05, 29.01))


def test_the_southern_and_western_hemispheres():
    (site,) = draft_of("lat\tlon\n34°36'S\t-58 24 0").sites
    assert (site.y, site.x) == pytest.approx((-34.6, -58.4))


@pytest.mark.parametrize(
    ("header", "expected"),
    [("Tutar (bin TL)", 2500), ("Demand (000 TL)", 2500), ("Tutar milyon TL", 2_500_000)],
)
def test_a_unit_in_the_header_is_applied_with_a_notice(header, expected):
    draft = with_column(header, ["2,5"])
    assert (draft.sites[0].demand, "multiplied by" in said(draft)) == (expected, True)


def test_a_recalled_answer_yields_to_evidence():
    answers = {"decimal": {"demand": ","}, "times": "hours", "date_order": "mdy", "recalled": True}
    assert with_column("demand", ["250,000", "1,250,000"], **answers).sites[0].demand == 250_000
    assert with_column("demand", ["250.000"], **answers).sites[0].demand == 250_000
    assert with_column("open", ["09.30"], **answers).sites[0].open_min == 570
    assert with_column("date", ["21/3/2026"], **answers).site_list.dates == [dt.date(2026, 3, 21)]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("1000-1400", (600, 840)),
        ("900-1700", (540, 1020)),
        ("540-1020", (540, 1020)),
        ("1-5 PM", (780, 1020)),
        ("9-5 PM", (540, 1020)),
        ("00:00-00:00", (0, math.inf)),
    ],
)
def test_windows_in_shorthand(cell, expected):
    (site,) = with_column("hours", [cell]).sites
    assert (site.open_min, site.close_min) == expected


def test_clock_times_without_a_colon_are_pointed_out():
    assert "look like clock times" in said(with_column("close", ["1200", "1400"]))


@pytest.mark.parametrize(
    ("header", "cell"), [("Servis", "Brinks"), ("Gün", "1"), ("End", "1.2.2026")]
)
def test_a_synonym_over_other_things_is_left_unused(header, cell):
    draft = with_column(header, [cell])
    assert (len(draft.sites), f'the columns "{header}"' in said(draft)) == (1, True)


def test_a_typed_amount_is_never_a_thousand_times_off():
    assert [*map(read_typed_amount, ["250,000", "1.250.000", "12,5", "0.125"])] == [
        25e4,
        125e4,
        12.5,
        0.125,
    ]
    with pytest.raises(CellError, match="ambiguous"):
        read_typed_amount("250.000")
