"""What a report's figures rest on."""

from typing import Any

from engine.base.translation import _, ngettext
from engine.base.wording import amount, cash_title, listed, money_title, number
from engine.intake.draft import Draft
from engine.intake.fleet import rows_of
from engine.intake.fleet_columns import FLEET
from engine.model.problem import Problem
from engine.outputs.descriptions import rules_in_force
from engine.outputs.input_summary import draft_summary
from engine.outputs.tables import Row, TimeOfDay
from engine.studies.saving import Saving

_TIMES = ("start", "end", "break_from", "break_until")
_RATES = ("fixed_cost", "cost_per_km", "cost_per_hour")


def assumptions(draft: Draft, saving: Saving | None) -> list[str]:
    """The report's sentences on the data, distances, rules and costs."""
    problem = draft.problem
    lines = [
        draft_summary(draft),
        draft.origin,
        _("Distances: {source}.", source=problem.travel.describe()),
    ]
    lines += [_driving_times(problem), *(draft.roads_in_use.remarks if draft.roads_in_use else ())]
    if draft.has_waste:
        lines.append(draft.waste_rates.describe())
    lines += [f"{rule}." for rule in rules_in_force(problem)]
    lines.append(
        _(
            "A route costs its van's rate for the day, for each km, and for each hour from the "
            "start of loading to its return. Nothing else is counted."
        )
        if problem.has_rates
        else _("The fleet has no rates, so plans are compared by their distance.")
    )
    if saving:
        days = saving.days_a_year
        year = ngettext(
            "The year is {count} day like this one.",
            "The year is {count} days like this one.",
            days,
            count=number(days),
        )
        method = _("The baseline is priced by the same method as the plan, not from invoices.")
        lines.append(f"{year} {method}")
    return list(filter(None, lines))


def fleet_rows(problem: Problem) -> list[Row]:
    """A row for each vehicle type, without its crew, and the columns that no type uses."""
    blanks = dict.fromkeys(["crew", "plate", *([] if problem.has_rates else _RATES)])
    rows: list[dict[str, Any]] = [
        row | blanks | {"returns": row["returns"] and _("no")} for row in rows_of(problem.fleet)
    ]
    used = [
        name for name in dict.fromkeys(n for r in rows for n in r) if any(r.get(name) for r in rows)
    ]
    return [
        {
            _title(name): TimeOfDay(value) if name in _TIMES and value is not None else value
            for name in used
            for value in [row.get(name)]
        }
        for row in rows
    ]


def _title(column: str) -> str:
    label = FLEET.label(column)
    if column in _RATES:
        return money_title(label)
    return cash_title(label) if column in ("capacity", "insured_limit") else label


def _driving_times(problem: Problem) -> str:
    if problem.travel.along(problem.depots[:1] * 2).minutes is not None:
        return _("Driving times come with the distances, and do not change over the day.")
    speeds = sorted({60 / problem.travel.minutes_per_km(v.speed_kmh) for v in problem.fleet})
    return _(
        "Vans drive at a steady {speed} km/h.",
        speed=listed((amount(kmh, 1) for kmh in speeds), conjunction=_("or")),
    )
