"""How fast a day's orders are matched with a large register, and which legs are measured.

python -m benchmarks.orders

The register and the orders are synthetic. pandas is told the file's format, and only joins it with
the register's table by the exact id.
"""

import datetime as dt
import io
import os
import random
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from statistics import median
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.machine import describe_machine
from engine import Plan, Route, Site, VehicleType, Visit
from engine.base import visitor
from engine.base.folders import SAMPLES
from engine.editing.state import Edit, State
from engine.intake.order_drafts import draft_of_orders
from engine.intake.register.matching import book_orders
from engine.intake.register.model import PlanSettings, Register
from engine.intake.register.orders_file import OrdersFile
from engine.intake.site_cells import StoredCells
from engine.model.travel.source import Legs
from engine.outputs.order_tables import OrderSummary
from engine.roads.junction_router import JunctionRouter
from engine.roads.opening import open_roads
from engine.store import register_days, registers
from engine.store.working_plan import WorkingPlan
from engine.tables.source import Source

SITES, ORDERS, UNKNOWN, REPEATS = 20_000, 5_000, 50, 5
MONDAY = dt.date(2027, 1, 4)
WEEK = [MONDAY + dt.timedelta(days) for days in range(5)]


def synthetic_register() -> Register:
    rng = random.Random(0)
    sites: list[StoredCells] = [
        {
            "id": f"{number:06}",
            "name": f"Şişli Çarşı {number}",
            "kind": "atm" if number else "depot",
            "lat": round(rng.uniform(41.0, 41.1), 6),
            "lon": round(rng.uniform(28.85, 29.0), 6),
            "address": f"Halaskargazi Caddesi {number}",
            "max_stock": 1_500_000.0,
        }
        for number in range(SITES + 1)
    ]
    return Register("Synthetic", tuple(sites), PlanSettings((VehicleType(),)))


def orders_on(day: dt.date) -> Source:
    """As a Turkish Excel saves them, with the ids' zeros dropped and a few unknown ids."""
    rng = random.Random(str(day))
    ids = [*rng.sample(range(1, SITES + 1), ORDERS - UNKNOWN), *range(90_000, 90_000 + UNKNOWN)]
    rows = (f"{n};{rng.randrange(100_000, 900_000, 50):,},00".replace(",", ".", 1) for n in ids)
    return Source(f"{day}.csv", "\r\n".join(["ATM No;Tutar", *rows]).encode("cp1254"))


def open_day(register_id: str, source: Source) -> State:
    """From the saved register and the file to the problem and the summary, as a new tab does it."""
    registers._parsed.cache_clear()
    saved = registers.load(register_id)
    given = OrdersFile(source).read(saved.register, None, MONDAY)
    book = register_days.book_for(saved, given.lines, given.dates)
    draft = draft_of_orders(saved.register, book.after(given.load), saved.id)
    counts = OrderSummary(draft, book).document()
    assert (counts["unknown"]["lines"], len(draft.problem.stops)) == (UNKNOWN, ORDERS - UNKNOWN)
    return State(draft)


def save_a_plan(state: State) -> None:
    stops, depot = state.problem.stops, Visit(state.problem.depots[0].id)
    parts = (stops[first : first + 25] for first in range(0, len(stops), 25))
    routes = (
        Route(f"Van {number}", "Van", (depot, *(Visit(stop.id) for stop in part), depot))
        for number, part in enumerate(parts, start=1)
    )
    WorkingPlan.begin(Edit("Planned", State(state.draft, Plan(tuple(routes)))))


def median_s(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return median(times)


def print_matching(register: Register) -> None:
    saved, table = registers.create(register, "Made"), pd.DataFrame(register.sites)

    def join(source: Source) -> object:
        orders = pd.read_csv(io.BytesIO(source.content), sep=";", decimal=",", thousands=".")
        return orders.merge(table, left_on=orders["ATM No"].map("{:06}".format), right_on="id")

    for label, day in (("the first day", WEEK[0]), ("after four planned days", WEEK[-1])):
        for earlier in WEEK[: WEEK.index(day)]:
            save_a_plan(open_day(saved.id, orders_on(earlier)))
        source = orders_on(day)
        ours, theirs = (
            median_s(partial(open_day, saved.id, source)),
            median_s(partial(join, source)),
        )
        print(f"{ORDERS:,} orders, {SITES:,} sites, {label}: {ours:.2f} s   pandas {theirs:.3f} s")


def print_legs(register: Register) -> None:
    """Counts how often each leg is measured on the sample's roads, over a week of orders."""
    roads = open_roads(SAMPLES / "istanbul_roads.csv")
    register = replace(register, settings=replace(register.settings, roads=roads))
    times, measure = np.zeros((SITES + 1, SITES + 1), np.uint8), JunctionRouter.measure

    def counted(
        router: JunctionRouter,
        origins: Sequence[Site],
        ends: Sequence[Site],
        tell: Callable[[float], None],
    ) -> Legs:
        times[np.ix_(*([int(site.id) for site in side] for side in (origins, ends)))] += 1
        return measure(router, origins, ends, tell)

    with patch.object(JunctionRouter, "measure", counted):
        for day in (*WEEK, MONDAY):
            given, before = OrdersFile(orders_on(day)).read(register, None, day), int(times.sum())
            began = time.perf_counter()
            problem = draft_of_orders(
                register, book_orders(register, given.lines, given.dates)
            ).problem
            print(
                f"{day:%A}: {int(times.sum()) - before:,} of {len(problem.sites) ** 2:,} legs "
                f"measured, in {time.perf_counter() - began:.1f} s"
            )
    print(f"Legs measured twice: {np.count_nonzero(times > 1):,}")


def main() -> None:
    print(describe_machine())
    with tempfile.TemporaryDirectory() as folder, visitor.acting_for(visitor.OWNER):
        os.environ.update(CASHROUTE_DATA_DIR=folder, CASHROUTE_CACHE_DIR=folder)
        register = synthetic_register()
        print_matching(register)
        print_legs(register)


if __name__ == "__main__":
    main()
