"""Writes istanbul_synthetic_history.csv: `python -m sample_data.make_istanbul_history`.

Each site pays out about a quarter of its sample demand a day, with weekdays, paydays, the rush
before Turkey's feasts, noise, gaps, outages and slips of the finger.
"""

import csv
import datetime as dt
import io
import math
import random
from pathlib import Path

from engine.forecast.calendar import holidays_of
from engine.forecast.history import dates_from
from sample_data.make_istanbul import DAYS_IN_A_DEMAND, SEED

DATES = dates_from(dt.date(2025, 11, 3), 59 * 7)
WEEKDAYS = {
    "AVM": (0.8, 0.8, 0.8, 0.9, 1.1, 1.4, 1.2),
    "Kampüs": (1.3, 1.2, 1.2, 1.2, 1.3, 0.5, 0.3),
    "": (1.1, 1.0, 0.95, 1.0, 1.3, 0.95, 0.7),
}
PAYDAYS = {1: 1.35, 2: 1.15, 15: 1.6, 16: 1.3, 17: 1.1}


def history_csv() -> str:
    rng = random.Random(SEED)
    day = Path(__file__).with_name("istanbul_atms.csv").read_text(encoding="utf-8")
    sites = [row for row in csv.DictReader(day.splitlines()) if row["demand"]]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["date", *(site["id"] for site in sites)])
    writer.writerows(zip(DATES, *(_series(site, rng) for site in sites), strict=True))
    return text.getvalue()


def _series(site: dict[str, str], rng: random.Random) -> list[int | None]:
    weekdays = WEEKDAYS.get(site["name"].split()[-1], WEEKDAYS[""])
    usual, drift, amounts = float(site["demand"]) / DAYS_IN_A_DEMAND, 0.0, []
    for date in DATES:
        drift = 0.97 * drift + rng.gauss(0, 0.015)
        lira = usual * weekdays[date.weekday()] * _calendar(date) * math.exp(rng.gauss(drift, 0.14))
        mishap = rng.choices([1, None, 0, 10], [970, 15, 13, 2])[0]
        amounts.append(None if mishap is None else int(round(lira * mishap, -2)))
    return amounts


def _calendar(date: dt.date) -> float:
    holidays = holidays_of("TR", DATES[0].year, DATES[-1].year)
    if date in holidays:
        return 0.6
    is_eve = any(
        date + dt.timedelta(n) in holidays and date + dt.timedelta(n + 1) in holidays
        for n in (1, 2)
    )
    return PAYDAYS.get(date.day, 1.0) * (1.7 if is_eve else 1.0)


if __name__ == "__main__":
    Path(__file__).with_name("istanbul_synthetic_history.csv").write_bytes(history_csv().encode())
