"""Detects and corrects coordinates that are swapped, scaled or projected.

The best evidence is the distance to the nearest town. ATMs stand where people live, while a city
with its coordinates swapped is nearly always in the sea or a desert.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.base.errors import InputError, Place
from engine.base.wording import listed, number, quoted
from engine.geography.towns import nearest_towns
from engine.model.travel.straight import great_circle_km
from engine.tables.notices import AmbiguityError, Choice, Notice, UnknownProjectionError
from engine.tables.options import ReadOptions
from engine.tables.records import Record
from engine.tables.schema import fold
from engine.tables.table import Table

Points = NDArray[np.float64]  # rows of x and y, or of longitude and latitude

_SAMPLE = 64
_IN_TOWN_KM, _REMOTE_KM = 10, 25
_LARGEST_METRES = 2.1e7  # no projection has larger coordinates
_PAIRS = {"lat": ("lon", "lat"), "position": ("position",), "x": ("x", "y")}
_ALL_COLUMNS = {name for pair in _PAIRS.values() for name in pair}


@dataclass(frozen=True)
class _Evidence:
    """How plausible the points are as longitude and latitude, in one order.

    `town` is the commonest nearest town, and `town_km` the median distance to a town.
    """

    is_possible: bool
    town: str = ""
    town_km: float = math.inf

    @classmethod
    def on(cls, points: Points) -> "_Evidence":
        valid = points[(np.abs(points[:, 0]) <= 180) & (np.abs(points[:, 1]) <= 90)]
        if len(valid) <= len(points) / 2:
            return cls(is_possible=False)
        towns, km = nearest_towns(valid[:, 0], valid[:, 1])
        town = max(towns, key=towns.count)
        return cls(True, f"{town.name} ({town.country})", float(np.median(km)))

    def beats(self, other: "_Evidence", factor: float) -> bool:
        return self.town_km < _REMOTE_KM and max(self.town_km, 1) * factor < other.town_km


def position_columns(table: Table) -> tuple[str, ...]:
    """The columns that give the positions. Degrees come before planar coordinates."""
    pairs = [pair for pair in _PAIRS.values() if set(pair) <= set(table.names)]
    return next(iter(_filled_pairs(table) or pairs), ())


def settle_positions(
    records: Sequence[Record], table: Table, options: ReadOptions, depot: tuple[float, float] | None
) -> tuple[list[Notice], bool]:
    """Leaves `x` and `y`, or `lon` and `lat` in true degrees, in each record that has a position.

    Returns notices, and whether the two columns were read the other way round from their names. The
    `depot`, as longitude and latitude, is evidence about that.
    """
    columns = position_columns(table)
    is_planar = columns == _PAIRS["x"] and not options.crs
    names = _PAIRS["x"] if is_planar else _PAIRS["lat"]
    others = [pair for pair in _filled_pairs(table) if pair != columns]
    is_as_named = columns == names and not any(n in table.names for n in _ALL_COLUMNS - {*names})
    placed = [r for r in records if _take_position(r, columns, names, is_as_named=is_as_named)]
    if not placed:
        return [], False
    points = np.array([[record.values[name] for record in placed] for name in names]).T
    notices = _on_other_positions(table, columns, others, points, options)
    points /= options.scale or 1
    if options.axes == "swapped":
        points = points[:, ::-1]

    detector = _AxisDetector(table, columns, options)
    if crs := options.crs or table.sheet.crs:
        points = _unprojected(points, crs, table.place())
    points = detector.planar(points) if is_planar else detector.geographic(points, depot)
    if detector.is_swapped and len(columns) == 2:
        other = dict(zip(names, reversed(names), strict=True))
        for record in records:  # for the sake of those with half a position
            record.values = {other.get(name, name): v for name, v in record.values.items()}
            record.faults = {other.get(name, name): why for name, why in record.faults.items()}
    for name, values in zip(names, points.T.tolist(), strict=True):
        for record, value in zip(placed, values, strict=True):
            record.values[name] = value
    return [*notices, *detector.notices], detector.is_swapped


def _filled_pairs(table: Table) -> list[tuple[str, ...]]:
    pairs = (pair for pair in _PAIRS.values() if set(pair) <= set(table.names))
    return [pair for pair in pairs if getattr(table.column(pair[0]), "examples", None)]


def _on_other_positions(
    table: Table,
    used: tuple[str, ...],
    others: Sequence[tuple[str, ...]],
    points: Points,
    options: ReadOptions,
) -> list[Notice]:
    """Says which of several positions was read. If that one is not in degrees, it asks instead."""
    headers = [[table.place(name).column for name in pair] for pair in (used, *others)]
    if not others or headers[0][0] in options.columns:
        return []
    names = [listed(map(quoted, pair)) for pair in headers]
    choices = [
        Choice(
            f"Use {' and '.join(pair)}",
            {"columns": {header: "" for other in headers if other != pair for header in other}},
        )
        for pair in headers
    ]
    if np.median(np.abs(points)) > 360 and not options.scale:
        cause = (
            f"The positions are given twice: in {', and in '.join(names)}. Which are to be read?"
        )
        raise AmbiguityError(cause, table.place(), choices)
    cause = f"The positions were read from {names[0]}, and not from {' or '.join(names[1:])}."
    return [Notice(cause, table.place(), choices=tuple(choices[1:]))]


def _take_position(
    record: Record, columns: Sequence[str], names: Sequence[str], *, is_as_named: bool
) -> bool:
    """Moves a record's position from the file's `columns` to `names`, and drops any other.

    Returns whether it has a whole position. In degrees, 0, 0 and -999 stand for an unknown one.
    Where the file has just the columns in `names`, it `is_as_named`, and most rows need nothing.
    """
    if is_as_named and record.values.get(names[0], 0) > 0 < record.values.get(names[1], 0):
        return True
    found = {name: record.values.pop(name, None) for pair in _PAIRS.values() for name in pair}
    faults = {name: record.faults.pop(name, None) for name in found}
    position = (found["position"] or ()) if len(columns) == 1 else [found[c] for c in columns]
    for name, column in zip(names, [*columns, *columns], strict=False):
        if fault := faults[column]:
            record.faults[name] = fault
    record.values.update((n, v) for n, v in zip(names, position, strict=False) if v is not None)
    if not all(name in record.values for name in names):
        return False
    is_stand_in = any(value in (-99, -999, -9999) for value in position) or not any(position)
    if is_stand_in and "lat" in names:
        cause = (
            f"{record.values['lat']:g}, {record.values['lon']:g} stands for an unknown position."
        )
        record.faults.update(dict.fromkeys(names, cause))
        del record.values["lat"], record.values["lon"]
        return False
    return True


def _unprojected(points: Points, crs: str, place: Place) -> Points:
    import pyproj  # slow to import, and rarely needed

    if not re.fullmatch(r"[\w:.]+", crs):
        raise InputError(f"{quoted(crs)} is not a code such as EPSG:32635.", place)
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"{quoted(crs)} is not a known coordinate system.", place) from None
    degrees: Points = np.column_stack(transformer.transform(*points.T))
    return np.nan_to_num(degrees, posinf=999.0)


class _AxisDetector:
    """Works out the order and the scale of the coordinates, and collects notices about them."""

    def __init__(self, table: Table, columns: Sequence[str], options: ReadOptions) -> None:
        self.notices: list[Notice] = []
        self._headers = [table.place(name).column for name in columns]
        self._place = Place(table.place().file, column='" and "'.join(self._headers))
        self._options = options
        self.is_swapped = options.axes == "swapped"
        # COORD_X says that it is a coordinate, but not which.
        self._is_vague = bool(re.search("^[xy]|[xy]$|[xy]koordinati", fold(self._headers[0]))) and (
            len(columns) == 2 and self._headers[0] not in options.columns
        )

    def planar(self, points: Points) -> Points:
        """The points unchanged, with a notice if they look like degrees or metres."""
        sample = _sample(points)
        spread = float(np.ptp(sample, axis=0).max())
        is_fine = bool((np.abs(sample * 10 - np.round(sample * 10)) > 1e-6).mean() > 0.5)
        if self._options.scale or self._headers[0] in self._options.columns:
            return points
        if is_fine and spread < 20 and np.abs(sample).max() <= 180:
            choices = self._as_degrees(sample)
            cause = "They look like degrees, but are read as planar km because of their names."
            self.notices.append(Notice(cause, self._place, choices=choices))
        elif np.abs(np.median(sample, axis=0)).max() > 100_000:
            cause = "They look like metres of a projection, but are read as planar km."
            choice = Choice("They are metres", {"scale": 1000.0})
            self.notices.append(Notice(cause, self._place, choices=(choice,)))
        return points

    def geographic(self, points: Points, depot: tuple[float, float] | None) -> Points:
        """The points as longitude and latitude, swapped or rescaled if the evidence is clear."""
        named, swapped = _Evidence.on(_sample(points)), _Evidence.on(_sample(points)[:, ::-1])
        if not named.is_possible and not swapped.is_possible:
            return self.geographic(self._rescaled(points), depot)
        if self._options.axes is None and self._should_swap(points, named, swapped, depot):
            cause = (
                "Latitude and longitude look swapped, and were read the other way round: "
                f"the sites then lie around {swapped.town}."
            )
            self._notice(cause, Choice("Keep them as named", {"axes": "as-named"}))
            self.is_swapped = True
            return points[:, ::-1]

        other_way = {"axes": "as-named" if self._options.axes == "swapped" else "swapped"}
        if named.town_km > _IN_TOWN_KM and swapped.beats(named, 3):
            cause = f"Latitude and longitude may be swapped: the sites would lie at {swapped.town}."
            self._notice(cause, Choice("Swap them", other_way))
        elif named.is_possible and named.town_km > _REMOTE_KM and _is_at_sea(_sample(points)):
            cause = "Most sites lie in the sea. The coordinates may be swapped, or not degrees."
            self._notice(cause, Choice("Swap them", other_way), *self._as_planar(1.0))
        return points

    def _should_swap(
        self,
        points: Points,
        named: _Evidence,
        swapped: _Evidence,
        depot: tuple[float, float] | None,
    ) -> bool:
        is_vague = self._is_vague and not self._options.crs
        if not is_vague and not (named.is_possible and swapped.is_possible):
            return swapped.is_possible
        for evidence, rival in ((named, swapped), (swapped, named)):
            if evidence.beats(rival, 5) and (is_vague or rival.town_km > _REMOTE_KM):
                return evidence is swapped
        if depot is not None:
            lon, lat = np.median(points, axis=0)
            as_named = float(great_circle_km(lat, lon, depot[1], depot[0]))
            as_swapped = float(great_circle_km(lon, lat, depot[1], depot[0]))
            if max(as_named, as_swapped) > max(100, 5 * min(as_named, as_swapped)):
                return as_swapped < as_named
        if is_vague:
            choices = [*self._as_degrees(_sample(points)), *self._as_planar(1.0)]
            raise AmbiguityError(
                "It is not clear which of them is the latitude.", self._place, choices
            )
        return False

    def _rescaled(self, points: Points) -> Points:
        """Divides degrees that lack their decimal point, or raises `UnknownProjectionError`.

        Only their size tells such degrees from the metres of a projection.
        """
        sample, choices = _sample(points), []
        for scale in (10.0**power for power in range(1, 16)):
            readings = _Evidence.on(sample / scale), _Evidence.on(sample[:, ::-1] / scale)
            best = min(readings, key=lambda evidence: evidence.town_km)
            if best.town_km < _IN_TOWN_KM:
                label = f"Divide by {number(scale)}, which puts them at {best.town}"
                choices.append(Choice(label, {"scale": scale * (self._options.scale or 1)}))
        if len(choices) == 1 and np.median(np.abs(sample).max(axis=1)) > _LARGEST_METRES:
            scale = choices[0].changes["scale"] / (self._options.scale or 1)
            self._notice(f"They lack their decimal point, and were divided by {number(scale)}.")
            return points / float(scale)
        example = ", ".join(f"{value:.10g}" for value in sample[0])
        raise UnknownProjectionError(
            f"{example} is not in degrees. The coordinates look scaled or projected: say how, or "
            "name their coordinate system, such as EPSG:32635.",
            self._place,
            [*choices, *self._as_planar(1000.0), *self._as_planar(1.0)],
        )

    def _as_degrees(self, sample: Points) -> tuple[Choice, ...]:
        readings = [
            (_Evidence.on(sample), self._headers),
            (_Evidence.on(sample[:, ::-1]), self._headers[::-1]),
        ]
        return tuple(
            Choice(
                f"{lat} is the latitude: {number(evidence.town_km)} km from {evidence.town}",
                {"columns": {lon: "lon", lat: "lat"}, "axes": "as-named"},
            )
            for evidence, (lon, lat) in sorted(readings, key=lambda reading: reading[0].town_km)
            if evidence.is_possible
        )

    def _as_planar(self, scale: float) -> list[Choice]:
        columns = dict(zip(self._headers, "xy", strict=False))
        label = f"They are planar, in {'km' if scale == 1 else 'metres'}"
        return [Choice(label, {"columns": columns, "scale": scale})] if len(columns) == 2 else []

    def _notice(self, cause: str, *choices: Choice) -> None:
        self.notices.append(Notice(cause, self._place, choices=choices))


def _sample(points: Points) -> Points:
    return points[:: -(-len(points) // _SAMPLE)]


def _is_at_sea(sample: Points) -> bool:
    from engine.geography.coast import is_on_land  # slow to import, and rarely needed

    return bool(is_on_land(sample[:, 0].clip(-180, 180), sample[:, 1].clip(-90, 90)).mean() < 0.5)
