"""The few figures by which a plan is judged."""

from typing import NamedTuple

from engine.base.wording import amount, clock, compact, counted
from engine.model.evaluator.evaluation import Evaluation


class Headline(NamedTuple):
    """One key figure: its label, and its value as text."""

    label: str
    text: str


def headlines(evaluation: Evaluation) -> list[Headline]:
    """A plan's key figures, in the order in which they are shown."""
    fill, back = evaluation.fill, evaluation.latest_return_min
    return [
        Headline("Cost", _cost(evaluation)),
        Headline("Distance", _distance(evaluation)),
        Headline("Vans", f"{len(evaluation.journeys):,}"),
        Headline("Stops served", _stops_served(evaluation)),
        Headline("Fill", "no limit" if fill is None else f"{fill:.0%}"),
        Headline("Latest return", "–" if back is None else clock(back)),
        Headline("Exposure", compact(evaluation.exposure)),
    ]


def plan_summary(evaluation: Evaluation) -> str:
    """A plan in one line: its stops, vans, distance, cost and broken rules."""
    parts = [f"{_stops_served(evaluation)} stops", counted(len(evaluation.journeys), "van")]
    parts += [_distance(evaluation), f"cost {_cost(evaluation)}"]
    if evaluation.violations:
        parts.append(f"{counted(len(evaluation.violations), 'rule')} broken")
    return ", ".join(parts)


def _cost(evaluation: Evaluation) -> str:
    return f"{evaluation.cost:,.0f}" if evaluation.cost >= 10_000 else amount(evaluation.cost)


def _distance(evaluation: Evaluation) -> str:
    return f"{evaluation.distance_km:,.1f} km"


def _stops_served(evaluation: Evaluation) -> str:
    served = evaluation.stops_served
    return f"{served:,} of {served + len(evaluation.unserved):,}"
