"""Solving again around the planner's choices."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from engine.base.errors import InputError
from engine.base.wording import listed
from engine.editing.keeping import hand_move_caveats, with_hand_moves_locked, with_later_hand_moves
from engine.editing.repair import repaired
from engine.editing.state import Edit, State
from engine.model.locks import with_routes_locked
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.features import features_of
from engine.solvers.registry import IMPROVERS, METHODS
from engine.solvers.runner import choose_methods
from engine.solvers.solve_job import SolveJob
from engine.solvers.stages import Stage
from engine.solvers.vehicle_names import with_earlier_names


class ResolveJob(SolveJob):
    """A background solve of one state.

    With `only`, the other vehicles' routes stay. With `is_warm`, a method that can start from the
    state's plan does so. An improvement method always does. With `keeps_hand_moves`, the state's
    hand moves stay as far as the rules allow; without it, the result releases them.
    """

    def __init__(
        self,
        state: State,
        method: str,
        only: Collection[str] = (),
        *,
        is_warm: bool = True,
        keeps_hand_moves: bool = False,
        **settings: Any,
    ) -> None:
        problem, self._keeps_hand_moves = state.problem, keeps_hand_moves
        if keeps_hand_moves and state.hand_moves:
            problem = with_hand_moves_locked(state)
            _refuse_if_unable(state.problem, problem, method, settings.get("improve", ()))
        if only:
            problem = with_only_these_free(problem, state.evaluation.plan, only)
        self.state, self._only = state, only
        takes_start = method in IMPROVERS or (is_warm and METHODS[method].takes_start)
        super().__init__(problem, method, start=state.plan if takes_start else None, **settings)

    def outcome(self, present: State, stage: Stage | None = None) -> Edit:
        """The result, or one stage's, as an edit. Raises `InputError` if there is no plan.

        If the planner has changed the draft in the meantime, the plan is repaired for `present`.
        """
        plan = stage.evaluation.plan if stage else self.best_plan
        if self.failure or plan is None:
            raise InputError(self.failure or "The solve was stopped before it had a plan.")
        state = State(
            self.state.draft, with_earlier_names(self.problem, plan, self.state.plan or plan)
        )
        if present.draft is not state.draft:
            state = repaired(state, present.draft)
        if self._keeps_hand_moves and present.plan is not None:
            state = with_later_hand_moves(state, self.state, present)
        verb = "Improved" if self.methods[0].name in IMPROVERS else "Solved"
        what = f" {listed(self._only, 3)}" if self._only else ""
        how_far = f", up to {stage.name}" if stage and stage is not self.stages[-1] else ""
        untouched = (m for m in present.hand_moves if self._only and m.vehicle not in self._only)
        hand_moves = None if self._keeps_hand_moves else tuple(untouched)
        return Edit(f"{verb}{what} with {self.title}{how_far}", state, hand_moves)

    @property
    def caveats(self) -> list[str]:
        """The stages' notes, and the hand moves that the result does not keep."""
        if not (self._keeps_hand_moves and self.state.hand_moves and (plan := self.best_plan)):
            return super().caveats
        named = with_earlier_names(self.problem, plan, self.state.evaluation.plan)
        return [*super().caveats, *hand_move_caveats(self.state, self.problem, named)]


def _refuse_if_unable(free: Problem, locked: Problem, method: str, improve: Sequence[str]) -> None:
    """Raises `InputError` if a method could solve the problem, but not with the hand moves."""
    for each in choose_methods(free, method, improve):
        if features_of(locked) - each.supports:
            raise InputError(
                f"{each.label} cannot keep hand moves. Use {METHODS['best'].label}, or switch off "
                '"Keep my hand moves" under Method.'
            )


def with_only_these_free(problem: Problem, plan: Plan, vehicles: Collection[str]) -> Problem:
    """The problem with all other vehicles' routes locked as they are.

    Idle vehicles and unserved stops stay free.
    """
    held = [route for route in plan.routes if route.vehicle not in vehicles]
    settled = {visit.id for route in held for visit in route.visits}
    locks = with_routes_locked(problem.locks, held)
    locks = replace(
        locks,
        pins=tuple(pin for pin in locks.pins if pin.stop not in settled),
        pairs=tuple(pair for pair in locks.pairs if settled.isdisjoint(pair)),
    )
    return replace(problem, locks=locks)
