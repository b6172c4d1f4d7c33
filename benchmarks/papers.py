"""The problems and figures that Fenerci (2013) and Akyüz (1991) print."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from benchmarks.instances import DATA
from engine import Planar, Problem, Site, TravelMatrix, VehicleType, evaluate, read_problem, solve

_PARAMETERS = {"RD": "root_degree", "AW": "angle_weight", "DW": "distance_weight"}
_CHRISTOFIDES_EILON = {"50": "CMT1", "75": "CMT2", "100": "CMT3"}


def rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((DATA / "papers" / name).read_text(encoding="utf-8").splitlines()))


@cache
def fenerci_dataset(number: int) -> Problem:
    """With the depot that her costs used."""
    stops = (
        Site(row["node"], float(row["x"]), float(row["y"]), demand=float(row["demand"]))
        for row in rows("fenerci/datasets.csv")
        if int(row["dataset"]) == number
    )
    return Problem((Site("0", 1, -1, kind="depot"), *stops), (VehicleType(capacity=100),), Planar())


@dataclass(frozen=True)
class Published:
    """A cell of her Table 5.2 or 5.3. With no `parameters`, none is printed, and they are swept."""

    table: str
    dataset: int
    method: str
    improver: str
    parameters: dict[str, str]
    cost: float
    is_reproduced: bool

    def recompute(self) -> float:
        problem = fenerci_dataset(self.dataset)
        improve = [self.improver] if self.improver else []
        plan = solve(problem, self.method, improve=improve, parameters=self.parameters, seconds=600)
        return evaluate(problem, plan).cost


def fenerci_costs() -> Iterator[Published]:
    printed = rows("fenerci/published.csv")
    settings = {(r["dataset"], r["algorithm"]): r["parameter"] for r in printed if r["parameter"]}
    for row in printed:
        method, _, improver = row["algorithm"].partition("+")
        setting = filter(None, settings.get((row["dataset"], method), "").split(";"))
        yield Published(
            row["table"],
            int(row["dataset"]),
            method.lower(),
            improver.replace("_", "-"),
            {_PARAMETERS[pair[:2]]: pair[3:] for pair in setting},
            float(row["cost"]),
            row["reproduced"] == "yes",
        )


def akyuz_example() -> Problem:
    """His Table 3.1, which has costs and no positions."""
    table = rows("akyuz/example7.csv")
    ids = [row["node"] for row in table]
    sites = tuple(
        Site(row["node"], 0, 0, demand=float(row["demand"]), kind="atm" if n else "depot")
        for n, row in enumerate(table)
    )
    fleet = (VehicleType("16", count=1, capacity=16), VehicleType("8", capacity=8))
    return Problem(
        sites, fleet, TravelMatrix(ids, [[float(r[f"to_{to}"]) for to in ids] for r in table])
    )


def akyuz_problems() -> Iterator[tuple[dict[str, str], Problem]]:
    """P1 to P10, each with its row of his Table 4.5. Legs are rounded, as in his appendix 5."""
    for row in rows("akyuz/literature_problems.csv"):
        path = DATA / "public" / "cvrp" / f"{_CHRISTOFIDES_EILON[row['customers']]}.vrp"
        base = read_problem(path, rounding="nearest")
        depot = replace(base.depots[0], x=float(row["depot_x"]), y=float(row["depot_y"]))
        fleet = (VehicleType(capacity=float(row["capacity"])),)
        yield row, Problem((depot, *base.stops), fleet, Planar(rounding="nearest"))
