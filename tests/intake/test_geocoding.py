import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from geopy.extra import rate_limiter

from engine import InputError
from engine.base import settings, visitor
from engine.intake.geocoding import geocode, privacy_warning, with_confirmed, with_positions
from tests.support.geocoder import stand_in_geocoder
from tests.support.reading import draft_of, set_aside

KNOWN = {"Bağdat Cad. 1 & 2?, İstanbul": (40.97, 29.06), "Main St": (41.0, 29.0)}
ROUGH = {
    "City": (41.0, 29.0, 16, 0.3),
    "Small district": (41.1, 29.0, 20, 0.001),
    "Long road": (41.2, 29.0, 26, 0.05),
    "Short street": (41.3, 29.0, 26, 0.004),
    "Unranked city": (41.4, 29.0, None, 0.3),
    "Bare": (41.5, 29.0, None, None),
}


@pytest.fixture
def queries(monkeypatch):
    with stand_in_geocoder(KNOWN | ROUGH) as (url, asked):
        monkeypatch.setenv("CASHROUTE_GEOCODER", url)
        monkeypatch.setenv("CASHROUTE_GEOCODER_DELAY", "0")
        yield asked


def test_found_rows_get_their_position_and_failures_are_listed(queries):
    draft = draft_of("Adres;İl\nBağdat Cad. 1 & 2?;İstanbul\nNowhere;\nbroken;")
    rows = draft.site_list.rows
    assert queries == []
    lookups = geocode([row.address for row in rows])
    placed = replace(draft, edits=with_positions({}, rows, lookups))
    assert ([(site.y, site.x) for site in placed.sites], set_aside(placed)) == (
        [(40.97, 29.06)],
        [3, 4],
    )
    assert [lookup.failure[:17] for lookup in lookups] == [
        "",
        "The address was n",
        "The server failed",
    ]


def test_rank_and_extent_tell_a_rough_match_from_an_exact_one_in_the_cache_too(queries):
    for _ in range(2):
        matches = [lookup.rough_match for lookup in geocode(list(ROUGH))]
        assert [match and match.found_as.removesuffix(', "Kadıköy"') for match in matches] == [
            "a city or town 33.4 km across",  # a degree of latitude is 111.2 km
            "a district",
            "a place 5.6 km across",
            None,
            "a place 33.4 km across",
            "a place of unknown size",
        ]
    assert len(queries) == len(ROUGH)


def test_a_rough_row_is_set_aside_until_it_is_confirmed_placed_or_given_another_address(queries):
    draft = draft_of("id,address\nA,City\nB,City\nC,City\nD,City")
    edits = with_positions({}, draft.site_list.rows, geocode(["City"]))
    draft = replace(draft, edits=edits)
    assert (draft.sites, len(draft.rough_rows), draft.has_sites) == ((), 4, True)
    assert "found only roughly, as a city or town" in str(draft.site_list.faults[0])

    edits = dict(with_confirmed(edits, draft.rough_rows[:1]))
    edits[3] = {**edits[3], "lat": 40.9, "lon": 29.1}
    edits[4] = {**edits[4], "address": "Main St"}
    draft = replace(draft, edits=edits)
    assert [(site.id, site.y) for site in draft.sites] == [("A", 41.0), ("B", 40.9)]
    assert [row.row for row in draft.site_list.rows if row.needs_geocoding] == [4]
    assert [row.row for row in draft.rough_rows] == [5]


def test_an_earlier_releases_cache_is_never_taken_as_exact(queries):
    (folder := visitor.current().folder).mkdir()
    with closing(sqlite3.connect(folder / "geocoded.sqlite", isolation_level=None)) as cache:
        cache.execute("CREATE TABLE positions (server TEXT, address TEXT, lat REAL, lon REAL)")
        for address in ("Main St", "broken"):
            row = settings.geocoder_url(), address
            cache.execute("INSERT INTO positions VALUES (?, ?, 1, 2)", row)
    asked_again, kept = geocode(["Main St", "broken"])
    assert (asked_again.lat, asked_again.rough_match) == (41, None)
    assert kept.rough_match == ("broken", "a place of unknown size", 1, 2)


@pytest.mark.parametrize(
    ("server", "warning"),
    [
        (settings.OPENSTREETMAP_GEOCODER, ": nominatim.openstreetmap.org is a public server."),
        ("https://maps.example/n", ", unless maps.example is its own."),
        ("http://10.1.2.3:8080", ""),
        ("http://geocoder", ""),
    ],
)
def test_the_planner_is_told_when_addresses_will_leave_the_bank(monkeypatch, server, warning):
    monkeypatch.setenv("CASHROUTE_GEOCODER", server)
    assert privacy_warning() == (warning and f"The addresses will leave the bank{warning}")


def test_an_address_is_asked_for_once(queries):
    geocode(["Main St", "Main St"])
    assert geocode(["Main St"])[0].lat == 41
    assert len(queries) == 1


def test_requests_are_spaced_out(queries, monkeypatch):
    clock = [0.0]
    monkeypatch.setenv("CASHROUTE_GEOCODER_DELAY", "7")
    monkeypatch.setattr(rate_limiter, "default_timer", lambda: clock[0])
    monkeypatch.setattr(rate_limiter, "sleep", lambda seconds: clock.append(clock.pop() + seconds))
    geocode(["a", "b", "c"])
    assert (len(queries), clock) == (3, [14])


def test_the_public_server_is_never_hurried(monkeypatch):
    monkeypatch.delenv("CASHROUTE_GEOCODER")
    monkeypatch.setenv("CASHROUTE_GEOCODER_DELAY", "0")
    assert settings.geocoder_delay_s() == 1


def test_a_failing_server_is_left_alone(queries):
    lookups = geocode([f"broken {number}" for number in range(10)])
    assert (len(queries), sum(bool(lookup.failure) for lookup in lookups)) == (3, 10)


def test_stop_keeps_what_was_found(queries):
    assert len(geocode(list(KNOWN), should_stop=lambda: bool(queries))) == 1


def test_offline_nothing_is_sent(queries, monkeypatch):
    monkeypatch.setenv("CASHROUTE_OFFLINE", "1")
    with pytest.raises(InputError, match="offline"):
        geocode(["Main St"])
    assert queries == []
