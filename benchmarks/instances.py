"""The public routing instances as problems, with their best-known costs."""

import csv
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from engine import Planar, Problem, Rules, Site, VehicleType, read_problem
from engine.model.travel import Rounding

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

_ROUNDINGS: dict[str, Rounding] = {
    "nearest_int": "nearest",
    "truncate_1dp": "trunc1",
    "none": "none",
}


@dataclass(frozen=True)
class Case:
    name: str
    best_known: float
    load: Callable[[], Problem]


@dataclass(frozen=True)
class Family:
    folder: str
    seconds: float
    read: Callable[[Path, Rounding], Problem]
    prefixes: tuple[str, ...] = ("",)

    def cases(self) -> Iterator[Case]:
        folder = DATA / "public" / self.folder
        for entry in csv.DictReader((folder / "bks.csv").read_text().splitlines()):
            if entry["instance"].startswith(self.prefixes):
                files = (
                    f
                    for f in folder.iterdir()
                    if f.stem == entry["instance"] and f.suffix != ".sol"
                )
                load = partial(self.read, next(files), _ROUNDINGS[entry["rounding"]])
                yield Case(entry["instance"], float(entry["value"]), load)


def _read_standard(path: Path, rounding: Rounding) -> Problem:
    return read_problem(path, rounding=rounding)


def _rows(path: Path) -> list[list[float]]:
    lines = (line.split() for line in path.read_text().splitlines() if "//" not in line)
    return [list(map(float, words)) for words in lines if words]


def _read_golden(path: Path, rounding: Rounding) -> Problem:
    (customers, types, *_), *rows = _rows(path)
    fleet = tuple(
        VehicleType(f"Type {number}", capacity=capacity, fixed_cost=fixed, cost_per_km=per_km)
        for number, (_, capacity, fixed, per_km) in enumerate(rows[: int(types)], start=1)
    )
    depot, *stops = rows[int(types) : int(types + customers) + 1]
    sites = [Site(str(n), x, y, demand=demand) for n, (x, y, demand) in enumerate(stops, start=1)]
    return Problem((Site("0", *depot[:2], kind="depot"), *sites), fleet, Planar(rounding=rounding))


def _read_cordeau(path: Path, rounding: Rounding) -> Problem:
    (_, vehicles, customers, depots), *rows = _rows(path)
    limits, stops = rows[: int(depots)], rows[int(depots) : int(depots + customers)]
    homes = [Site(f"{n:g}", x, y, kind="depot") for n, x, y, *_ in rows[-int(depots) :]]
    fleet = tuple(
        VehicleType(
            f"Depot {home.id} van",
            count=int(vehicles),
            capacity=capacity,
            depot=home.id,
            max_duration_min=duration or math.inf,
        )
        for home, (duration, capacity) in zip(homes, limits, strict=True)
    )
    sites = [Site(f"{n:g}", x, y, service_min=s, demand=q) for n, x, y, s, q, *_ in stops]
    return Problem((*homes, *sites), fleet, Planar(rounding=rounding))


def _read_split(path: Path, rounding: Rounding) -> Problem:
    count, capacity, *numbers = (number for row in _rows(path) for number in row)
    demands, points = [0, *numbers[: int(count)]], numbers[int(count) :]
    sites = tuple(
        Site(str(n), points[2 * n], points[2 * n + 1], demand=q, kind="atm" if n else "depot")
        for n, q in enumerate(demands)
    )
    fleet = (VehicleType(capacity=capacity),)
    return Problem(sites, fleet, Planar(rounding=rounding), rules=Rules(split=True))


FAMILIES = {
    "x": Family("cvrp", 10, _read_standard, ("X-",)),
    "solomon": Family("vrptw", 5, _read_standard),
    "golden": Family("hvrp", 10, _read_golden),
    "cordeau": Family("mdvrp", 10, _read_cordeau),
    "split": Family("sdvrp", 10, _read_split),
    "multitrip": Family("multitrip", 10, _read_standard),
    "large": Family("cvrp", 60, _read_standard, ("Leuven", "Antwerp")),
}
