"""Writes carrier/orders.csv, a synthetic day: `python sample_data/make_carrier_orders.py`."""

import csv
import random
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from engine.carrier.tables import Load

FOLDER = Path(__file__).with_name("carrier")
SEED, POINTS, ITEMS, TRUCKLOADS = 10, 14, 45, 12.5


def synthetic_orders(
    points: Sequence[str], sizes: Mapping[str, float], truckloads: float, rng: random.Random
) -> Iterator[Load]:
    """Points differ widely in size, and each orders about a third of the items."""
    weights = {point: rng.lognormvariate(0, 0.8) for point in points}
    takers = {
        item: {p for p in points if rng.random() < 0.3} | {rng.choice(points)} for item in sizes
    }
    for point in points:
        shares = {item: rng.expovariate(1) for item in sizes if point in takers[item]}
        shares = shares or {rng.choice(list(sizes)): 1.0}
        volume = truckloads * weights[point] / sum(weights.values()) / sum(shares.values())
        for item, share in shares.items():
            yield Load(point, item, max(1, round(volume * share / sizes[item])))


def orders_csv() -> str:
    items, tariff = (
        list(csv.reader((FOLDER / f"{name}.csv").read_text().splitlines()))[1:]
        for name in ("items", "tariff")
    )
    rng = random.Random(SEED)
    every = [destination for destination, visited, _ in tariff if destination == visited]
    points = sorted(rng.sample(every, POINTS), key=every.index)
    sizes = {item: float(size) for item, size in sorted(rng.sample(items, ITEMS), key=items.index)}
    orders = synthetic_orders(points, sizes, TRUCKLOADS, rng)
    return "point,item,units\n" + "".join(f"{o.point},{o.item},{o.units}\n" for o in orders)


if __name__ == "__main__":
    (FOLDER / "orders.csv").write_bytes(orders_csv().encode())
