"""Rows and figures for scenarios, van-days and the saving."""

from collections.abc import Callable, Mapping

from engine.base import notation
from engine.base.translation import N_, _, ngettext
from engine.base.wording import (
    amount,
    cost,
    cost_title,
    duration,
    exposure_title,
    number,
    percent,
)
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.headlines import Headline
from engine.outputs.method_tables import percent_change, without_zero_unserved
from engine.outputs.tables import Row
from engine.studies.saving import Saving
from engine.studies.van_days import Grouping

MEASURES: dict[str, Callable[[Evaluation], float]] = {
    "Cost": lambda evaluation: round(evaluation.cost, 2),
    "km": lambda evaluation: round(evaluation.distance_km, 1),
    N_("Vans"): lambda evaluation: len(evaluation.journeys),
    N_("Hours"): lambda evaluation: round(evaluation.hours, 2),
    N_("Longest day (h)"): lambda evaluation: round(
        max((journey.timetable.duration_min for journey in evaluation.journeys), default=0) / 60, 2
    ),
    "Exposure": lambda evaluation: round(evaluation.exposure),
}


def measure_names() -> list[str]:
    """The keys of `MEASURES` that mean something for this plan, in the current notation."""
    now = notation.current()
    idle = {"Cost": not now.has_rates, "Exposure": bool(now.load_unit)}
    return [name for name in MEASURES if not idle.get(name)]


def measure_title(name: str) -> str:
    return {"Cost": cost_title(), "Exposure": exposure_title()}.get(name, _(name))


def scenario_rows(scenarios: Mapping[str, Evaluation]) -> list[Row]:
    """A row for each scenario, with its change in cost from the first.

    One that serves more or fewer stops says so in place of a change: serving less is cheaper.
    """
    first = next(iter(scenarios.values()))

    def change(evaluation: Evaluation) -> str:
        if more := len(evaluation.unserved) - len(first.unserved):
            return _("serves less") if more > 0 else _("serves more")
        return "" if evaluation is first else percent_change(evaluation.cost, first.cost)

    return without_zero_unserved(
        {
            _("Scenario"): name,
            measure_title(measure_names()[0]): None,  # to come before its change
            _("Change"): change(evaluation),
            **_measured(evaluation),
            _("Unserved"): len(evaluation.unserved),
        }
        for name, evaluation in scenarios.items()
    )


def saving_headlines(saving: Saving) -> list[Headline]:
    with notation.of(saving.plan.problem):
        extra, base = (
            (_("Extra cost a day"), _("Of the baseline's cost"))
            if saving.plan.problem.has_rates
            else (_("Extra distance a day"), _("Of the baseline's distance"))
        )
        days = saving.days_a_year
        year = ngettext("A year of {count} day", "A year of {count} days", days, count=number(days))
        return [
            Headline(_("Saving a day") if saving.a_day >= 0 else extra, cost(abs(saving.a_day))),
            Headline(year, cost(abs(saving.a_year))),
            Headline(base, percent(abs(saving.share), 1)),
        ]


def saving_rows(saving: Saving) -> list[Row]:
    """Three rows: the baseline, the plan, and the difference between them."""
    before, after = (
        {**_measured(side), _("Stops"): side.stops_served}
        for side in (saving.baseline.evaluation, saving.plan)
    )
    saved = {name: round(before[name] - after[name], 2) for name in before}
    sides: dict[str, Mapping[str, float | None]] = {
        _("Baseline"): before,
        _("This plan"): after,
        _("Saved"): {**saved, _("Stops"): None},
    }
    return [{"": name, **figures} for name, figures in sides.items()]


def van_day_rows(grouping: Grouping) -> list[Row]:
    return [
        {
            _("Day"): each.day,
            _("Van"): each.van,
            _("Routes of the plan"): " + ".join(each.routes),
            _("Hours"): round(each.hours, 2),
            _("Overtime (h)"): round(each.overtime_hours, 2) or None,
            **({_("Note"): each.fault} if any(day.fault for day in grouping.van_days) else {}),
        }
        for each in grouping.van_days
    ]


def grouping_summary(grouping: Grouping) -> str:
    cycle, overtime_min = grouping.cycle, 60 * grouping.overtime_hours
    proof = _("the fewest possible") if grouping.is_fewest else _("the fewest that were found")
    late = sum(each.overtime_hours > 0 for each in grouping.van_days)
    overtime = ngettext(
        "{time} of overtime, on {count} van-day",
        "{time} of overtime, on {count} van-days",
        late,
        time=duration(overtime_min),
        count=number(late),
    )
    vans, days = grouping.van_count, cycle.days
    return _(
        "{vans}, {proof}, can drive these routes in {days} of {hours} hours, with {overtime}.",
        vans=ngettext("{count} van", "{count} vans", vans, count=number(vans)),
        proof=proof,
        days=ngettext("{count} day", "{count} days", days, count=number(days)),
        hours=amount(cycle.day_hours),
        overtime=overtime if late else _("no overtime"),
    )


def _measured(evaluation: Evaluation) -> dict[str, float]:
    return {measure_title(name): MEASURES[name](evaluation) for name in measure_names()}
