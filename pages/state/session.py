"""One browser tab: the planner's workspace, what is selected in it, and the error to show."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from engine.base.errors import InputError
from engine.editing.state import Edit, State
from engine.intake.draft import Draft
from engine.workspace.workspace import Workspace
from pages.state.focus import Focus


class Session:
    """One tab's state. It runs the `workspace`'s actions, and keeps a refusal as `error`.

    `failures` are those of jobs, of which several may end between two runs of a page.
    """

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.error: str | None = None
        self.failures: list[str] = []
        self._taken: tuple[list[str], str] = [], ""
        self._focus, self._focused_work = Focus(), workspace.work
        self._last_review = workspace.step_under_review

    @property
    def state(self) -> State:
        return self.workspace.state

    @property
    def draft(self) -> Draft:
        return self.workspace.draft

    @property
    def focus(self) -> Focus:
        """The zoom and selection. Another plan resets both; a solve's review ends the selection."""
        work, review = self.workspace.work, self.workspace.step_under_review
        if work is not self._focused_work:
            self._focus = Focus()
        elif review not in (None, self._last_review):
            self._focus.zoom(self._focus.van)
        self._focused_work, self._last_review = work, review
        return self._focus

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        """Catches an `InputError` in the block, and keeps its message for the page to show.

        A callback runs before results are collected, so its action first follows a solve that
        another tab has saved. Otherwise its change would go to a copy.
        """
        try:
            self.workspace.plan.follow_solves()
            yield
        except InputError as error:
            self.report(error)

    def report(self, error: InputError) -> None:
        self.error = str(error)

    def take_messages(self) -> tuple[list[str], str]:
        """The errors and the plan's remark, which are shown once."""
        work = self.workspace.work
        self._taken = list(filter(None, (self.error, *self.failures))), work.remark
        self.error, self.failures, work.remark = None, [], ""
        return self._taken

    def repeat_messages(self) -> None:
        """Keeps the last messages for a redraw that the planner has not asked for."""
        self.failures, self.workspace.work.remark = self._taken

    def attempt(self, action: Callable[..., object], *arguments: Any, **keywords: Any) -> None:
        """Runs an action and reports its refusal, which in a callback would end the run."""
        with self.reporting_errors():
            action(*arguments, **keywords)

    def change(self, **changes: Any) -> None:
        """Changes fields of the draft."""
        self.attempt(self.workspace.change, **changes)

    def edit(self, make: Callable[..., Edit], *arguments: object) -> None:
        """Applies `make`, a function of `engine.editing`, to the present state."""
        self.attempt(self.workspace.edit, make, *arguments)

    def answer(self, changes: Mapping[str, Any]) -> None:
        """Changes some of the options with which the file is read."""
        self.attempt(self.workspace.answer, changes)

    def go_to(self, position: int) -> None:
        """Undoes or redoes, to this step of the history."""
        self.attempt(self.workspace.go_to, position)

    def collect_results(self) -> None:
        """Applies the results of the jobs that have ended, and keeps their failures to show."""
        self.failures += map(str, self.workspace.collect_results())
