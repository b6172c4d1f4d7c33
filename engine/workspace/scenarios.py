"""What one planner has on the Scenarios page, for one plan."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from engine.base import notation
from engine.editing.resolve_job import ResolveJob
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.jobs.batch import Batch
from engine.model.evaluator.evaluation import Evaluation
from engine.store.provenance import Provenance
from engine.store.working_plan import WorkingPlan
from engine.studies import scenarios
from engine.studies.van_days import Cycle, Grouping, group_routes
from engine.workspace.item_jobs import JobOrBatch
from engine.workspace.study import Study


@dataclass
class ScenariosWorkspace:
    """The Scenarios page's solves and cached results, and the price of the arrival rule."""

    study: Study[Batch[ResolveJob]] | None = None
    locale: str = ""  # in which the study's values are written
    pricing: Study[ResolveJob] | None = None
    cycle: Cycle | None = None
    _outcomes: tuple[Batch[ResolveJob], dict[str, State]] | None = None
    _grouped: tuple[State, Grouping] | None = None

    @property
    def started(self) -> list[JobOrBatch]:
        return [study.job for study in (self.study, self.pricing) if study]

    @property
    def outcomes(self) -> dict[str, State]:
        """Each solved scenario's state, by name. Empty until the whole batch has ended."""
        study, cached = self.study, self._outcomes
        if study is None or study.job.is_running:
            return {}
        if cached is None or cached[0] is not study.job:
            cached = self._outcomes = study.job, scenarios.outcomes_of(study.job)
        return cached[1]

    @property
    def evaluations(self) -> dict[str, Evaluation]:
        return {name: state.evaluation for name, state in self.outcomes.items()}

    def start(self, draft: Draft, chosen: dict[str, list[str]], seconds: float) -> None:
        """Starts solving every combination of the `chosen` values, for `seconds` each."""
        batch = scenarios.start_solving(scenarios.scenarios_of(draft, chosen), seconds)
        settings = {"chosen": chosen, "seconds": seconds}
        self.study = Study.replacing(self.study, batch, _unlocked(draft), settings)
        self.locale = notation.locale()

    def is_about(self, draft: Draft) -> bool:
        """Whether the draft has the data that was varied, or that of one of the scenarios."""
        if self.study is None:
            return False
        now, drafts = _unlocked(draft), (state.draft for state in self.outcomes.values())
        return not self.study.data.changes(now) or any(_unlocked(each) == now for each in drafts)

    def mismatch(self, work: WorkingPlan, settings: Mapping[str, Any] | None = None) -> str:
        """Why the scenarios are not those of the plan and these settings. Empty if they are."""
        now = Provenance.of_plan(work)
        if self.is_about(work.history.state.draft):
            now = replace(now, digests={})
        return self.study.mismatch(now, settings, "the scenarios are") if self.study else ""

    def grouping(self, state: State, cycle: Cycle) -> Grouping:
        """The plan's routes as van-days. The last result is cached."""
        cached = self._grouped
        if cached is None or (cached[0], cached[1].cycle) != (state, cycle):
            cached = self._grouped = state, group_routes(state.evaluation, cycle)
        return cached[1]

    @property
    def is_pricing(self) -> bool:
        """Whether the solve without the arrival rule is running."""
        return bool(self.pricing and self.pricing.job.is_running)

    def price_arrival_rule(self, state: State) -> None:
        """Starts a solve without the rule that keeps arrivals apart, to show what it costs."""
        solve = ResolveJob(State(scenarios.without_arrival_rule(state.draft), state.plan), "best")
        self.pricing = Study.replacing(self.pricing, solve, Provenance.of_draft(state.draft), {})

    def pricing_mismatch(self, work: WorkingPlan) -> str:
        """Why the rule's price is not that of the plan's data. Empty if it is, or there is none."""
        if self.pricing is None:
            return ""
        return self.pricing.mismatch(Provenance.of_plan(work), subject="the rule's cost was")

    def without_arrival_rule(self, state: State) -> Evaluation | None:
        """The plan without the arrival rule, once it is solved and while the data is the same."""
        pricing = self.pricing
        if pricing is None or pricing.job.is_running or pricing.job.was_stopped:
            return None
        is_current = not pricing.data.changes(Provenance.of_draft(state.draft))
        return pricing.job.stages[-1].evaluation if is_current and pricing.job.stages else None


def _unlocked(draft: Draft) -> Provenance:
    """Scenarios leave the locks out."""
    return Provenance.of_draft(draft).without("locks")
