"""A plan as one tab has it open, kept in step with the results of its jobs."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from engine.base.errors import InputError
from engine.editing.history import History
from engine.editing.resolve_job import ResolveJob
from engine.editing.state import State
from engine.solvers.bound_cache import BoundCache
from engine.solvers.stages import Stage, proved_bound
from engine.store.working_plan import WorkingPlan
from engine.workspace.plan_jobs import PlanJobs, SolvedPlan
from engine.workspace.sample_solve import SAMPLE_BOUNDS, SampleSolve, is_the_sample


class OpenPlan:
    """One tab's working plan, with the `jobs` that it shares with its planner's other tabs.

    Whichever tab first finds that a job has ended applies its result. The others catch up.
    """

    def __init__(self, work: WorkingPlan) -> None:
        self.work, self.jobs = work, PlanJobs().shared_as(work.saved_as)
        self._watched: ResolveJob | None = None
        self._followed: SolvedPlan | None = None
        # The jobs know the drafts in memory, and a solve repairs its plan for any other.
        if (latest := self.jobs.latest) and latest.saved_as == work.saved_as:
            work.history, work.save_failure = latest.history, latest.save_failure
            self._followed = self.jobs.solved

    @property
    def solve(self) -> ResolveJob | None:
        """The solve that runs, or one that has ended and whose plan this tab has yet to get."""
        return self.jobs.solve or self._watched

    @property
    def under_review(self) -> State | None:
        """The plan before a solve, until the planner keeps the new one or does anything else."""
        history = self.work.history
        if history.step.id != self.jobs.step_under_review:
            return None
        return history.at(history.present - 1).last_planned

    def bounds_for(self, state: State) -> BoundCache:
        return SAMPLE_BOUNDS if is_the_sample(state) else self.jobs.bounds

    def start_solve(self, **settings: Any) -> None:
        with self.jobs.lock:
            if self.jobs.solve is None:
                self.jobs.solve = ResolveJob(self.work.history.state, **settings)

    def adopt(self, solve: ResolveJob, stage: Stage | None = None) -> None:
        """Records a solve's plan, or that of one of its stages, and puts it under review."""
        work, jobs = self.work, self.jobs
        edit = solve.outcome(work.history.state, stage)
        work.remark = " ".join(solve.caveats)
        if solve.methods[0].is_exact and (bound := proved_bound(solve.stages)) is not None:
            self.bounds_for(edit.state).record(solve.stages[-1].evaluation, bound)
        if work.saved_as is None and work.history.state.plan is None and not work.save_failure:
            work.history = History.opening(edit)  # the first screen's sample is saved once changed
        else:
            work.record(edit)
            jobs.step_under_review = work.history.step.id

    def follow_solves(self) -> None:
        """Takes up the solves that were applied elsewhere, if nothing else came before them.

        A solve changes no data, so the tab's next change can safely follow it, and needs no copy.
        """
        self.jobs = self.jobs.shared_as(self.work.saved_as)
        with self.jobs.lock:
            solved = self.jobs.solved
        if solved and solved is not self._followed and self.work.saved_as in solved.earlier:
            self.work.become(solved.work)
        self._followed = solved

    def collect_solve(self) -> None:
        """Catches up with every result that is saved, and applies the solve's if it has ended."""
        self.follow_solves()
        with self.jobs.lock:
            if self.jobs.is_ahead_of(self.work.saved_as):
                self._catch_up()
            self.jobs.attempt(self._finish_solve)
            self._watched = self.jobs.solve

    @contextmanager
    def applying_a_result(self) -> Iterator[None]:
        """For a block that changes the plan: it starts from what is saved, whoever saved that."""
        jobs = self.jobs
        self._catch_up()
        try:
            yield
        finally:
            jobs.note_result(self.work.saved_as)

    def share(self) -> None:
        """Leaves the plan with its jobs, for the tab that comes after a refresh.

        Only a saved plan has an address, so one that is not is saved once it has something to lose.
        """
        work, jobs = self.work, self.jobs
        has_more_to_lose = not (jobs.is_empty or isinstance(jobs.solve, SampleSolve))
        if work.saved_as is None and has_more_to_lose and not work.save_failure:
            work.save()
        self.jobs = jobs = jobs.shared_as(work.saved_as)
        with jobs.lock:
            if jobs.latest is None or jobs.latest.revision <= work.revision:
                jobs.latest = replace(work, remark="")

    def _catch_up(self) -> None:
        work, latest = self.work, self.jobs.latest
        if work.save_failure:
            return  # it has changes of its own, which must not be lost
        if latest and latest.revision > work.revision:
            work.become(latest)
        with suppress(InputError):  # the next save says why the store cannot be used
            work.catch_up()

    def _finish_solve(self) -> None:
        jobs, work = self.jobs, self.work
        if (solve := jobs.solve) is None or solve.is_running:
            return
        jobs.solve = None
        with self.applying_a_result():
            earlier = frozenset([work.saved_as])
            if jobs.solved and jobs.solved.work.saved_as in earlier:
                earlier |= jobs.solved.earlier
            self.adopt(solve)
        if work.saved_as and work.saved_as.id == jobs.item_id:
            jobs.latest = replace(work, remark="")
            jobs.solved = self._followed = SolvedPlan(jobs.latest, earlier)
