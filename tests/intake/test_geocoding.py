from dataclasses import replace

import pytest
from geopy.extra import rate_limiter

from engine import InputError
from engine.base import settings
from engine.intake.geocoding import geocode, with_positions
from tests.support.geocoder import stand_in_geocoder
from tests.support.reading import draft_of, set_aside

KNOWN = {"Bağdat Cad. 1 & 2?, İstanbul": (40.97, 29.06), "Main St": (41.0, 29.0)}


@pytest.fixture
def queries(monkeypatch):
    with stand_in_geocoder(KNOWN) as (url, asked):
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
