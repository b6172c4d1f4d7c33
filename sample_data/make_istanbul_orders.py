"""Writes the register and a week of synthetic orders: `python sample_data/make_istanbul_orders.py`.

Each day orders about half of the ATMs. Tuesday's file has the slips that real ones have.
"""

import datetime as dt
import random
from dataclasses import replace
from pathlib import Path

from engine.intake.fleet import insured_for
from engine.intake.master_list import register_of
from engine.intake.register.model import Outage, Register, StandingOrder
from engine.intake.samples import samples
from engine.outputs.register_workbook import register_workbook

MONDAY = dt.date(2027, 1, 4)
DAYS = [MONDAY + dt.timedelta(days) for days in range(5)]
_BUNDLE = 10_000


def register() -> Register:
    made = register_of(samples()[0].open())
    fleet = insured_for(made.settings.fleet, 7_500_000)
    made = made.with_settings(replace(made.settings, fleet=fleet))
    branch = next(site_id for site_id, site in made.by_id.items() if site["kind"] == "branch")
    return (
        replace(made, name="Istanbul (synthetic)", currency="TRY")
        .with_standing_order(StandingOrder(branch, (0, 3), demand=1_500_000))
        .with_outage(Outage("S007", DAYS[1], DAYS[2], "card reader"))
        .with_outage(Outage("Van 2", DAYS[3], DAYS[4], "service", is_van=True))
    )


def orders_csv(day: dt.date) -> str:
    rng = random.Random(str(day))
    rows = [
        (
            site_id,
            _BUNDLE
            * round(min(site["demand"] * rng.uniform(0.8, 1.3), site["max_stock"]) / _BUNDLE),
        )
        for site_id, site in register().by_id.items()
        if site["kind"] == "atm" and site_id != "S007" and rng.random() < 0.55
    ]
    lines = [f"{site_id},{amount}" for site_id, amount in rows]
    if day == DAYS[1]:
        lines[3] = lines[3].lower()
        lines[9] += "0"
        lines[12] = f"{rows[12][0]},"
        lines += ["S007,300000", f"{rows[20][0]},50000", "S0l5,250000"]
    return "".join(f"{line}\n" for line in ("ATM id,Amount", *lines))


if __name__ == "__main__":
    folder = Path(__file__).parent
    (folder / "istanbul_register.xlsx").write_bytes(register_workbook(register()))
    (folder / "orders").mkdir(exist_ok=True)
    for each in DAYS:
        (folder / "orders" / f"istanbul_{each}.csv").write_bytes(orders_csv(each).encode())
