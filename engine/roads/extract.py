"""Reads the drivable roads of an OpenStreetMap extract, and cuts them at their junctions."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.base import windows
from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError, Place
from engine.model.travel.straight import great_circle_km
from engine.roads.graph import Graph
from engine.roads.network import RoadNetwork
from engine.roads.osm_tags import blocks_the_road, driving_on

_MIN_PER_JUNCTION = 0.005  # for slowing down and turning; it brings the times nearest to OSRM's
_SMALLEST_COMPONENT = 200  # junctions; fewer are a yard, or a stub cut off by the extract's edge


class StreetMap(NamedTuple):
    """An extract's roads between junctions, as arrays with an entry for each road.

    A road's shape is `points[firsts[road] : lasts[road] + 1]`, in longitude and latitude.
    """

    tails: Indices
    heads: Indices
    km: Floats
    minutes: Floats
    is_one_way: NDArray[np.bool_]
    ranks: Indices
    name_numbers: Indices
    firsts: Indices
    lasts: Indices
    is_connected: NDArray[np.bool_]
    points: Floats
    names: NDArray[np.uint8]  # in UTF-8, a line each

    @property
    def network(self) -> RoadNetwork:
        return RoadNetwork(self.tails, self.heads, self.km, self.minutes, self.is_one_way)


@dataclass
class _Ways:
    """The drivable OpenStreetMap ways read so far, with all their nodes end to end.

    `details` has each way's node count, km/h, whether it is one-way, rank and name number.
    """

    node_ids: "array[int]" = field(default_factory=lambda: array("q"))
    coordinates: "array[float]" = field(default_factory=lambda: array("d"))
    details: list[tuple[int, float, bool, int, int]] = field(default_factory=list)
    names: dict[str, int] = field(default_factory=dict)
    barriers: list[int] = field(default_factory=list)

    def add(self, way: Any) -> None:
        tags = dict(way.tags)
        if (driving := driving_on(tags)) is None:
            return
        name = " ".join((tags.get("name") or tags.get("ref", "")).split())
        number = self.names.setdefault(name, len(self.names))
        for nodes in _located_runs(way):
            for node_id, lon, lat in nodes[:: driving.direction or 1]:
                self.node_ids.append(node_id)
                self.coordinates.extend((lon, lat))
            is_one_way = bool(driving.direction)
            self.details.append((len(nodes), driving.kmh, is_one_way, driving.rank, number))


def read_extract(path: Path, name: str) -> StreetMap:
    """Reads an OpenStreetMap file, in XML or PBF. `name` is the file's name in messages."""
    import osmium

    with path.open("rb") as file:
        layout = "osm" if b"<osm" in file.read(400) else "pbf"
    ways = _Ways()
    # On Windows, osmium may take a path for text in the system's code page. Bytes avoid that, but
    # it is slower with them: by 7 s for 100 MB, and that grows with the square of the size.
    content = path.read_bytes() if windows.IS_RUNNING and not str(path).isascii() else None
    try:
        source = (
            osmium.io.FileBuffer(content, layout) if content else osmium.io.File(str(path), layout)
        )
        reader = osmium.FileProcessor(source).with_locations()
        for entity in reader.with_filter(osmium.filter.KeyFilter("highway", "barrier")):
            if isinstance(entity, osmium.osm.Way):
                ways.add(entity)
            elif isinstance(entity, osmium.osm.Node) and blocks_the_road(dict(entity.tags)):
                ways.barriers.append(entity.id)
    except (RuntimeError, ValueError) as error:
        raise InputError(f"The map extract cannot be read: {error}.", Place(name)) from error
    if not ways.details:
        raise InputError("The map extract has no road that a van may drive.", Place(name))
    return _cut_at_junctions(ways)


def _located_runs(way: Any) -> Iterator[list[tuple[int, float, float]]]:
    """The runs of two or more nodes of a way that have positions.

    An extract's edge leaves some of a way's nodes without one.
    """
    run: list[tuple[int, float, float]] = []
    for node in way.nodes:
        if (location := node.location).valid():
            run.append((node.ref, location.lon, location.lat))
            continue
        if len(run) > 1:
            yield run
        run = []
    if len(run) > 1:
        yield run


def _cut_at_junctions(ways: _Ways) -> StreetMap:
    lengths, kmh, is_one_way, ranks, name_numbers = map(np.array, zip(*ways.details, strict=True))
    ids, points = np.array(ways.node_ids), np.array(ways.coordinates).reshape(-1, 2)
    way_of = np.repeat(np.arange(len(lengths)), lengths)
    _, node_of, uses = np.unique(ids, return_inverse=True, return_counts=True)
    is_barrier = np.isin(ids, ways.barriers)
    is_junction = (uses[node_of] > 1) | is_barrier
    is_junction[np.cumsum(lengths) - 1] = is_junction[np.cumsum(lengths) - lengths] = True

    cuts = np.flatnonzero(is_junction)
    is_road = way_of[cuts[:-1]] == way_of[cuts[1:]]
    firsts, lasts = cuts[:-1][is_road], cuts[1:][is_road]
    # Each road that ends at a barrier gets a dead end of its own there.
    ends = np.concatenate([firsts, lasts])
    labels = np.where(is_barrier[ends], -1 - np.arange(len(ends)), node_of[ends])
    tails, heads = np.unique(labels, return_inverse=True)[1].reshape(2, -1)

    lon, lat = points.T
    along_km = np.append(0, np.cumsum(great_circle_km(lat[:-1], lon[:-1], lat[1:], lon[1:])))
    km, way = along_km[lasts] - along_km[firsts], way_of[firsts]
    minutes = km / kmh[way] * 60 + _MIN_PER_JUNCTION
    network = RoadNetwork(tails, heads, km, minutes, is_one_way[way])
    names = np.frombuffer("\n".join(ways.names).encode(), np.uint8)
    details = ranks[way], name_numbers[way], firsts, lasts, _are_connected(network), points, names
    return StreetMap(tails, heads, km, minutes, is_one_way[way], *details)


def _are_connected(network: RoadNetwork) -> NDArray[np.bool_]:
    """Whether each road lies in a sizeable strongly connected component."""
    components = Graph(network).strong_components()
    sizes = np.bincount(components)
    at_tail, at_head = components[network.tails], components[network.heads]
    return np.asarray(
        (at_tail == at_head) & (sizes[at_tail] >= min(_SMALLEST_COMPONENT, sizes.max()))
    )
