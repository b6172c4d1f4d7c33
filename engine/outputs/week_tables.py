"""A week in figures and rows."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from engine.base import notation
from engine.base.wording import (
    cash_title,
    counted,
    listed,
    load_noun,
    money,
    money_title,
    number,
    percent,
    signed,
    weekday_date,
)
from engine.model.locks import Locks
from engine.outputs.headlines import Headline
from engine.outputs.tables import Row
from engine.week.evaluation import WeekEvaluation, evaluate_week
from engine.week.model import PlannedDay, Week


def day_name(date: dt.date) -> str:
    """A date such as `Mon 21 Dec`."""
    return weekday_date(date)


def week_headlines(week: Week) -> list[Headline]:
    evaluation, before = evaluate_week(week), evaluate_week(week, week.baseline)
    other = "the schedule" if week.is_scheduled else f"a visit {week.baseline_name.lower()}"
    change = evaluation.total - before.total
    share = signed(change / before.total if before.total else 0, partial(percent, decimals=1))
    return [
        Headline("Total cost", money(evaluation.total)),
        Headline(f"Against {other}", f"{signed(change, money)} ({share})"),
        Headline("Routes", money(evaluation.routing)),
        Headline("Interest", money(evaluation.interest)),
        Headline("Visits", number(evaluation.visits)),
        Headline("Moves", number(len(week.moves)))
        if week.is_scheduled
        else Headline("Days dry", number(evaluation.stock_outs)),
    ]


def week_summary(week: Week) -> str:
    evaluation = evaluate_week(week)
    size = f"{counted(len(week.days), 'day')}, {counted(evaluation.visits, 'visit')}"
    with notation.of(week):
        return f"{size}, cost {money(evaluation.total)}"


def pricing_note(week: Week) -> str:
    """Says what the routes' cost rests on, if the fleet has no rates of its own. Otherwise ""."""
    if not week.terms.is_priced_by_fuel(week.days[0].problem):
        return ""
    return (
        f"No rates are entered, so each km is priced at {money(week.terms.cost_per_km)}, which is "
        "twice its fuel. Enter the fleet's rates for its real cost."
    )


def week_faults(week: Week) -> list[str]:
    """The warnings that a planner must see before trusting the week's total cost."""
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
    evaluation = evaluate_week(week)
    returns = zip(week.machines, evaluation.returned, strict=True)
    if overfull := [atm.label for atm, back in returns if back.any()]:
        faults.append(f"A delivery is more than there is room for in {listed(overfull, 3)}.")
    unserved = {stop.id for day in week.days for stop in day.evaluation.unserved}
    dry = dry_rows(week, evaluation) if week.is_scheduled else []
    if late := [row["ATM"] for row in dry if row["Id"] not in unserved]:
        faults.append(f"Cash that the schedule asks for is late or missing at {listed(late, 3)}.")
    ours, theirs = (sum(len(d.evaluation.unserved) for d in s) for s in (week.days, week.baseline))
    if (left_out := theirs - ours) > 0:
        faults.append(
            f"The baseline is cheaper for leaving {counted(left_out, 'more visit')} unserved."
        )
    return faults


def day_rows(week: Week) -> list[Row]:
    """A row for each day, with the baseline's figures beside the plan's."""

    def figures(day: PlannedDay, suffix: str) -> Row:
        result = day.evaluation
        return {
            f"Stops{suffix}": result.stops_served,
            f"km{suffix}": round(result.distance_km, 1),
            money_title(f"Route cost{suffix}"): round(result.cost, 2),
        }

    return [
        {
            "Day": day_name(day.date),
            cash_title(f"{load_noun().capitalize()} order"): round(sum(day.deliveries.values()), 2),
            "Vans": len(day.evaluation.journeys),
            **figures(day, ""),
            **figures(before, " before" if week.is_scheduled else ", fixed interval"),
        }
        for day, before in zip(week.days, week.baseline, strict=True)
    ]


def move_rows(week: Week) -> list[Row]:
    """A row for each move of visits to another day, as Fenerci's Table 5.11."""
    return [
        {
            "ATM": listed(move.labels, 4),
            "From": day_name(move.origin),
            "To": day_name(move.target),
            cash_title("Amount"): round(move.amount, 2),
            "km saved": round(move.km_saved, 1),
            money_title("Routes saved"): round(move.routing_saved, 2),
            money_title("Interest paid"): round(move.interest, 2),
            money_title("Net saving"): round(move.net_saving, 2),
        }
        for move in week.moves
    ]


def price_rows(weeks: Iterable[Week]) -> list[Row]:
    """A row for each week of a price study: its prices, and what its moves save."""
    return [
        {
            money_title("Fuel a litre"): week.terms.fuel_price,
            "Daily interest": percent(week.terms.daily_interest, 4),
            "Moves": len(week.moves),
            "km saved": round(sum(move.km_saved for move in week.moves), 1),
            money_title("Interest paid"): round(sum(move.interest for move in week.moves), 2),
            money_title("Net saving"): round(sum(move.net_saving for move in week.moves), 2),
            "Note": " ".join(week.notes),
        }
        for week in weeks
    ]


def calendar_rows(week: Week) -> list[Row]:
    """A row for each ATM, with the amount delivered on each day."""
    return [
        {"Id": atm.id, "ATM": atm.label}
        | {day_name(d.date): d.deliveries.get(atm.id) for d in week.days}
        for atm in week.machines
    ]


def dry_rows(week: Week, evaluation: WeekEvaluation) -> list[Row]:
    """A row for each ATM that runs dry, the soonest first."""
    found = [
        (int((row > 0).argmax()), atm, row)
        for atm, row in zip(week.machines, evaluation.unmet, strict=True)
        if row.any()
    ]
    return [
        {
            "Id": atm.id,
            "ATM": atm.label,
            "Runs dry on": day_name(week.days[first].date),
            "Days dry": int((unmet > 0).sum()),
            cash_title("Cash short"): round(float(unmet.sum()), 2),
        }
        for first, atm, unmet in sorted(found, key=lambda entry: entry[0])
    ]


def unvisited_rows(week: Week) -> list[Row]:
    """When each ATM would run dry if no van came."""
    nothing = replace(week.days[0].problem, sites=week.days[0].problem.depots, locks=Locks())
    return dry_rows(week, evaluate_week(week, [PlannedDay(day.date, nothing) for day in week.days]))


def policy_rows(week: Week, *, replay: bool) -> list[Row]:
    """The plan's totals and the baseline's. With `replay`, on the actual withdrawals."""
    sides = {"This plan": week.days, week.baseline_name: week.baseline}
    return [
        {
            "Policy": name,
            money_title("Total cost"): round(evaluation.total, 2),
            money_title("Routes"): round(evaluation.routing, 2),
            money_title("Interest"): round(evaluation.interest, 2),
            "Visits": evaluation.visits,
            "Days dry": evaluation.stock_outs,
            "ATMs dry": int(evaluation.unmet.any(axis=1).sum()),
            cash_title("Cash short"): round(float(evaluation.unmet.sum()), 2),
            cash_title("Cash brought back"): round(float(evaluation.returned.sum()), 2),
        }
        for name, days in sides.items()
        for evaluation in [evaluate_week(week, days, replay=replay)]
    ]


def cash_order_rows(day: PlannedDay) -> list[Row]:
    """A day's cash order: the amount for each stop, van by van."""
    return [
        {
            "Van": journey.vehicle,
            "Stop": halt.number,
            "Id": halt.site.id,
            "ATM": halt.site.label,
            cash_title("Amount"): halt.quantity,
        }
        for journey in day.evaluation.journeys
        for halt in journey.stops
    ]
