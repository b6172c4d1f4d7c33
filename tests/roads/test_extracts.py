import numpy as np
import osmium
import pytest

from engine import InputError
from engine.base import windows
from engine.model.travel.straight import great_circle_km
from engine.roads.extract import read_extract
from engine.roads.opening import open_roads
from engine.roads.osm_tags import blocks_the_road, driving_on
from tests.support.outside import shared
from tests.support.roads import km_of, on_roads, reasons, trace_of

# A block whose sides are 1.112 km. The sites are beside its south side, from west to east.
CORNERS = {1: (0, 0), 2: (0.01, 0), 3: (0.01, 0.01), 4: (0, 0.01), 5: (0.005, 0)}
SITES = "id,kind,lon,lat\nD,depot,30.002,0.0001\nA,atm,30.008,0.0001"
SIDE_KM = 1.112


def block(south, middle=""):
    def tags(text):
        return "".join('<tag k="{}" v="{}"/>'.format(*tag.split("=")) for tag in text.split())

    nodes = (
        f'<node id="{n}" lon="{30 + x}" lat="{y}">{tags(middle) * (n == 5)}</node>'
        for n, (x, y) in CORNERS.items()
    )
    ways = {(1, 5, 2): f"name=South {south}", (2, 3, 4, 1, 99): "name=Round"}
    roads = (
        f'<way id="{ids[0]}">'
        + "".join(f'<nd ref="{n}"/>' for n in ids)
        + f"{tags(f'highway=residential {text}')}</way>"
        for ids, text in ways.items()
    )
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(nodes)}{"".join(roads)}</osm>'


@pytest.mark.parametrize(
    ("south", "middle", "east", "west"),
    [
        ("", "", 0.6, 0.6),
        ("oneway=yes", "", 0.6, 3.4),
        ("oneway=-1", "", 3.4, 0.6),
        ("junction=roundabout", "", 0.6, 3.4),
        ("", "barrier=bollard", 3.4, 3.4),
        ("", "barrier=gate", 0.6, 0.6),
        ("access=private", "", 2.98, 2.98),  # the sites are served from the side streets
    ],
)
def test_a_van_keeps_to_the_signs(south, middle, east, west):
    km = km_of(on_roads(SITES, block(south, middle), "block.osm"))
    assert [km[0][1], km[1][0]] == pytest.approx([east * SIDE_KM, west * SIDE_KM], abs=0.002)


def test_a_trace_goes_round_the_block_and_a_far_site_is_named():
    draft = on_roads(f"{SITES}\nF,atm,30.03,0\nT,atm,30.008,0.0001", block("oneway=yes"), "b.osm")
    trace = trace_of(draft, "A", "D")
    assert trace.streets == ("South", "Round", "South")
    assert trace.points[1:-1] == (
        *((30.008, 0), (30.01, 0), (30.01, 0.01)),
        *((30, 0.01), (30, 0), (30.002, 0)),
    )
    assert km_of(draft)[1][2] == km_of(draft)[2][1] == 0
    assert reasons(draft) == {"F": "It is 2.2 km from the nearest road, and the limit is 1 km."}


def test_tags_give_speeds_and_access():
    def kmh(**tags):
        return getattr(driving_on({"highway": "primary", **tags}), "kmh", None)

    assert [kmh(), kmh(maxspeed="50"), kmh(maxspeed="TR:urban"), kmh(maxspeed="0")] == [
        60,
        40,
        60,
        60,
    ]
    assert kmh(maxspeed="30 mph") == pytest.approx(38.6, abs=0.1)
    assert [kmh(highway="footway"), kmh(access="no"), kmh(access="no", motorcar="yes")] == [
        None,
        None,
        60,
    ]
    assert blocks_the_road({"barrier": "gate", "access": "private"})


@pytest.mark.parametrize(
    ("content", "sites", "cause"),
    [
        (b"\0\0\0\x0d\x0a\x09OSMHeader and no more", SITES, "cannot be read"),
        (block("").replace("residential", "path"), SITES, "no road that a van may drive"),
        (block(""), "id,kind,x,y\nD,depot,0,0", "need latitudes and longitudes"),
    ],
)
def test_an_unusable_extract_is_refused(content, sites, cause):
    with pytest.raises(InputError, match=cause):
        _ = on_roads(sites, content, "map.pbf").problem


@pytest.mark.parametrize(
    ("name", "lat", "lon"), [("monaco", 43.733, 7.416), ("andorra", 42.506, 1.521)]
)
def test_real_one_way_streets_give_asymmetric_legs_as_long_as_their_traces(name, lat, lon):
    rows = "".join(f"\n{n},{lat + n % 3 * 0.002:.4f},{lon + n * 0.001:.4f}" for n in range(8))
    draft = on_roads(
        f"id,lat,lon{rows}", open_roads(shared(f"public/osm/{name}.osm.pbf")), depot="0"
    )
    km = np.array(km_of(draft))
    assert km.shape == (8, 8)
    assert np.abs(km - km.T).max() > 0.2
    for stop in range(1, 8):
        x, y = np.array(trace_of(draft, str(stop), "0").points[1:-1]).T
        drawn_km = great_circle_km(y[:-1], x[:-1], y[1:], x[1:]).sum()
        assert drawn_km == pytest.approx(km[stop, 0], abs=0.01)


@pytest.mark.parametrize("name", ["block.osm", "block.osm.pbf"])
def test_on_windows_osmium_gets_no_path_with_turkish_letters(tmp_path, monkeypatch, name):
    (folder := tmp_path / "Çağrı Işık").mkdir()
    content = block("oneway=yes").encode()
    with osmium.SimpleWriter(tmp_path / name) as writer:
        osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(content, "osm")), writer)
    by_path = read_extract(tmp_path / name, name)
    path = (tmp_path / name).rename(folder / name)
    monkeypatch.setattr(windows, "IS_RUNNING", True)
    monkeypatch.setattr(osmium.io, "File", pytest.fail)
    assert all(map(np.array_equal, read_extract(path, name), by_path))
