"""A week in figures and rows."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace

from engine.base.wording import counted, listed, money, signed
from engine.model.locks import Locks
from engine.outputs.headlines import Headline
from engine.outputs.tables import Row
from engine.week.evaluation import WeekEvaluation, evaluate_week
from engine.week.model import PlannedDay, Week


def day_name(date: dt.date) -> str:
    return f"{date:%a} {date.day} {date:%b}"


def week_headlines(week: Week) -> list[Headline]:
    books, before = evaluate_week(week), evaluate_week(week, week.baseline)
    other = "the schedule" if week.is_scheduled else f"a visit {week.baseline_name.lower()}"
    change = books.total - before.total
    share = signed(change / before.total if before.total else 0, "{:.1%}".format)
    return [
        Headline("Total cost", money(books.total)),
        Headline(f"Against {other}", f"{signed(change, money)} ({share})"),
        Headline("Routes", money(books.routing)),
        Headline("Interest", money(books.interest)),
        Headline("Visits", f"{books.visits:,}"),
        Headline("Moves", f"{len(week.moves):,}")
        if week.is_scheduled
        else Headline("Days dry", f"{books.stock_outs:,}"),
    ]


def week_summary(week: Week) -> str:
    books = evaluate_week(week)
    size = f"{counted(len(week.days), 'day')}, {counted(books.visits, 'visit')}"
    return f"{size}, cost {money(books.total)}"


def week_faults(week: Week) -> list[str]:
    """What a planner must see before trusting the total."""
    set_aside = dict.fromkeys(row for day in week.days for row in day.problem.set_aside)
    faults = [f"{row.label} is left out. {row.reason}" for row in set_aside]
    for day in week.days:
        result = day.evaluation
        faults += [f"{day_name(day.date)}: {fault.message}" for fault in result.violations[:3]]
        if day.deliveries and not day.is_open:
            faults.append(
                f"{day_name(day.date)} is closed, and has {counted(len(day.deliveries), 'visit')}."
            )
        if left := [stop for stop in result.unserved if stop not in set_aside]:
            names = listed((stop.label for stop in left), 3)
            faults.append(f"{day_name(day.date)}: {names} unserved. {left[0].reason}")
    books = evaluate_week(week)
    returns = zip(week.machines, books.returned, strict=True)
    if overfull := [machine.label for machine, back in returns if back.any()]:
        faults.append(f"A delivery is more than there is room for in {listed(overfull, 3)}.")
    unserved = {stop.id for day in week.days for stop in day.evaluation.unserved}
    dry = dry_rows(week, books) if week.is_scheduled else []
    if late := [row["ATM"] for row in dry if row["Id"] not in unserved]:
        faults.append(f"Cash that the schedule asks for is late or missing at {listed(late, 3)}.")
    ours, theirs = (sum(len(d.evaluation.unserved) for d in s) for s in (week.days, week.baseline))
    if (left_out := theirs - ours) > 0:
        faults.append(
            f"The baseline is cheaper for leaving {counted(left_out, 'more visit')} unserved."
        )
    return faults


def day_rows(week: Week) -> list[Row]:
    """Each day beside the baseline's."""

    def figures(day: PlannedDay, suffix: str) -> Row:
        result = day.evaluation
        return {
            f"Stops{suffix}": result.stops_served,
            f"km{suffix}": round(result.distance_km, 1),
            f"Route cost{suffix}": round(result.cost, 2),
        }

    return [
        {
            "Day": day_name(day.date),
            "Cash order": round(sum(day.deliveries.values()), 2),
            "Vans": len(day.evaluation.journeys),
            **figures(day, ""),
            **figures(before, " before" if week.is_scheduled else ", fixed interval"),
        }
        for day, before in zip(week.days, week.baseline, strict=True)
    ]


def move_rows(week: Week) -> list[Row]:
    """As Fenerci's Table 5.11."""
    return [
        {
            "ATM": listed(move.labels, 4),
            "From": day_name(move.origin),
            "To": day_name(move.target),
            "Amount": round(move.amount, 2),
            "km saved": round(move.km_saved, 1),
            "Routes saved": round(move.routing_saved, 2),
            "Interest paid": round(move.interest, 2),
            "Net saving": round(move.net_saving, 2),
        }
        for move in week.moves
    ]


def price_rows(weeks: Iterable[Week]) -> list[Row]:
    return [
        {
            "Fuel a litre": week.terms.fuel_price,
            "Daily interest": f"{week.terms.daily_interest:.4%}",
            "Moves": len(week.moves),
            "km saved": round(sum(move.km_saved for move in week.moves), 1),
            "Interest paid": round(sum(move.interest for move in week.moves), 2),
            "Net saving": round(sum(move.net_saving for move in week.moves), 2),
            "Note": " ".join(week.notes),
        }
        for week in weeks
    ]


def calendar_rows(week: Week) -> list[Row]:
    return [
        {"Id": m.id, "ATM": m.label} | {day_name(d.date): d.deliveries.get(m.id) for d in week.days}
        for m in week.machines
    ]


def dry_rows(week: Week, books: WeekEvaluation) -> list[Row]:
    """The soonest first."""
    found = [
        (int((row > 0).argmax()), m, row)
        for m, row in zip(week.machines, books.unmet, strict=True)
        if row.any()
    ]
    return [
        {
            "Id": machine.id,
            "ATM": machine.label,
            "Runs dry on": day_name(week.days[first].date),
            "Days dry": int((unmet > 0).sum()),
            "Cash short": round(float(unmet.sum()), 2),
        }
        for first, machine, unmet in sorted(found, key=lambda entry: entry[0])
    ]


def unvisited_rows(week: Week) -> list[Row]:
    """When each ATM would run dry if no van came."""
    nothing = replace(week.days[0].problem, sites=week.days[0].problem.depots, locks=Locks())
    return dry_rows(week, evaluate_week(week, [PlannedDay(day.date, nothing) for day in week.days]))


def policy_rows(week: Week, *, replay: bool) -> list[Row]:
    sides = {"This plan": week.days, week.baseline_name: week.baseline}
    return [
        {
            "Policy": name,
            "Total cost": round(books.total, 2),
            "Routes": round(books.routing, 2),
            "Interest": round(books.interest, 2),
            "Visits": books.visits,
            "Days dry": books.stock_outs,
            "ATMs dry": int(books.unmet.any(axis=1).sum()),
            "Cash short": round(float(books.unmet.sum()), 2),
            "Cash brought back": round(float(books.returned.sum()), 2),
        }
        for name, days in sides.items()
        for books in [evaluate_week(week, days, replay=replay)]
    ]


def cash_order_rows(day: PlannedDay) -> list[Row]:
    return [
        {
            "Van": journey.vehicle,
            "Stop": halt.number,
            "Id": halt.site.id,
            "ATM": halt.site.label,
            "Amount": halt.quantity,
        }
        for journey in day.evaluation.journeys
        for halt in journey.stops
    ]
