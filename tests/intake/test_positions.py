"""Coordinates that are not what their columns claim."""

import pyproj
import pytest

from engine.intake.draft import Draft
from engine.intake.sites_file import open_with_depot
from engine.tables.notices import AmbiguityError
from engine.tables.options import ReadOptions
from tests.support.reading import draft_of, said, set_aside

ISTANBUL = [(41.0602, 28.9877), (41.0781, 29.0122), (40.9903, 29.0291), (41.0151, 28.9443)]
ANKARA = [(39.9208, 32.8541), (39.8848, 32.8555), (39.9589, 32.7672)]
NEW_YORK = [(40.7506, -73.9935), (40.7794, -73.9632), (40.6782, -73.9442)]


def table(header, points):
    return "\n".join([header, *(f"{first},{second}" for first, second in points)])


def assert_at(draft, points):
    assert [(site.y, site.x) for site in draft.sites] == [pytest.approx(p) for p in points]


def swapped(points):
    return [point[::-1] for point in points]


def in_utm(points):
    to_utm = pyproj.Transformer.from_crs("EPSG:4326", "EPSG:32635")
    return [to_utm.transform(*point) for point in points]


@pytest.mark.parametrize("points", [ISTANBUL, ANKARA, NEW_YORK])
def test_swapped_columns_are_turned_round_with_a_notice(points):
    assert "swapped" not in said(draft_of(table("lat,lon", points)))
    draft = draft_of(table("lat,lon", swapped(points)))
    assert_at(draft, points)
    assert "look swapped" in said(draft)


def test_the_planner_can_overrule_that_and_is_still_warned():
    draft = draft_of(table("lat,lon", swapped(ISTANBUL)), axes="as-named")
    assert_at(draft, swapped(ISTANBUL))
    assert "may be swapped" in said(draft)


@pytest.mark.parametrize("points", [ISTANBUL, swapped(ISTANBUL)])
def test_coord_x_may_be_either(points):
    assert_at(draft_of(table("COORD_X,COORD_Y", points)), ISTANBUL)


def test_far_from_any_town_the_depot_decides_or_else_the_planner():
    desert = [(23.1, 11.2), (23.2, 11.3)]
    source = draft_of(table("COORD_X,COORD_Y", desert)).file.source
    assert_at(Draft(open_with_depot(source, ReadOptions(), (23.0, 11.0))[0]), desert)
    with pytest.raises(AmbiguityError, match="which of them is the latitude"):
        _ = draft_of(table("COORD_X,COORD_Y", desert)).sites


def test_sites_at_sea_are_mentioned():
    assert "in the sea" in said(draft_of(table("lat,lon", [(-40.1, -30.2), (-40.2, -30.1)])))


def test_a_missing_decimal_point_is_put_back():
    draft = draft_of(table("lat,lon", [(round(y * 1e6), round(x * 1e6)) for y, x in ISTANBUL]))
    assert_at(draft, ISTANBUL)
    assert "divided by 1,000,000" in said(draft)


def test_metres_are_never_taken_for_degrees():
    text = table("lon,lat", in_utm(ISTANBUL))
    with pytest.raises(AmbiguityError, match="scaled or projected"):
        _ = draft_of(text).sites
    assert_at(draft_of(text, crs="EPSG:32635"), ISTANBUL)


def test_x_and_y_are_planar_with_a_way_out_where_they_look_like_degrees():
    draft = draft_of(table("x,y", ISTANBUL))
    (notice,) = (notice for notice in draft.notices if "look like degrees" in notice.cause)
    assert not draft.file.is_geographic
    assert_at(draft_of(table("x,y", ISTANBUL), **notice.choices[0].changes), ISTANBUL)


def test_x_and_y_that_look_projected_are_mentioned_and_can_be_converted():
    text = table("x,y", in_utm(ISTANBUL))
    assert "metres of a projection" in said(draft_of(text))
    assert_at(draft_of(text, crs="EPSG:32635"), ISTANBUL)


def test_stand_ins_blanks_and_impossible_values_are_set_aside():
    draft = draft_of(table("lat,lon", [*ISTANBUL, (0, 0), (-99, -99), ("", 29), (410, 29)]))
    assert set_aside(draft) == [6, 7, 8, 9]
    assert_at(draft, ISTANBUL)


def test_a_stray_is_loaded_and_flagged():
    draft = draft_of(table("lat,lon", [*ISTANBUL, (39.92, 32.85)]))
    assert len(draft.sites) == 5
    assert "row 6: The site lies far from the others" in said(draft)


def test_one_swapped_row_is_put_back_among_the_others():
    draft = draft_of(table("lat,lon", [*ISTANBUL, (28.95, 41.03)]))
    assert_at(draft, [*ISTANBUL, (41.03, 28.95)])
    assert "row 6: Latitude and longitude look swapped here" in said(draft)
