"""Waiting with cash on board: it is moved to the depot where it can be, and is reported if long."""

from dataclasses import replace

import pytest

from tests.support.cash_days import VAN, at, daily, line
from tests.support.square import outcome

LARGE = (replace(VAN, capacity=1000),)
MORNING = at("A", 10, demand=10, service_min=10, **daily(8, 8.5))
AFTERNOON = at("B", -10, demand=900, service_min=10, **daily(15, 16))


def test_a_long_wait_at_the_kerb_is_reported_and_breaks_no_rule():
    result = outcome(line(MORNING, AFTERNOON, fleet=LARGE), "DABD")
    assert result.feasible
    assert [wait.message for wait in result.long_waits] == [
        "Van 1 waits 6 h 00 min at ATM B from 09:00, with 900 on board."
    ]


def test_with_two_trips_the_van_waits_at_the_depot_before_it_loads():
    result = outcome(line(MORNING, AFTERNOON, fleet=LARGE, reload=True), "DADBD")
    reload = result.journeys[0].halts[2]
    assert (reload.arrival_min, reload.start_min, result.long_waits) == (530, 890, ())


def test_pickups_are_handed_in_before_a_wait_at_a_depot_but_not_at_a_branch():
    problem = line(replace(MORNING, pickup=70), AFTERNOON, at("R", 0), fleet=LARGE, reload=True)
    assert outcome(problem, "DADBD").long_waits == ()
    assert [(w.site.id, w.cash) for w in outcome(problem, "DARBD").long_waits] == [("R", 70)]


@pytest.mark.parametrize(("opens", "demand", "count"), [(555, 900, 0), (556, 900, 1), (556, 0, 0)])
def test_only_a_wait_of_over_15_minutes_with_cash_counts(opens, demand, count):
    later = replace(AFTERNOON, open_min=opens, demand=demand)
    assert len(outcome(line(MORNING, later, fleet=LARGE), "DABD").long_waits) == count


def test_a_break_is_not_a_wait():
    fleet = (replace(LARGE[0], break_min=60, break_from_min=720),)
    assert outcome(line(MORNING, AFTERNOON, fleet=fleet), "DABD").long_waits[0].minutes == 300
