"""Public lists, exactly as their owners saved them."""

import csv
import datetime as dt

import pytest

from tests.support.outside import location_file, shared
from tests.support.reading import draft_at, said, set_aside


@pytest.mark.parametrize(
    ("name", "loaded", "unusable", "row", "expected"),
    [
        ("ankara", 448, 0, 9, {"id": "7", "name": "iş bankası", "y": 39.893389, "x": 32.7844412}),
        (
            "Bank-Owned",
            5187,
            335,
            5523,
            {"name": "JPMorgan Chase Bank, National Association", "y": 40.816734, "x": -73.947094},
        ),
        ("buenos", 1099, 0, 2, {"name": "BANCO GALICIA", "y": -34.62021992508938}),
        ("istanbul_ibb_kiosks", 543, 0, 8, {"id": "7", "name": "İstinye", "x": 29.0509918988887}),
        ("istanbul_ibb_parking", 704, 4, 3, {"name": "Şakayık Sokak 1", "close_min": 1140}),
        ("netherlands", 3791, 0, 2, {"id": "8551001", "y": 52.94419, "x": 5.628255}),
    ],
)
def test_a_public_list_loads(name, loaded, unusable, row, expected):
    draft = draft_at(location_file(name))
    assert (len(draft.sites), len(set_aside(draft))) == (loaded, unusable)
    (site,) = (each.site for each in draft.site_list.rows if each.row == row)
    assert {key: getattr(site, key) for key in expected} == expected
    assert "swapped" not in said(draft)


def test_a_list_of_addresses_waits_for_geocoding():
    rows = draft_at(location_file("turkey")).site_list.rows
    assert sum(row.needs_geocoding for row in rows) == len(rows) == 3323
    assert rows[0].address == "Türlübaş Mah.Atatürk Cad.No:272 Ceyhan/ADANA 01960, CEYHAN, ADANA"


def test_the_bank_table_as_printed_loads_into_turkey_with_its_faults_flagged():
    draft = draft_at(shared("papers/fenerci/atm_as_printed.csv"))
    assert draft.site_list.dates == [dt.date(2012, 5, day) for day in range(17, 22)]
    assert all(36 < site.y < 42 and 26 < site.x < 45 for site in draft.sites)
    assert (draft.sites[0].name, draft.sites[0].demand) == ("Adapazarı Kavaklar", 1_589_958)
    assert set_aside(draft) == [23, 78, 108, 146, 166, 171]
    assert 'row 171, column "COORD_Y": The longitude 290 is out of range' in said(draft)
    assert 'row 108, column "COORD_Y": "32,." is not a coordinate' in said(draft)

    flagged = {row for notice in (*draft.notices, *draft.site_list.faults) for row in notice.rows}
    faults = csv.DictReader(shared("papers/fenerci/atm_faults.csv").read_text("utf-8").splitlines())
    kinds = ("irregular_digit_groups", "short_amount_scale_unknown", "same_name_twice_on_one_day")
    assert {int(fault["line"]) for fault in faults if fault["fault"] in kinds} <= flagged
