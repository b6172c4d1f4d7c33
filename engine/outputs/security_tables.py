"""A plan as an insurer, a security officer and the vault see it."""

import math
from collections.abc import Sequence

from engine.base.translation import _, ngettext
from engine.base.wording import (
    amount,
    cash,
    cash_title,
    clock,
    cost,
    exposure_title,
    listed,
    number,
    percent,
    signed,
    window,
)
from engine.model.arrivals import minutes_apart
from engine.model.daily_times import curfew_for
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Halt, Journey
from engine.model.problem import Problem
from engine.model.site import MAIN
from engine.model.times import is_barred
from engine.outputs.descriptions import as_met
from engine.outputs.tables import Row, TimeOfDay, without_blank_columns
from engine.outputs.vault_order import vault_order


def cash_rows(evaluation: Evaluation) -> list[Row]:
    """Each van's peak cash, insured limit, exposure and keys, without columns that none uses."""
    return without_blank_columns(
        {
            _("Van"): journey.vehicle,
            cash_title(_("Most cash on board")): round(
                max(halt.on_board[MAIN] for halt in journey.halts), 2
            ),
            cash_title(_("Insured for")): limit
            if (limit := van.insured_limit) < math.inf
            else None,
            exposure_title(): round(max(journey.exposures)),
            _("Keys to take"): listed(keys_for(journey), 99) or None,
        }
        for journey in evaluation.journeys
        for van in [journey.vehicle_type]
    )


def keys_for(journey: Journey) -> list[str]:
    """The keys and clearances that a journey's sites require, each once."""
    return list(dict.fromkeys(key for halt in journey.halts for key in halt.site.requires))


def crew_briefing(problem: Problem, journey: Journey, *, with_amounts: bool = True) -> str:
    """The security rules that bind this crew, in words."""
    security, insured = problem.rules.security, journey.vehicle_type.insured_limit
    lines = [_("Take {keys}.", keys=listed(keys, 99))] if (keys := keys_for(journey)) else []
    if insured < math.inf and with_amounts:
        lines.append(_("Insured for {limit} on board.", limit=cash(insured)))
    if security.pavement_limit < math.inf and with_amounts:
        lines.append(_("Carry at most {limit} on one walk.", limit=cash(security.pavement_limit)))
    if security.curfew_min < math.inf:
        curfew_min = curfew_for(security, problem.vehicle_type(journey.vehicle_type.name))
        lines.append(_("No work at a stop after {time}.", time=clock(curfew_min)))
    if security.risk_limit < math.inf or problem.memories:
        lines.append(_("Keep to this order and these times."))
    return " ".join(lines)


def vault_rows(problem: Problem, journeys: Sequence[Journey]) -> list[Row]:
    """The vault order: what each trip loads, by denomination."""
    return [
        {_("Van"): journey.vehicle, _("Trip"): count, _("Loads at"): trip[0].site.label, **row}
        for journey in journeys
        for count, trip in enumerate(journey.trips, start=1)
        if problem.rules.security.denominations
        for row in _order_of(problem, trip)
    ]


def arrival_rows(evaluation: Evaluation) -> list[Row]:
    """Each planned arrival beside the stop's past ones. Those that miss the rule come first."""
    memories, rows = evaluation.problem.memories, list[Row]()
    for journey in evaluation.journeys:
        for halt in (halt for halt in journey.stops if halt.site.id in memories):
            site, memory = as_met(evaluation.problem, journey, halt), memories[halt.site.id]
            past = (*memory.kept, *memory.waived)
            apart = min(minutes_apart(halt.start_min, time) for time in past)
            is_near = apart + 1e-5 < evaluation.problem.rules.security.arrival_gap_min
            hours = window(site.open_min, site.close_min)
            why = _("Its hours ({hours}) and the shifts leave no other time", hours=hours)
            is_too_near = is_barred(halt.start_min, memory.barred)
            rows.append(
                {
                    _("Id"): site.id,
                    _("Site"): site.label,
                    _("Van"): journey.vehicle,
                    _("Planned"): TimeOfDay(halt.start_min),
                    _("Before, the latest first"): ", ".join(map(clock, past)),
                    _("Minutes apart"): math.floor(apart + 1e-5),
                    _("Not met"): _("Too near") if is_too_near else why if is_near else None,
                }
            )
    return sorted(rows, key=lambda row: row[_("Not met")] is None)


def missed_arrival_rows(evaluation: Evaluation) -> list[Row]:
    return [row for row in arrival_rows(evaluation) if row[_("Not met")]]


def arrival_summary(evaluation: Evaluation) -> str:
    """How many arrivals meet the arrival-gap rule, in words. Empty if the rule is off."""
    rows, security = arrival_rows(evaluation), evaluation.problem.rules.security
    if not rows:
        return (
            _("No stop has a past arrival to keep away from.") if security.arrival_gap_min else ""
        )
    missed = [row[_("Site")] for row in rows if row[_("Not met")]]
    summary = ngettext(
        "{met} of {count} arrival are at least {gap} minutes from the stop's last {remembered}.",
        "{met} of {count} arrivals are at least {gap} minutes from the stop's last {remembered}.",
        len(rows),
        met=number(len(rows) - len(missed)),
        count=number(len(rows)),
        gap=amount(security.arrival_gap_min),
        remembered=security.arrivals_remembered,
    )
    return (
        " ".join([summary, _("Not met for {stops}.", stops=listed(missed))]) if missed else summary
    )


def arrival_price(evaluation: Evaluation, free: Evaluation) -> str:
    """What the arrival-gap rule costs, in words. `free` is the plan solved without it."""
    if free.served != evaluation.served:
        return _("Without the rule, other stops are served, so the costs cannot be compared.")
    extra = evaluation.cost - free.cost
    share = f" ({signed(extra / free.cost, lambda size: percent(size, 1))})" if free.cost else ""
    return _(
        "The rule costs {extra}, against {cost} without it.",
        extra=signed(extra, cost) + share,
        cost=cost(free.cost),
    )


def _order_of(problem: Problem, trip: Sequence[Halt]) -> list[Row]:
    order = vault_order(problem, [trip])
    lines: list[tuple[str, int | None, int | None, float]] = [
        (amount(kind.value), order.cassettes[kind], notes, notes * kind.value)
        for kind, notes in order.by_banknote()
    ]
    if lines:
        value = sum(line[-1] for line in lines)
        lines.append((_("Total"), order.cassettes.total(), order.notes.total(), value))
    lines += [(_(why), None, None, left) for why, left in order.remainders.items()]
    titles = _("Banknote"), _("Cassettes"), _("Notes"), cash_title(_("Value"))
    return [dict(zip(titles, line, strict=True)) for line in lines]
