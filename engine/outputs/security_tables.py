"""A plan as an insurer, a security officer and the vault see it."""

import math
from collections import Counter
from collections.abc import Sequence

from engine.base.wording import amount, clock, counted, listed, money, signed, window
from engine.model.arrivals import minutes_apart
from engine.model.cassettes import Denomination
from engine.model.daily_times import curfew_for
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Halt, Journey
from engine.model.problem import Problem
from engine.model.site import MAIN
from engine.model.times import is_barred
from engine.outputs.descriptions import as_met
from engine.outputs.tables import Row, TimeOfDay, without_blank_columns


def cash_rows(evaluation: Evaluation) -> list[Row]:
    """Each van's peak cash, insured limit, exposure and keys, without columns that none uses."""
    return without_blank_columns(
        {
            "Van": journey.vehicle,
            "Most cash on board": round(max(halt.on_board[MAIN] for halt in journey.halts), 2),
            "Insured for": limit if (limit := van.insured_limit) < math.inf else None,
            "Exposure": round(max(journey.exposures)),
            "Keys to take": listed(keys_for(journey), 99) or None,
        }
        for journey in evaluation.journeys
        for van in [journey.vehicle_type]
    )


def keys_for(journey: Journey) -> list[str]:
    """The keys and clearances that a journey's sites require, each once."""
    return list(dict.fromkeys(key for halt in journey.halts for key in halt.site.requires))


def crew_briefing(problem: Problem, journey: Journey) -> str:
    """The security rules that bind this crew, in words."""
    security, insured = problem.rules.security, journey.vehicle_type.insured_limit
    lines = [f"Take {listed(keys, 99)}."] if (keys := keys_for(journey)) else []
    if insured < math.inf:
        lines.append(f"Insured for {amount(insured)} on board.")
    if security.pavement_limit < math.inf:
        lines.append(f"Carry at most {amount(security.pavement_limit)} on one walk.")
    if security.curfew_min < math.inf:
        curfew_min = curfew_for(security, problem.vehicle_type(journey.vehicle_type.name))
        lines.append(f"No work at a stop after {clock(curfew_min)}.")
    if security.risk_limit < math.inf or problem.memories:
        lines.append("Keep to this order and these times.")
    return " ".join(lines)


def vault_rows(problem: Problem, journeys: Sequence[Journey]) -> list[Row]:
    """The vault order: what each trip loads, by denomination."""
    return [
        {"Van": journey.vehicle, "Trip": number, "Loads at": trip[0].site.label, **row}
        for journey in journeys
        for number, trip in enumerate(journey.trips, start=1)
        for row in _order_of(problem, *trip)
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
            why = f"Its hours ({hours}) and the shifts leave no other time" if is_near else None
            rows.append(
                {
                    "Id": site.id,
                    "Site": site.label,
                    "Van": journey.vehicle,
                    "Planned": TimeOfDay(halt.start_min),
                    "Before, the latest first": ", ".join(map(clock, past)),
                    "Minutes apart": math.floor(apart + 1e-5),
                    "Not met": "Too near" if is_barred(halt.start_min, memory.barred) else why,
                }
            )
    return sorted(rows, key=lambda row: row["Not met"] is None)


def arrival_summary(evaluation: Evaluation) -> str:
    """How many arrivals meet the arrival-gap rule, in words. Empty if the rule is off."""
    rows, security = arrival_rows(evaluation), evaluation.problem.rules.security
    if not rows:
        return "No stop has a past arrival to keep away from." if security.arrival_gap_min else ""
    missed = [row["Site"] for row in rows if row["Not met"]]
    not_met = f" Not met for {listed(missed)}." if missed else ""
    return (
        f"{len(rows) - len(missed):,} of {counted(len(rows), 'arrival')} are at least "
        f"{amount(security.arrival_gap_min)} minutes from the stop's last "
        f"{security.arrivals_remembered}.{not_met}"
    )


def arrival_price(evaluation: Evaluation, free: Evaluation) -> str:
    """What the arrival-gap rule costs, in words. `free` is the plan solved without it."""
    if free.served != evaluation.served:
        return "Without the rule, other stops are served, so the costs cannot be compared."
    extra = evaluation.cost - free.cost
    share = f" ({signed(extra / free.cost, '{:.1%}'.format)})" if free.cost else ""
    return f"The rule costs {signed(extra, money)}{share}, against {money(free.cost)} without it."


def _order_of(problem: Problem, loading: Halt, *stops: Halt) -> list[Row]:
    notes, cassettes = Counter[Denomination](), Counter[Denomination]()
    for halt in stops:
        for bundle in problem.bundles_for(halt.site, halt.quantity):
            notes[bundle.denomination] += bundle.notes
            if problem.rules.security.takes_cassettes(halt.site):
                cassettes[bundle.denomination] += bundle.cassettes
    lines: list[tuple[str, int | None, int | None, float]] = [
        (amount(kind.value), cassettes[kind], notes[kind], notes[kind] * kind.value)
        for kind in sorted(notes, key=lambda kind: -kind.value)
    ]
    value = sum(line[-1] for line in lines)
    if lines:
        lines.append(("Total", cassettes.total(), notes.total(), value))
    due = sum(halt.quantity for halt in stops)
    others = {
        "Too small for a note; not loaded": due - value,
        "Already loaded, and coming back": loading.loaded[MAIN] - due,
        "Not on board: the van has left without it": due - loading.loaded[MAIN],
    }
    if problem.rules.security.denominations:
        lines += [(why, None, None, left) for why, x in others.items() if (left := round(x, 6)) > 0]
    return [dict(zip(("Note", "Cassettes", "Notes", "Value"), line, strict=True)) for line in lines]
