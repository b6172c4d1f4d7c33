"""What the columns of a file of sites mean, on small synthetic files."""

from pathlib import Path

import pytest

from engine import InputError, evaluate, solve
from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.model.vehicle import VehicleType
from engine.tables.notices import AmbiguityError
from engine.tables.options import ReadOptions
from engine.tables.source import Source

CASES = Path(__file__).with_name("cases")
HERE, THERE = "41.01,28.95", "41.02,28.96"


def draft_of(file, fleet=None, **options):
    source = Source.from_path(CASES / file) if file.endswith(".csv") else Source("f", file.encode())
    return Draft(SitesFile(source, ReadOptions(**options)), fleet=fleet)


def values(draft, field):
    return [getattr(site, field) for site in draft.sites]


def said(draft):
    return " ".join(map(str, [*draft.notices, *draft.site_list.faults]))


@pytest.mark.parametrize(
    ("file", "field", "right", "notice"),
    [
        ("amounts-with-suffixes/short.csv", "demand", [250e3, 1.5e6, 250e3, 300e3], ""),
        ("amounts-with-suffixes/zloty.csv", "demand", [250e3, 300e3], ""),
        ("map-link-as-position/sites.csv", "y", [41.0082, 41.02, 41.0312], ""),
        ("map-link-as-position/sites.csv", "x", [28.9784, 28.97, 28.9655], ""),
        ("mixed-currencies/column.csv", "demand", [250e3, 10e3], "not converted: TRY and USD"),
        ("opening-hours/words.csv", "close_min", [float("inf")] * 2 + [1020] * 2, "on every day"),
        ("opening-hours/words.csv", "open_min", [0, 0, 540, 540], "on every day"),
        ("out-of-service/sites.csv", "id", ["D", "A"], '"Arızalı" says that it is out of service'),
        ("row-number-as-id/sites.csv", "id", ["S101", "S102"], '"No"'),
        ("unit-in-the-header/times-1000.csv", "demand", [250e3, 300e3], "by 1,000"),
        ("unit-in-the-header/keur.csv", "demand", [250e3, 300e3], "by 1,000"),
        ("unit-in-the-header/millions.csv", "demand", [250e3, 300e3], "by 1,000,000"),
        ("unit-in-the-header/in-words.csv", "demand", [250e3, 300e3], "by 1,000"),
        ("unit-in-the-header/seconds.csv", "service_min", [12.5, 8], ""),
        ("unit-outside-the-header/title.csv", "demand", [250e3, 300e3], "unit in the title"),
        ("unit-outside-the-header/second-row.csv", "demand", [250e3, 300e3], "under its header"),
        ("unit-outside-the-header/second-row.csv", "service_min", [30, 15], "by 60"),
        ("which-coordinates/west.csv", "x", [-74, -73.99], "read as negative"),
        ("which-coordinates/misspelt.csv", "y", [41.01, 41.02], "taken to be the column lat"),
    ],
)
def test_a_case_gives_its_right_value(file, field, right, notice):
    draft = draft_of(file)
    assert values(draft, field) == right
    assert notice in said(draft) if notice else said(draft) == ""


def test_two_projected_pairs_are_asked_about():
    file = "which-coordinates/two-pairs.csv"
    with pytest.raises(
        AmbiguityError, match='"X_COORD" and "Y_COORD", and in "X" and "Y"'
    ) as asked:
        _ = draft_of(file, crs="EPSG:3857").sites
    for choice, crs in zip(asked.value.choices, ("EPSG:32635", "EPSG:3857"), strict=True):
        site = draft_of(file, crs=crs, **choice.changes).sites[0]
        assert (site.y, site.x) == pytest.approx((41.01, 28.95), abs=1e-4)


@pytest.mark.parametrize("file", ["sites.csv", "turkish.csv"])
def test_priorities_in_words_are_ranks(file):
    problem = draft_of(f"priority-in-words/{file}", (VehicleType(count=1, capacity=100),)).problem
    result = evaluate(problem, solve(problem, workers=1, parameters={"iterations": 500}))
    assert (result.distance_km, [stop.id for stop in result.unserved]) == (40, ["A", "C"])


