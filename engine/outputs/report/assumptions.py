"""What a report's figures rest on."""

from engine.base.wording import counted
from engine.intake.draft import Draft
from engine.intake.fleet import rows_of
from engine.intake.fleet_columns import FLEET
from engine.model.problem import Problem
from engine.outputs.descriptions import rules_in_force
from engine.outputs.input_summary import draft_summary
from engine.outputs.tables import Row, TimeOfDay
from engine.studies.saving import Saving

_TIMES = ("start", "end", "break_from", "break_until")


def assumptions(draft: Draft, saving: Saving | None) -> list[str]:
    """The report's sentences on the data, distances, rules and costs."""
    problem = draft.problem
    lines = [draft_summary(draft), draft.origin, f"Distances: {problem.travel.describe()}."]
    lines += [_driving_times(problem), *(draft.roads_in_use.remarks if draft.roads_in_use else ())]
    if draft.has_waste:
        lines.append(draft.waste_rates.describe())
    lines += [f"{rule}." for rule in rules_in_force(problem)]
    lines.append(
        "A route costs its van's rate for the day, for each km, and for each hour from the start "
        "of loading to its return. Nothing else is counted."
    )
    if saving:
        lines.append(
            f"The year is {counted(saving.days_a_year, 'day')} like this one. The baseline is "
            "priced by the same method as the plan, not from invoices."
        )
    return list(filter(None, lines))


def fleet_rows(problem: Problem) -> list[Row]:
    """A row for each vehicle type, without the columns that no type uses."""
    rows = rows_of(problem.fleet)
    used = [
        name for name in dict.fromkeys(n for r in rows for n in r) if any(r.get(name) for r in rows)
    ]
    return [
        {
            FLEET.label(name): TimeOfDay(value) if name in _TIMES and value is not None else value
            for name in used
            for value in [row.get(name)]
        }
        for row in rows
    ]


def _driving_times(problem: Problem) -> str:
    if problem.travel.along(problem.depots[:1] * 2).minutes is not None:
        return "Driving times come with the distances, and do not change over the day."
    speeds = sorted({60 / problem.travel.minutes_per_km(v.speed_kmh) for v in problem.fleet})
    return f"Vans drive at a steady {' or '.join(f'{kmh:.3g}' for kmh in speeds)} km/h."
