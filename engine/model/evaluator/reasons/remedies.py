"""Finds the fewest and least changes to a problem that let an unserved stop into a plan.

A best-first search: it relaxes what a trial breaks, and tries again, until a trial breaks nothing.
"""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, product

from engine.base.errors import InputError
from engine.base.wording import listed
from engine.model.evaluator.reasons.changes import TIMES, Change, Setting
from engine.model.evaluator.reasons.obstacle import Obstacle
from engine.model.evaluator.reasons.relaxations import relaxations
from engine.model.evaluator.reasons.time_relaxations import TIME_RELAXATIONS
from engine.model.evaluator.reasons.trials import Placement, Trial, TrialPlan
from engine.model.evaluator.violation import Violation
from engine.model.problem import Problem
from engine.model.site import Site

_MOST_REMEDIES = 3
_MOST_CHANGES = 8  # in one remedy
_FURTHER_TRIALS = 20  # past the budget, while there is no remedy at all
# These get round a limit without naming it, so another remedy has to give the figures.
INDIRECT = {
    *(Setting.COUNT, Setting.RELOAD, Setting.SPLIT, Setting.KEYS),
    *(Setting.PIN, Setting.PAIR, Setting.LOCKED_ROUTE, Setting.LOCKED_BEGINNING),
}


@dataclass(frozen=True)
class Remedy:
    """Changes to the problem, and a placement of the stop that then breaks no rule."""

    placement: Placement
    changes: tuple[Change, ...] = ()

    @property
    def settings(self) -> set[Setting]:
        return {change.setting for change in self.changes}

    @property
    def advice(self) -> str:
        return listed((change.advice for change in self.changes), _MOST_CHANGES)

    def rank(self, problem: Problem) -> tuple[int, int, list[int], float]:
        """A sort key: the fewest changes, the fewest limits, the earliest settings, the least step.

        With one more vehicle, what is left to change is what binds the stop itself.
        """
        limits = max(1, len(self.changes) - (Setting.COUNT in self.settings))
        ranks = sorted((change.setting.rank for change in self.changes), reverse=True)
        return len(self.changes), limits, ranks, sum(c.step_from(problem) for c in self.changes)


def find_remedies(
    plan: TrialPlan, stop: Site, trials: Iterable[Trial], budget: int, step_min: int
) -> list[Remedy]:
    """Remedies for these failed trials, the best first, from about `budget` more trials."""
    queue: list[tuple[object, int, Remedy]] = []
    found: list[Remedy] = []
    ties = count()

    def extend(remedy: Remedy, trial: Trial) -> None:
        late = {fault.id or fault.rule for fault in trial.faults if fault.rule in TIME_RELAXATIONS}
        obstacles = [Obstacle(plan, stop, trial, f, step_min) for f in _to_lift(trial.faults)]
        for longer in _extensions(remedy, obstacles):
            size, *rank = longer.rank(plan.problem)
            # One more van is the surest remedy, so the budget must not run out before it.
            key = size + max(0, len(late) - 1), Setting.COUNT not in longer.settings, rank
            heapq.heappush(queue, (key, next(ties), longer))

    for trial in trials:
        extend(Remedy(trial.placement), trial)
    while queue and len(found) < _MOST_REMEDIES and budget > (0 if found else -_FURTHER_TRIALS):
        remedy = heapq.heappop(queue)[-1]
        if not _adds_to(found, remedy):
            continue
        budget -= 1
        outcome = _tried(plan, remedy)
        if outcome and outcome.faults:
            extend(remedy, outcome)
        elif outcome:
            remedy = _without_needless_times(plan, remedy)
            if _adds_to(found, remedy) and plan.withstands(remedy.changes):
                found.append(remedy)
    return sorted(found, key=lambda remedy: remedy.rank(plan.problem))


def _tried(plan: TrialPlan, remedy: Remedy) -> Trial | None:
    """None if the changes give no valid problem, as when one contradicts a lock."""
    try:
        return plan.tried(remedy.placement, remedy.changes)
    except InputError:
        return None


def _adds_to(found: Sequence[Remedy], remedy: Remedy) -> bool:
    """Whether it is of a new kind, and as short as the others or the first to give figures."""
    if any(other.settings <= remedy.settings for other in found):
        return False
    is_short = all(len(remedy.changes) <= len(other.changes) for other in found)
    return is_short or all(other.settings <= INDIRECT for other in found)


def _to_lift(faults: Sequence[Violation]) -> list[Violation]:
    """The faults to lift before the next trial, which may show that the others went with them."""
    if overfilled := [fault for fault in faults if fault.rule == "cassettes"]:
        return overfilled  # the loads change with the cassettes
    firsts: dict[str, Violation] = {}
    for fault in faults:
        firsts.setdefault("time" if fault.rule in TIME_RELAXATIONS else fault.rule, fault)
    return list(firsts.values())


def _extensions(remedy: Remedy, obstacles: Sequence[Obstacle]) -> Iterator[Remedy]:
    """The remedy with each way to lift all these obstacles."""
    for chosen in product(*map(relaxations, obstacles)):
        changes = {change.target: change for change in remedy.changes}
        for change in chain(*chosen):
            # Only the first fault gives the limit as the planner knows it.
            changes[change.target] = replace(change, fault=changes.get(change.target, change).fault)
        if len(changes) <= _MOST_CHANGES:
            yield Remedy(remedy.placement, tuple(changes.values()))


def _without_needless_times(plan: TrialPlan, remedy: Remedy) -> Remedy:
    """Drops each change of a time that a later one has made needless."""
    for change in [each for each in remedy.changes if each.setting in TIMES][:-1]:
        shorter = replace(remedy, changes=tuple(c for c in remedy.changes if c is not change))
        if (trial := _tried(plan, shorter)) and not trial.faults:
            remedy = shorter
    return remedy
