"""What a program may get wrong, which intake never hands on."""

import datetime as dt

import pytest

from engine import GreatCircle, InputError, Planar, Problem, Site, VehicleType, read_problem

FAR_NORTH = (Site("D", 40, 120, kind="depot"),)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Site(5, 0, 0), "must be a text"),
        (lambda: VehicleType(count=1.5), "not whole"),
        (lambda: Planar(rounding="up"), 'no rounding "up"'),
        (lambda: GreatCircle(rounding="up"), 'no rounding "up"'),
        (lambda: Problem(FAR_NORTH, (VehicleType(),), GreatCircle()), "the latitude 120"),
        (lambda: read_problem("sites.csv", date="2026-03-02"), "must be a datetime.date"),
        (lambda: read_problem("sites.csv", date=dt.datetime(2026, 3, 2)), "a datetime.date"),
    ],
)
def test_it_is_refused_by_name(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
