"""A map extract's distances and speed beside a real OSRM's, and a network of 500,000 junctions.

python -m benchmarks.roads            needs OSRM's programs on the PATH
python -m benchmarks.roads generated
"""

import os
import resource
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import osmium

from benchmarks.instances import DATA
from benchmarks.machine import describe_machine
from benchmarks.osrm_server import osrm_server, prepare
from engine.base.array_types import Floats
from engine.model.site import Site
from engine.model.travel.source import Legs
from engine.roads.extract import read_extract
from engine.roads.opening import open_roads
from engine.roads.road_travel import RoadTravel

SITES = 1000
SIDE = 708  # junctions along each side of the generated grid
BLOCK_DEGREES = 0.002


def sites_at(points: Floats) -> list[Site]:
    return [Site(str(number), *point) for number, point in enumerate(points.tolist())]


def timed_matrix(location: str | Path, sites: Sequence[Site]) -> tuple[Legs, float]:
    began, every = time.perf_counter(), np.arange(len(sites))
    travel = RoadTravel(open_roads(location), sites, is_geographic=True)
    return travel.as_measured(sites, every[:, np.newaxis], every), time.perf_counter() - began


def beside_osrm(name: str, folder: Path) -> None:
    extract, rng = DATA / "public/osm" / f"{name}.osm.pbf", np.random.default_rng(0)
    streets = read_extract(extract, name)
    roads = rng.choice(np.flatnonzero(streets.is_connected), SITES)
    on_roads = streets.points[rng.integers(streets.firsts[roads], streets.lasts[roads] + 1)]
    sites = sites_at(on_roads + rng.normal(0, 0.0002, (SITES, 2)))  # some 20 m from the kerb
    ours, our_s = timed_matrix(extract, sites)
    with osrm_server(prepare(extract, folder)) as address:
        theirs, their_s = timed_matrix(address, sites)
    assert ours.minutes is not None
    assert theirs.minutes is not None
    both = np.isfinite(ours.km) & np.isfinite(theirs.km) & (theirs.km > 0) & (theirs.minutes > 0)
    km, minutes = (
        np.abs(one[both] / other[both] - 1)
        for one, other in ((ours.km, theirs.km), (ours.minutes, theirs.minutes))
    )
    lopsided = np.abs(ours.km[both] - ours.km.T[both]) > 0.01
    print(
        f"{name}: {our_s:.1f} s from a cold cache, OSRM {their_s:.1f} s. Of {both.sum():,} legs, "
        f"{lopsided.mean():.0%} differ by direction. Median difference: km {np.median(km):.2%} "
        f"(90th percentile {np.quantile(km, 0.9):.1%}), minutes {np.median(minutes):.1%}"
    )


def write_grid(path: Path) -> None:
    """Every tenth street is a main road, and every third of the others is one-way."""
    numbers = np.arange(1, SIDE * SIDE + 1).reshape(SIDE, SIDE)
    with osmium.SimpleWriter(str(path)) as writer:
        for (row, column), number in np.ndenumerate(numbers):
            location = 30 + column * BLOCK_DEGREES, 39 + row * BLOCK_DEGREES
            writer.add_node(osmium.osm.mutable.Node(id=int(number), location=location))
        for way, nodes in enumerate([*numbers.tolist(), *numbers.T.tolist()], start=1):
            tags = {"highway": "residential" if way % 10 else "primary"}
            tags |= {"oneway": "yes" if way % 2 else "-1"} if way % 10 and way % 3 == 1 else {}
            writer.add_way(osmium.osm.mutable.Way(id=way, nodes=nodes, tags=tags))


def generated(folder: Path) -> None:
    write_grid(path := folder / "grid.osm.pbf")
    rng, width = np.random.default_rng(0), SIDE * BLOCK_DEGREES
    in_town = sites_at(rng.uniform(0.42, 0.58, (SITES + 1, 2)) * width + (30, 39))
    all_over = sites_at(rng.uniform(0.01, 0.99, (SITES, 2)) * width + (30, 39))
    print(f"{SIDE * SIDE:,} junctions")
    for label, sites in {
        "reading it, and two sites": in_town[:2],
        f"{SITES:,} sites in a town of 20 by 25 km": in_town[:-1],
        "one more": in_town,
        f"{SITES:,} sites all over": all_over,
    }.items():
        print(f"  {label}: {timed_matrix(path, sites)[1]:.1f} s", flush=True)
    print(f"  peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:,.0f} MB")


def main() -> None:
    print(describe_machine())
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CASHROUTE_CACHE_DIR"] = folder
        if sys.argv[1:] == ["generated"]:
            generated(Path(folder))
        else:
            for name in ("monaco", "andorra"):
                beside_osrm(name, Path(folder))


if __name__ == "__main__":
    main()
