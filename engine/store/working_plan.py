"""A plan that is being worked on, and saved as it goes."""

from dataclasses import dataclass
from typing import Self

from engine.base import log, visitor
from engine.base.errors import InputError
from engine.documents.plan_file import plan_file
from engine.editing.history import History
from engine.editing.importing import open_plan_file
from engine.editing.state import Edit
from engine.store import plans
from engine.tables.source import Source


@dataclass(eq=False)
class WorkingPlan:
    """An open plan's history, which is saved after every change.

    `save_failure` lasts until a save succeeds. A `remark` is for the planner to see once.
    """

    history: History
    saved_as: plans.SavedAs | None = None
    own_name: str = ""
    save_failure: str = ""
    remark: str = ""

    @classmethod
    def begin(cls, opening: Edit) -> Self:
        """Starts a history with this edit, and saves it as a new plan."""
        work = cls(History.opening(opening))
        work.save()
        return work

    @classmethod
    def reopen(cls, plan_id: str) -> Self:
        """Opens a saved plan. If its history cannot be used, its latest plan opens as a copy."""
        saved_as, name, history, latest = plans.load(plan_id)
        if history:
            return cls(history, saved_as, name)
        assert latest is not None
        name = name or latest.problem.name
        state = open_plan_file(Source(name, plan_file(latest)))
        remark = (
            "The plan is as it was saved, but its history could not be read. Edits go to a copy."
        )
        return cls(History.opening(Edit("Opened", state)), None, f"{name} (copy)", remark=remark)

    @property
    def name(self) -> str:
        return self.own_name or self.history.state.draft.name

    @property
    def revision(self) -> int:
        """The revision as which it was last saved, or 0 if it is not saved."""
        return self.saved_as.revision if self.saved_as else 0

    @property
    def is_stale(self) -> bool:
        """Whether another tab has saved the plan since this one did."""
        return bool(self.saved_as and plans.revision_of(self.saved_as.id) > self.saved_as.revision)

    def become(self, newer: "WorkingPlan") -> None:
        """Takes the history of a newer instance of the same plan."""
        self.history, self.saved_as = newer.history, newer.saved_as
        self.save_failure = newer.save_failure

    def catch_up(self) -> None:
        """Reads the plan again if it has been saved elsewhere since."""
        if self.saved_as and self.is_stale:
            saved_as, name, history, _ = plans.load(self.saved_as.id)
            if history:
                self.history, self.saved_as, self.own_name = history, saved_as, name

    def record(self, edit: Edit) -> None:
        """Adds an edit to the history, and saves."""
        self.history = self.history.after(edit)
        self.save()

    def go_to(self, position: int) -> None:
        """Undoes or redoes to this step of the history, and saves."""
        history = self.history.at(position)
        if planned := history.last_planned:
            _ = planned.evaluation  # refuses a step that can no longer be read
        self.history = history
        self.save()

    def save(self) -> None:
        """Saves the plan, as a copy if another tab has saved it since.

        It never raises, so that the planner can work on and download the plan.
        """
        try:
            self._save_or_fork()
        except (InputError, UnicodeError) as error:
            log.failure("saving a plan", error, user=visitor.current().name)
            self.save_failure = f"This plan is not saved. {error}"
        else:
            self.save_failure = ""

    def _save_or_fork(self) -> None:
        if self.saved_as is None:
            if self.history.state.draft.has_sites:  # a file that was refused leaves nothing behind
                self.saved_as = plans.create(self.history, self.own_name)
            return
        try:
            self.saved_as = plans.update(self.saved_as, self.history)
        except plans.SaveConflictError:
            name = f"{self.name} (copy)"
            self.saved_as, self.own_name = plans.create(self.history, name), name
            self.remark = (
                f'This plan was changed or deleted in another tab. Yours is saved as "{name}".'
            )
