"""Seconds to make the crew sheets of a synthetic day with 20 vans and 1,000 stops.

python -m benchmarks.sheets

The peer is the Excel workbook of the same plan. The times are the processor's.
"""

import math
import random
import time
from statistics import median

from benchmarks.machine import describe_machine
from engine import Evaluation, GreatCircle, Plan, Problem, Route, Site, VehicleType, Visit, evaluate
from engine.outputs.downloads import DOWNLOADS, SHEETS

VANS, STOPS_EACH, RUNS = 20, 50, 3


def synthetic_day() -> Evaluation:
    """Stops around Istanbul, for its coast. Each van has a sector."""
    rng, depot = random.Random(0), Site("D", 28.97, 41.08, kind="depot")
    stops = [
        Site(
            f"A{n}",
            rng.gauss(depot.x, 0.1),
            rng.gauss(depot.y, 0.05),
            name=f"Çarşı ATM {n}",
            address=f"İstasyon Caddesi {n}",
            district="Kağıthane",
            demand=rng.randint(2, 8) * 100_000,
        )
        for n in range(VANS * STOPS_EACH)
    ]
    stops.sort(key=lambda stop: math.atan2(stop.y - depot.y, stop.x - depot.x))
    sectors = (stops[n * STOPS_EACH : (n + 1) * STOPS_EACH] for n in range(VANS))
    routes = (
        Route(f"Van {n}", "Van", tuple(Visit(site.id) for site in (depot, *sector, depot)))
        for n, sector in enumerate(sectors, start=1)
    )
    return evaluate(Problem((depot, *stops), (VehicleType(),), GreatCircle()), Plan(tuple(routes)))


def main() -> None:
    print(describe_machine())
    day = synthetic_day()
    for download in (DOWNLOADS[SHEETS], DOWNLOADS[".xlsx"]):
        seconds = []
        for _ in range(RUNS):
            began = time.process_time()
            size = len(download.make(day))
            seconds.append(time.process_time() - began)
        print(f"{download.label}: {median(seconds):.1f} s, {size / 1000:,.0f} kB")


if __name__ == "__main__":
    main()
