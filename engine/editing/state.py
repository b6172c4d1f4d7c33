"""The state that an edit starts from, and the edit that results."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from engine.base.errors import InputError
from engine.editing.hand_moves import HandMoves
from engine.intake.draft import Draft
from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.plan import Plan
from engine.model.problem import Problem


@dataclass(frozen=True, eq=False)
class State:
    """A draft and its plan, at one step of a history.

    There is no `plan` before the first solve, or while the draft is not a valid problem. The
    history sets the `hand_moves`, from the edit and the step before.
    """

    draft: Draft
    plan: Plan | None = None
    hand_moves: HandMoves = ()

    @property
    def problem(self) -> Problem:
        return self.draft.problem

    @property
    def evaluation(self) -> Evaluation:
        """The plan's evaluation. Raises `InputError` if there is no plan."""
        return self._evaluation.for_the_reader()

    @cached_property
    def _evaluation(self) -> Evaluation:
        if self.plan is None:
            raise InputError("There is no plan yet. Press Solve.")
        return evaluate(self.problem, self.plan)


class Edit(NamedTuple):
    """The state after an action, with a `label` that says what was done in a planner's words.

    With no `hand_moves`, the earlier ones stay, as far as the new plan agrees with them.
    """

    label: str
    state: State
    hand_moves: HandMoves | None = None
