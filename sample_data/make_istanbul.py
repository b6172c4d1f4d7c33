"""Writes istanbul_atms.csv, a synthetic day: `python sample_data/make_istanbul.py`.

The districts are real, with rough centres. Every site, name and amount in them is invented.
"""

import csv
import io
import math
import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from engine.geography.coast import is_on_land

Position = tuple[float, float]

SEED = 34
DAYS_IN_A_DEMAND = 4
DEPOT = (41.0835, 28.9705)
SPREAD_DEGREES = 0.016
GAP_DEGREES = 0.0115
SHORE_MARGIN_DEGREES = 0.003

# Name, latitude, longitude, number of stops.
DISTRICTS = (
    ("Şişli", 41.060, 28.987, 5), ("Levent", 41.082, 29.012, 4), ("Beşiktaş", 41.048, 29.005, 3),
    ("Maslak", 41.111, 29.020, 4), ("Sarıyer", 41.163, 29.040, 3), ("Beyoğlu", 41.037, 28.972, 3),
    ("Fatih", 41.016, 28.945, 5), ("Eyüpsultan", 41.054, 28.925, 3),
    ("Gaziosmanpaşa", 41.075, 28.900, 3), ("Sultangazi", 41.105, 28.868, 3),
    ("Bayrampaşa", 41.042, 28.902, 3), ("Zeytinburnu", 40.996, 28.905, 3),
    ("Bakırköy", 40.984, 28.868, 4), ("Bahçelievler", 41.002, 28.848, 4),
    ("Bağcılar", 41.040, 28.845, 5), ("Küçükçekmece", 41.010, 28.790, 4),
    ("Başakşehir", 41.095, 28.800, 4), ("Avcılar", 40.988, 28.720, 4),
    ("Üsküdar", 41.024, 29.030, 5), ("Kadıköy", 40.988, 29.040, 5),
    ("Bostancı", 40.964, 29.095, 4), ("Ataşehir", 40.990, 29.120, 5),
    ("Ümraniye", 41.026, 29.105, 5), ("Kavacık", 41.092, 29.092, 3), ("Beykoz", 41.132, 29.105, 3),
    ("Çekmeköy", 41.035, 29.180, 4), ("Sancaktepe", 41.000, 29.225, 4),
    ("Maltepe", 40.938, 29.140, 5), ("Kartal", 40.905, 29.190, 5), ("Pendik", 40.885, 29.245, 5),
)  # fmt: skip

# Name, kind, minutes of service, window.
SPOTS = (
    ("Meydan", "atm", 10, ("", "")),
    ("Çarşı", "atm", 10, ("08:00", "11:30")),
    ("AVM", "atm", 15, ("10:00", "16:00")),
    ("Cadde", "atm", 8, ("", "")),
    ("İstasyon", "atm", 12, ("", "")),
    ("Park", "atm", 8, ("", "")),
    ("Belediye", "atm", 10, ("", "")),
    ("Kampüs", "atm", 12, ("09:00", "15:00")),
    ("Market", "atm", 8, ("", "")),
)
HOSPITAL = ("Hastane", "hospital", 15, ("09:00", "14:00"))
BRANCH = ("Şube", "branch", 15, ("09:00", "12:30"))
EXTRAS = {
    **dict.fromkeys(("Fatih", "Kartal", "Başakşehir"), HOSPITAL),
    **dict.fromkeys(("Kadıköy", "Bakırköy", "Ümraniye"), BRANCH),
}


def istanbul_csv() -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    header = ["id", "name", "kind", "lat", "lon", "demand", "service_min", "open", "close"]
    writer.writerow([*header, "stock", "max_stock"])
    writer.writerow(["D1", "Kağıthane cash centre", "depot", *DEPOT, "", 15, "", "", "", ""])
    stock_dice = random.Random(SEED)
    for number, stop in enumerate(_stops(random.Random(SEED)), start=1):
        daily = float(str(stop[4])) / DAYS_IN_A_DEMAND
        stock, size = daily * stock_dice.uniform(1.5, 8), daily * 10
        writer.writerow([f"S{number:03d}", *stop, int(round(stock, -3)), int(round(size, -4))])
    return text.getvalue()


def _stops(rng: random.Random) -> Iterator[list[object]]:
    taken = [DEPOT]
    for district, lat, lon, count in DISTRICTS:
        spots = rng.sample(SPOTS, count)
        spots[0] = EXTRAS.get(district, spots[0])
        for spot, kind, service_min, window in spots:
            lira = rng.lognormvariate(12.8, 0.4) * (3 if kind == "branch" else 1)
            position = _on_land(rng, lat, lon, taken)
            taken.append(position)
            yield [
                f"{district} {spot}",
                kind,
                *position,
                int(round(lira, -4)),
                service_min,
                *window,
            ]


def _on_land(rng: random.Random, lat: float, lon: float, taken: list[Position]) -> Position:
    around = SHORE_MARGIN_DEGREES * np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]])
    spread = SPREAD_DEGREES
    while True:
        spread *= 1.005  # a crowded district spills over
        north, east = lat + rng.uniform(-spread, spread), lon + rng.uniform(-spread, spread) * 1.3
        is_apart = all(math.hypot(north - y, (east - x) / 1.3) > GAP_DEGREES for y, x in taken)
        if is_apart and is_on_land(east + around[0], north + around[1]).all():
            return round(north, 5), round(east, 5)


if __name__ == "__main__":
    Path(__file__).with_name("istanbul_atms.csv").write_bytes(istanbul_csv().encode())
