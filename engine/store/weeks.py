"""Saved weeks. A day that is opened for editing becomes a saved plan, which its week follows."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import is_not
from typing import Any, Self

from engine.base import notation
from engine.base.errors import InputError
from engine.documents.plan_file import plan_file
from engine.documents.problem_record import ProblemRecord
from engine.documents.serialising import from_json, to_json
from engine.editing.importing import open_plan_file
from engine.editing.state import Edit
from engine.model.plan import Plan
from engine.outputs.week_tables import week_summary
from engine.store import plans
from engine.store.database import transaction
from engine.store.document_tables import WEEKS
from engine.store.provenance import Provenance
from engine.store.working_plan import WorkingPlan
from engine.tables.source import Source
from engine.week.model import Atm, PlannedDay, VisitMove, Week, WeekTerms


@dataclass(frozen=True)
class _DayRecord:
    """A `PlannedDay` as it is stored."""

    date: dt.date
    problem: ProblemRecord
    plan: Plan
    is_open: bool
    plan_id: str
    revision: int

    @classmethod
    def of(cls, day: PlannedDay) -> Self:
        problem = ProblemRecord.for_database(day.problem)
        return cls(day.date, problem, day.plan, day.is_open, day.plan_id, day.revision)

    def day(self) -> PlannedDay:
        return PlannedDay(**{**vars(self), "problem": self.problem.problem()})


@dataclass(frozen=True)
class _WeekRecord:
    """A `Week` as it is stored: with its defaults, so that a later default cannot change it."""

    name: str
    terms: WeekTerms
    is_scheduled: bool
    machines: tuple[Atm, ...]
    days: tuple[_DayRecord, ...]
    baseline: tuple[_DayRecord, ...]
    moves: tuple[VisitMove, ...]
    notes: tuple[str, ...]
    made_from: Provenance | None = None


@dataclass(eq=False)
class SavedWeek:
    """An open week, and where it is saved. `remark` is for the planner to see once.

    `made_from` is None for a week that was saved before its inputs were recorded.
    """

    week: Week
    saved_as: plans.SavedAs | None = None
    remark: str = ""
    made_from: Provenance | None = None

    @classmethod
    def reopen(cls, week_id: str) -> Self:
        """Reads a saved week. Raises `InputError` if it is missing or damaged."""
        saved_as, content = WEEKS.read(week_id)
        try:
            parts = vars(from_json(_WeekRecord, content))
            parts |= {
                side: tuple(day.day() for day in parts[side]) for side in ("days", "baseline")
            }
        except InputError as error:
            raise InputError(f"The saved week is damaged. {error.cause}") from None
        made_from = parts.pop("made_from")
        return cls(Week(**parts), saved_as, made_from=made_from)

    def catch_up(self) -> None:
        """Reads the week again if it was saved elsewhere. Raises `InputError` if it is gone."""
        if self.saved_as and WEEKS.read(self.saved_as.id)[0] != self.saved_as:
            newer = self.reopen(self.saved_as.id)
            self.week, self.saved_as = newer.week, newer.saved_as

    def save(self, week: Week) -> None:
        """Saves the week, as a copy if another tab has saved it since.

        It never raises: a failure is told in `remark`.
        """
        self.week = week
        try:
            self._write()
        except plans.SaveConflictError:
            self.saved_as = None
            self.remark = "This week was changed or deleted in another tab. Yours is a copy."
            self.save(replace(week, name=f"{week.name} (copy)"))
        except (InputError, UnicodeError) as error:
            self.remark = f"This week is not saved. {error}"

    def rename(self, name: str) -> None:
        self.save(replace(self.week, name=plans.tidy_name(name)))

    def open_day(self, index: int) -> WorkingPlan:
        """Opens a day for editing. The first time, that makes it a saved plan of its own."""
        self.follow_edits()
        day = self.week.days[index]
        if day.plan_id:
            return WorkingPlan.reopen(day.plan_id)
        state = open_plan_file(Source(day.problem.name, plan_file(day.evaluation)))
        work = WorkingPlan.begin(Edit(f"Opened {day.date} of the week", state))
        if work.saved_as:
            self._save_day(
                index, replace(day, plan_id=work.saved_as.id, revision=work.saved_as.revision)
            )
            self._give_to_the_owner(work.saved_as.id)
        return work

    def follow_edits(self) -> None:
        """Takes up the edits to the days' plans, and saves the week if it can.

        A conflict makes no copy, since the edits are safe in the days' own plans.
        """
        week = self.with_edits()
        if any(map(is_not, week.days, self.week.days)):
            self.week = week
            with suppress(plans.SaveConflictError, InputError, UnicodeError):
                self._write()

    def with_edits(self) -> Week:
        """The week with each opened day as its plan now stands. Nothing is saved."""
        return replace(self.week, days=tuple(map(_as_edited, self.week.days)))

    def _save_day(self, index: int, day: PlannedDay) -> None:
        days = self.week.days
        self.save(replace(self.week, days=(*days[:index], day, *days[index + 1 :])))

    def _give_to_the_owner(self, plan_id: str) -> None:
        """Gives a day's plan to the week's owner, whoever opens it first."""
        with transaction(writes=True) as database:
            database.execute(
                """UPDATE plans SET owner = coalesce((SELECT owner FROM weeks WHERE id = ?), owner)
                    WHERE id = ?""",
                [self.saved_as and self.saved_as.id, plan_id],
            )

    def _write(self) -> None:
        week = self.week
        sides: dict[str, Any] = {
            s: tuple(map(_DayRecord.of, getattr(week, s))) for s in ("days", "baseline")
        }
        record = _WeekRecord(**vars(week) | sides, made_from=self.made_from)
        content = to_json(record, keep_defaults=True)
        with notation.for_programs():
            summary = week_summary(week)
        with transaction(writes=True) as database:
            saved_as = WEEKS.write(database, self.saved_as, week.name, summary, content)
            database.execute("DELETE FROM week_days WHERE week_id = ?", [saved_as.id])
            database.executemany(
                "INSERT OR IGNORE INTO week_days SELECT ?, id FROM plans WHERE id = ?",
                [(saved_as.id, day.plan_id) for day in week.days],
            )
        self.saved_as = saved_as


def _as_edited(day: PlannedDay) -> PlannedDay:
    """The day as its saved plan now has it.

    A day whose plan was deleted, or is no longer shared, stays as it last was.
    """
    if not day.plan_id or (revision := plans.revision_of(day.plan_id)) == day.revision:
        return day
    latest = plans.load(day.plan_id).latest if revision else None
    edited = replace(day, problem=latest.problem, plan=latest.plan) if latest else day
    return replace(edited, plan_id=day.plan_id if revision else "", revision=revision)
