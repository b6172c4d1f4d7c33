"""Both approaches on 11 synthetic days of the sizes in Koca's Table 4.1, one core each.

python -m benchmarks.carrier [SECONDS]
"""

import csv
import random
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from benchmarks.instances import DATA
from benchmarks.machine import describe_machine
from engine.carrier.loading import cost_of, faults_of
from engine.carrier.sample import sample_tables
from engine.carrier.shipment import Shipment, shipment_of
from engine.carrier.solving import APPROACHES, Approach, load_trucks
from engine.carrier.tables import Rate
from sample_data.make_carrier_orders import synthetic_orders


def with_twins(tariff: tuple[Rate, ...], count: int, rng: random.Random) -> tuple[Rate, ...]:
    """Only 18 of her points survive. A further one lies just beyond one of those."""
    rates, cheapest_stop = list(tariff), min(rate.cost for rate in tariff)
    prices = {rate.destination: rate.cost for rate in tariff if rate.visited == rate.destination}
    for old in rng.sample(list(prices), max(0, count - len(prices))):
        new, stops = f"{old}b", [rate for rate in rates if rate.visited != rate.destination]
        rates += [replace(rate, destination=new) for rate in stops if rate.destination == old]
        rates += [replace(rate, visited=new) for rate in stops if rate.visited == old]
        price = round(prices[old] * rng.uniform(1.03, 1.15), 2)
        rates += [Rate(new, new, price), Rate(new, old, cheapest_stop)]
    return tuple(rates)


def days() -> Iterator[Shipment]:
    real = sample_tables()
    for row in csv.DictReader((DATA / "papers/koca/published.csv").read_text().splitlines()):
        rng, count = random.Random(int(row["day"])), int(row["demand_points"])
        tariff = with_twins(real.tariff, count, rng)
        points = rng.sample(list(dict.fromkeys(rate.destination for rate in tariff)), count)
        sizes = {i.item: float(i.size) for i in rng.sample(real.items, int(row["item_types"]))}
        orders = synthetic_orders(points, sizes, 0.9 * int(row["hier_trucks"]), rng)
        tariff = tuple(rate for rate in tariff if {rate.destination, rate.visited} <= set(points))
        yield shipment_of(replace(real, orders=tuple(orders), tariff=tariff))


def measure(shipment: Shipment, approach: Approach, seconds: float) -> str:
    loading = load_trucks(shipment, approach, seconds=seconds)
    assert not any(faults_of(shipment, loading.trucks))
    cost = cost_of(shipment, loading.trucks)
    gap = (
        "proved" if loading.is_optimal(shipment) else f"{cost / (loading.lower_bound or 1) - 1:.2%}"
    )
    return (
        f"{approach} {cost:9,.2f} {len(loading.trucks):3} trucks {gap:>7} {loading.seconds:5.1f} s"
    )


def main() -> None:
    print(describe_machine())
    seconds = float(sys.argv[1]) if sys.argv[1:] else 60
    with ProcessPoolExecutor(2) as processes:
        runs = [
            (day, [processes.submit(measure, day, a, seconds) for a in APPROACHES])
            for day in days()
        ]
        for number, (day, results) in enumerate(runs, start=1):
            size = f"day {number:2}: {len(day.orders):2} points"
            print(size, *(result.result() for result in results), sep=" | ", flush=True)


if __name__ == "__main__":
    main()
