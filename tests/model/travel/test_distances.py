import pytest
from geopy.distance import great_circle
from hypothesis import given
from hypothesis import strategies as st

from engine import GreatCircle, InputError, Planar, Site, TravelMatrix

positions = st.tuples(st.floats(-90, 90), st.floats(-180, 180))


@given(st.lists(positions, min_size=2, max_size=5))
def test_great_circles_match_geopy(points):
    sites = [Site(str(n), lon, lat) for n, (lat, lon) in enumerate(points)]
    km = GreatCircle(detour_factor=1.3).matrix(sites).km
    for row, origin in enumerate(points):
        expected = [1.3 * great_circle(origin, point).km for point in points]
        assert km[row] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("rounding", "expected"), [("none", [2.5, 1.79]), ("nearest", [3, 2]), ("trunc1", [2.5, 1.7])]
)
def test_rounding_applies_to_each_leg(rounding, expected):
    path = [Site("a", 0, 0), Site("b", 1.5, 2), Site("c", 1.5, 3.79)]
    assert Planar(rounding=rounding).along(path).km == pytest.approx(expected)


def test_a_matrix_is_matched_by_id_and_keeps_its_directions():
    travel = TravelMatrix(["b", "a"], [[0, 5], [7, 0]], [[0, 50], [70, 0]])
    a, b = Site("a", 0, 0), Site("b", 0, 0)
    legs = travel.along([a, b, a])
    assert legs.km.tolist() == [7, 5]
    assert travel.driving_min(legs, speed_kmh=1).tolist() == [70, 50]
    with pytest.raises(InputError, match="no row for ATM c"):
        travel.along([a, Site("c", 0, 0)])
