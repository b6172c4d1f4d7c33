"""Planning a week: Switch, the public inventory-routing instances, and 500 ATMs.

python -m benchmarks.weeks [switch] [irp] [large]
"""

import csv
import datetime as dt
import random
import sys
import time
from dataclasses import replace
from itertools import accumulate
from statistics import fmean

import numpy as np

from benchmarks.instances import DATA
from benchmarks.machine import describe_machine
from engine import Planar, Problem, Site, VehicleType, evaluate
from engine.forecast.history import Withdrawals
from engine.intake.draft import Draft
from engine.intake.samples import samples
from engine.intake.sites_file import SitesFile
from engine.solvers.search.chain import load_kernel
from engine.tables.source import Source
from engine.week.evaluation import evaluate_week, is_feasible_week
from engine.week.from_stocks import network_for, plans_of
from engine.week.model import PlannedDay, WeekTerms
from engine.week.planning import plan_week, prepare
from engine.week.replenishing import replenish
from engine.week.time_budget import TimeBudget
from engine.week.visit_patterns import DeliveryBounds

IRP_SECONDS = 30


def report(name: str, draft: Draft, terms: WeekTerms, history: Withdrawals | None = None) -> None:
    began = time.perf_counter()
    week = plan_week(prepare(draft, terms, history), terms)
    seconds = time.perf_counter() - began
    print(
        f"{name}: {seconds:.1f} s, {len(week.moves)} moves, sound: {is_feasible_week(week)}",
        *week.notes,
    )
    for replay in (False, True)[: 1 + week.can_be_replayed]:
        for label, days in (("plan", week.days), (week.baseline_name, week.baseline)):
            books = evaluate_week(week, days, replay=replay)
            print(
                f"  {'replayed' if replay else 'projected':9} {label:14} total {books.total:,.0f}, "
                f"{books.visits} visits, {books.stock_outs} stock-outs"
            )


def bank_schedule() -> None:
    for method in ("switch", "best"):
        report(f"{method} on Fenerci's 204 rows", samples()[1].open(), WeekTerms(method=method))


def inventory_routing_cost(name: str, seconds: float) -> float:
    """By the instance's own rules, which are checked here, with every route evaluated."""
    text = (DATA / "public" / "irp" / f"{name}.dat").read_text()
    head, depot, *rows = (
        [float(word) for word in line.split()] for line in text.strip().splitlines()
    )
    days, (_, x, y, vault, made, vault_rate) = int(head[1]), depot
    atms = [Site(f"{row[0]:g}", row[1], row[2]) for row in rows]
    fleet = (VehicleType(capacity=head[2], count=int(head[3])),)
    problem = Problem((Site("0", x, y, kind="depot"), *atms), fleet, Planar(rounding="nearest"))
    bounds = [
        DeliveryBounds(
            [max(0, use * (day + 1) + low - stock) for day in range(days)],
            [size - stock + use * day for day in range(days)],
            rate - vault_rate,
        )
        for *_, stock, size, low, use, rate in rows
    ]
    budget = TimeBudget(seconds, lambda progress: None, lambda: False)
    network = network_for(problem, atms, 1)
    solution = replenish(network, bounds, [True] * days, budget, 0.95, seed=0)
    amounts = {atm: own or [] for atm, own in enumerate(solution.amounts)} | solution.topped_up()
    unpolished = []
    for day, plan in enumerate(plans_of(solution, network)):
        stops = (replace(a, demand=amounts[n][day]) for n, a in enumerate(atms) if amounts[n][day])
        unpolished.append(
            PlannedDay(dt.date.min, replace(problem, sites=(*problem.depots, *stops)), plan)
        )
    routed = budget.route_days(unpolished, 1, "", seed=0)
    assert all(evaluate(day.problem, day.plan).feasible for day in routed)

    cost = sum(day.evaluation.cost for day in routed)
    for atm, (*_, stock, size, low, use, rate) in zip(atms, rows, strict=True):
        flows = [day.deliveries.get(atm.id, 0) - use for day in routed]
        evenings = list(accumulate(flows, initial=stock))[1:]
        assert all(low <= evening <= size - use for evening in evenings)
        cost += rate * sum(evenings)
    vaults = list(accumulate((made - sum(d.deliveries.values()) for d in routed), initial=vault))[
        1:
    ]
    assert min(vaults) >= made  # the day's production is not needed for its own deliveries
    return cost + vault_rate * sum(vaults)


def inventory_routing() -> None:
    gaps = []
    for row in csv.DictReader((DATA / "public" / "irp" / "bks.csv").read_text().splitlines()):
        gaps.append(inventory_routing_cost(row["instance"], IRP_SECONDS) / float(row["value"]) - 1)
        print(f"  {row['instance']:18} {gaps[-1]:6.2%}", flush=True)
    print(f"inventory routing at {IRP_SECONDS} s: mean gap {fmean(gaps):.2%}")


def large() -> None:
    """Synthetic, with windows and breaks. The last week of the history is held out."""
    rng, noise = random.Random(0), np.random.default_rng(0)
    usual = noise.lognormal(11.3, 0.4, (500, 1))
    amounts = (
        usual
        * np.resize([1, 0.9, 0.95, 1, 1.3, 1.1, 0.7], 371)
        * noise.lognormal(0, 0.2, (500, 371))
    )
    history = Withdrawals(tuple(map(str, range(500))), dt.date(2025, 1, 6), amounts)
    rows = ["id,kind,lat,lon,service_min,open,close,stock,max_stock", "D,depot,39.92,32.85,15,,,,"]
    for atm, daily in zip(history.atms, usual[:, 0], strict=True):
        position = f"{rng.gauss(39.92, 0.05):.5f},{rng.gauss(32.85, 0.07):.5f}"
        window = rng.choice([",", ",", ",", "10:00,16:00"])
        rows.append(
            f"{atm},atm,{position},10,{window},{daily * rng.uniform(1, 7):.0f},{daily * 10:.0f}"
        )
    van = VehicleType(
        count=10, capacity=12e6, fixed_cost=3000, cost_per_km=15, cost_per_hour=700,
        start_min=480, end_min=1020, break_min=60,
    )  # fmt: skip
    draft = Draft(SitesFile(Source("atms.csv", "\n".join(rows).encode())), fleet=(van,))
    terms = WeekTerms(seconds=55, daily_interest=0.001, start=history.next_day - dt.timedelta(7))
    report("500 ATMs over 7 days", draft, terms, history)


def main() -> None:
    print(describe_machine())
    load_kernel()
    parts = {"switch": bank_schedule, "irp": inventory_routing, "large": large}
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
