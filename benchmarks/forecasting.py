"""The forecast on NN5, beside the same-weekday baseline: train on 735 days, forecast 56.

python -m benchmarks.forecasting

The model's constants were chosen on the back-tests that this prints first, which end by day 735.
"""

import datetime as dt
import time

import numpy as np

from benchmarks.instances import DATA
from benchmarks.machine import describe_machine
from engine.forecast.forecasting import INTERVAL, forecast, same_weekday_baseline, smape
from engine.forecast.history import Withdrawals

TRAINING_DAYS, HORIZON = 735, 56
TUNING_ORIGINS = (371, 427, 483, 539, 595, 679)


def nn5() -> Withdrawals:
    path = DATA / "public" / "atm" / "withdrawals" / "nn5_daily_dataset_with_missing_values.tsf"
    rows = [
        line.split(":") for line in path.read_text("latin-1").partition("@data")[2].splitlines()
    ]
    amounts = [row[-1].replace("?", "nan").split(",") for row in rows if len(row) > 1]
    names = tuple(row[0] for row in rows if len(row) > 1)
    return Withdrawals(names, dt.date(1996, 3, 18), np.array(amounts, float))


def report(history: Withdrawals, origin: int) -> None:
    start = history.first_day + dt.timedelta(origin)
    seen, actual = history.before(start), history.during(start, HORIZON)
    began = time.perf_counter()
    found = forecast(seen, HORIZON)
    seconds = time.perf_counter() - began
    inside = ((found.low <= actual) & (actual <= found.high))[~np.isnan(actual)].mean()
    week = actual[:, :7].sum(axis=1)
    enough = (week <= found.expected[:, :7].sum(axis=1) + found.safety_stock(0.95)[:, 6])[
        week > 0
    ].mean()
    print(
        f"  from day {origin}: SMAPE {smape(found.typical, actual):.2%}, baseline "
        f"{smape(same_weekday_baseline(seen, HORIZON), actual):.2%}; {inside:.0%} inside the "
        f"{INTERVAL:.0%} interval; a 95% week's cash was enough for {enough:.0%}; "
        f"holidays of {found.country}; {seconds:.1f} s"
    )


def main() -> None:
    print(describe_machine())
    history = nn5()
    for title, origins in (("Back-tests", TUNING_ORIGINS), ("The test", (TRAINING_DAYS,))):
        print(title)
        for origin in origins:
            report(history, origin)


if __name__ == "__main__":
    main()
