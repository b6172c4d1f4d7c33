"""The banknotes and cassettes that a vault packs for some trips."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from engine.base.translation import N_
from engine.model.cassettes import Denomination
from engine.model.evaluator.journey import Halt
from engine.model.problem import Problem
from engine.model.site import MAIN


@dataclass(frozen=True)
class VaultOrder:
    """Notes and cassettes by banknote. `remainders` lead from their value to what is loaded."""

    notes: Counter[Denomination]
    cassettes: Counter[Denomination]
    remainders: dict[str, float]

    def by_banknote(self) -> list[tuple[Denomination, int]]:
        """Each banknote with its number of notes, the largest first."""
        return sorted(self.notes.items(), key=lambda entry: -entry[0].value)


def vault_order(problem: Problem, trips: Sequence[Sequence[Halt]]) -> VaultOrder:
    """The order for these trips together. The problem has to have denominations."""
    notes, cassettes = Counter[Denomination](), Counter[Denomination]()
    for halt in (halt for trip in trips for halt in trip[1:]):
        for bundle in problem.bundles_for(halt.site, halt.quantity):
            notes[bundle.denomination] += bundle.notes
            if problem.rules.security.takes_cassettes(halt.site):
                cassettes[bundle.denomination] += bundle.cassettes
    dues = [sum(halt.quantity for halt in trip) for trip in trips]
    spares = [trip[0].loaded[MAIN] - due for trip, due in zip(trips, dues, strict=True)]
    packed = sum(count * kind.value for kind, count in notes.items())
    remainders = {
        N_("Too small for a note; not loaded"): sum(dues) - packed,
        N_("Already loaded, and coming back"): sum(max(0, spare) for spare in spares),
        N_("Not on board: the van has left without it"): sum(max(0, -spare) for spare in spares),
    }
    rounded = {why: round(cash, 6) for why, cash in remainders.items()}
    return VaultOrder(notes, cassettes, {why: cash for why, cash in rounded.items() if cash > 0})