@pytest.mark.parametrize(
    ("text", "field", "right", "notice"),
    [
        (
            f"Cash orders (£m)\nsite,lat,lon,amount\nA,{HERE},0.25\nB,{THERE},0.3",
            "demand",
            [250e3, 300e3],
            "title",
        ),
        (
            f"id,lat,lon,Amount (cents)\nA,{HERE},25000000\nB,{THERE},50",
            "demand",
            [250e3, 0.5],
            "by 0.01",
        ),
        (f"id,lat,lon,Amount (miles de EUR)\nA,{HERE},250", "demand", [250e3], "by 1,000"),
        (
            f"id,lat,lon,Qty,Cash amount EUR\nA,{HERE},4,250000\nB,{THERE},3,300000",
            "demand",
            [250e3, 300e3],
            '"Qty"',
        ),
        (
            f"id,lat,lon,Son Yükleme Tutarı,Sipariş\nA,{HERE},9,250\nB,{THERE},8,300",
            "demand",
            [250, 300],
            "Son",
        ),
        (
            f"id,lat,lon,Amount (last load),Requested\nA,{HERE},9,250\nB,{THERE},8,300",
            "demand",
            [1, 1],
            '"Requested"',
        ),
        (
            f"id,lat,lon,Demand (per month)\nA,{HERE},9000\nB,{THERE},8000",
            "demand",
            [9000, 8000],
            '"per month" is not',
        ),
        (
            f"Sıra No,Cihaz Kodu,enlem,boylam,tutar\n1,7001,{HERE},5\n2,7009,{THERE},6",
            "id",
            ["7001", "7009"],
            "Sıra",
        ),
        (f"id,lat,lon,amount,Active\nA,{HERE},5,Y\nB,{THERE},6,N", "id", ["A"], "out of service"),
        (
            f"id,lat,lon,amount,status\nA,{HERE},5,LOW CASH\nB,{THERE},6,OK",
            "id",
            ["A", "B"],
            '"LOW CASH"',
        ),
        (
            f"id,lat,lon,amount,service\nA,{HERE},5,12:30\nB,{THERE},6,08:00",
            "id",
            ["A", "B"],
            "over four hours",
        ),
        (
            f"id,Old latitude,Old longitude,New latitude,New longitude,amount\nA,{HERE},{THERE},5",
            "y",
            [41.01],
            'not "New latitude"',
        ),
        (
            f"id,lat,lon,amount,hizmet suresi\n,,,'000 EUR,sn\nA,{HERE},250,600\nB,{THERE},300,90",
            "demand",
            [250e3, 300e3],
            "by 1,000",
        ),
    ],
)
def test_another_banks_layout_is_read_rightly_or_with_a_word(text, field, right, notice):
    draft = draft_of(text)
    assert (values(draft, field), notice in said(draft)) == (right, True)


@pytest.mark.parametrize(
    "text",
    [
        f"Orders over 1,000 TL\nid,lat,lon,amount\nA,{HERE},250\nB,{THERE},300",
        f"Limit: 5 milyon TL\nid,lat,lon,amount\nA,{HERE},250\nB,{THERE},300",
        f"K Bank, 50 000 customers\nid,lat,lon,Amount (TRY)\nA,{HERE},250\nB,{THERE},300",
        f"id,lat,lon,amount,status,currency\nA,{HERE},250,Active,TL\nB,{THERE},300,Aktif,TRY",
    ],
)
def test_what_only_looks_like_a_unit_changes_nothing(text):
    draft = draft_of(text)
    assert (values(draft, "demand"), said(draft)) == ([250, 300], "")


def test_an_altitude_is_no_latitude_and_every_column_is_listed():
    columns = ",".join(f"c{number}" for number in range(30))
    with pytest.raises(InputError, match='"c29" and "Nord"'):
        _ = draft_of(f"Altitude,longitude,{columns},Nord\n" + ",".join(["5"] * 33)).sites


def test_a_link_with_no_position_sets_its_row_aside():
    links = (
        "https://www.openstreetmap.org/?mlat=41.01&mlon=28.95#map=9/40/28",
        "https://a.example/x1",
    )
    draft = draft_of(
        "name;map link;amount\n" + "".join(f"S{n};{link};5\n" for n, link in enumerate(links))
    )
    assert (values(draft, "y"), "has no position in it" in said(draft)) == ([41.01], True)
