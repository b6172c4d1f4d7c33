"""The few figures by which a plan is judged, each in the units of the plan's own problem."""

import math
from typing import NamedTuple

from engine.base import notation, wording
from engine.base.translation import N_, _
from engine.base.wording import cash, clock, compact, counted, km, money, number, percent
from engine.model.evaluator.evaluation import Evaluation
from engine.model.problem import Problem
from engine.model.site import MAIN

EXPOSURE = N_("Exposure")
_MOST_IN_DIGITS = 1e9


class Headline(NamedTuple):
    """One key figure: its label, and its value as text."""

    label: str
    text: str


def headlines(evaluation: Evaluation) -> list[Headline]:
    """A plan's key figures, in the order in which they are shown.

    With no rates, there is no cost.
    """
    problem, fill, back = evaluation.problem, evaluation.fill, evaluation.latest_return_min
    with notation.of(problem):
        return [
            *([Headline(_("Cost"), money(evaluation.cost))] if problem.has_rates else []),
            Headline(_("Distance"), km(evaluation.distance_km)),
            _load(evaluation),
            Headline(_("Vans"), number(len(evaluation.journeys))),
            Headline(_("Stops served"), _stops_served(evaluation)),
            Headline(_("Fill"), _("no limit") if fill is None else percent(fill)),
            Headline(_("Latest return"), "–" if back is None else clock(back)),
            *(
                [Headline(_(EXPOSURE), wording.exposure(evaluation.exposure))]
                if has_exposure(problem)
                else []
            ),
        ]


def has_exposure(problem: Problem) -> bool:
    """Whether exposure is worth showing. For loads that are not cash, only if it is limited."""
    return not problem.load_unit or problem.rules.security.risk_limit < math.inf


def exposure_in_words(evaluation: Evaluation) -> str:
    """What exposure is, and which trip the plan's figure is of. Empty if nothing is carried."""
    if not evaluation.exposure:
        return ""
    journey = max(evaluation.journeys, key=lambda each: max(each.exposures))
    trip = journey.trips[journey.exposures.index(evaluation.exposure)]
    with notation.of(evaluation.problem):
        most = max(halt.on_board[MAIN] for halt in trip)
        return _(
            "Exposure is the {noun} on board times the km that it is carried, on the trip where "
            "that is highest. For {van}, it is like carrying {load} for {km}. Lower is safer.",
            noun=_("load") if evaluation.problem.load_unit else _("cash"),
            van=journey.vehicle,
            load=cash(most, compact),
            km=km(evaluation.exposure / most),
        )


def plan_summary(evaluation: Evaluation) -> str:
    """A plan in one line: its stops, vans, distance, any cost and broken rules."""
    parts = [f"{_stops_served(evaluation)} stops", counted(len(evaluation.journeys), "van")]
    parts.append(km(evaluation.distance_km))
    if evaluation.problem.has_rates:
        with notation.of(evaluation.problem):
            parts.append(f"cost {money(evaluation.cost)}")
    if evaluation.violations:
        parts.append(f"{counted(len(evaluation.violations), 'rule')} broken")
    return ", ".join(parts)


def _load(evaluation: Evaluation) -> Headline:
    """What the vans deliver or, on a day of collections only, what they collect."""
    vans = evaluation.ledger.vehicles
    delivered, collected = sum(van.delivered for van in vans), sum(van.collected for van in vans)
    label = _("Cash collected") if collected and not delivered else _("Cash delivered")
    total = delivered or collected
    words = compact if total >= _MOST_IN_DIGITS else wording.amount
    return Headline(_("Load") if evaluation.problem.load_unit else label, cash(total, words))


def _stops_served(evaluation: Evaluation) -> str:
    served = evaluation.stops_served
    return _(
        "{part} of {whole}", part=number(served), whole=number(served + len(evaluation.unserved))
    )
