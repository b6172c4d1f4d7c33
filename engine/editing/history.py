"""The steps that led to a plan, to undo and redo."""

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import Self
from uuid import uuid4

from engine.base import notation, visitor
from engine.base.wording import counted, restated
from engine.editing.changes import effect_in_words
from engine.editing.hand_moves import in_force
from engine.editing.state import Edit, State

MOST_STEPS = 200
_CACHED_STEPS = 2  # either side of the present; others drop their sites and times, to save memory


@dataclass(frozen=True)
class Step:
    """One edit in a history: the state after it, its `effect` in words, and who made it when."""

    label: str
    state: State
    effect: str = ""
    id: str = field(default_factory=lambda: uuid4().hex)
    author: str = field(default_factory=lambda: visitor.current().name)
    made_at: dt.datetime | None = field(default_factory=lambda: dt.datetime.now(dt.UTC))

    @property
    def effect_for_the_reader(self) -> str:
        """The effect in the current locale. It is stored in English, for whoever opens the plan."""
        return restated(self.effect, only_signed=True)


@dataclass(frozen=True)
class History:
    """A plan's steps, from its opening. Those after the `present` index have been undone."""

    steps: tuple[Step, ...]
    present: int = 0

    @classmethod
    def opening(cls, edit: Edit) -> Self:
        """A history with this edit as its only step."""
        return cls((Step(edit.label, edit.state),))

    @property
    def step(self) -> Step:
        return self.steps[self.present]

    @property
    def state(self) -> State:
        return self.step.state

    @property
    def last_planned(self) -> State | None:
        """The present state or, if that has no plan, the last that had one."""
        states = (step.state for step in reversed(self.steps[: self.present + 1]))
        return next((state for state in states if state.plan is not None), None)

    def after(self, edit: Edit) -> "History":
        """The history with this edit as its present step, and without the undone steps.

        Past `MOST_STEPS`, the oldest edit merges into the next. The opening always stays.
        """
        before, state, effect = self.last_planned, edit.state, ""
        if before and state.plan is not None:
            wanted = before.hand_moves if edit.hand_moves is None else edit.hand_moves
            if (held := in_force(wanted, state.problem, state.plan)) != state.hand_moves:
                state = replace(state, hand_moves=held)
            effect = _effect(before, state)
        opening, *edits = (*self.steps[: self.present + 1], Step(edit.label, state, effect))
        steps = (opening, *edits[1 - MOST_STEPS :])
        return History(steps, len(steps) - 2).at(len(steps) - 1)

    def at(self, position: int) -> "History":
        """The history undone or redone to this step, or to the nearest that exists."""
        position = max(0, min(position, len(self.steps) - 1))
        steps = list(self.steps)
        for index in range(max(0, self.present - _CACHED_STEPS), self.present + _CACHED_STEPS + 1):
            if index < len(steps) and abs(index - position) > _CACHED_STEPS:
                state = steps[index].state
                steps[index] = replace(
                    steps[index], state=replace(state, draft=replace(state.draft))
                )
        return History(tuple(steps), position)


def _effect(before: State, after: State) -> str:
    """What changed in the figures, and how many hand moves the new routes have ended."""
    evaluations = before.evaluation, after.evaluation
    with notation.for_programs():
        effect = effect_in_words(*evaluations)
    ended = {move.stop for move in before.hand_moves} - {move.stop for move in after.hand_moves}
    return f"{effect}, {counted(len(ended), 'hand move')} released" if effect and ended else effect
