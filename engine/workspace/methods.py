"""What one planner has run on the Methods page, for one plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from engine.editing.resolve_job import ResolveJob
from engine.editing.state import State
from engine.jobs.batch import Batch
from engine.solvers.registry import METHODS
from engine.solvers.runner import DEFAULT_SECONDS
from engine.store.provenance import Provenance
from engine.studies.datasets import Datasets
from engine.studies.trend import Analysis, start_analysis
from engine.workspace.item_jobs import JobOrBatch
from engine.workspace.study import Study


@dataclass
class MethodsWorkspace:
    """The Methods page's jobs: a solve in stages, a comparison and a trend analysis."""

    stages: Study[ResolveJob] | None = None
    comparison: Study[Batch[ResolveJob]] | None = None
    trend: Study[Analysis] | None = None

    @property
    def started(self) -> list[JobOrBatch]:
        return [study.job for study in (self.stages, self.comparison, self.trend) if study]

    def run_in_stages(self, state: State, **settings: Any) -> None:
        """Starts a solve from nothing, with the `settings` of a `ResolveJob`."""
        solve = ResolveJob(state, is_warm=False, **settings)
        self.stages = Study.replacing(
            self.stages, solve, Provenance.of_draft(state.draft), settings
        )

    def compare(
        self, state: State, methods: Sequence[str], improve: Sequence[str], seconds: float
    ) -> None:
        """Starts a solve with each method, with the same time and one core."""
        settings: dict[str, Any] = {"improve": improve, "seconds": seconds}
        start = partial(ResolveJob, state, is_warm=False, workers=1, **settings)
        batch = Batch({METHODS[name].label: partial(start, name) for name in methods})
        self.comparison = Study.replacing(
            self.comparison,
            batch,
            Provenance.of_draft(state.draft),
            settings | {"methods": methods},
        )

    def analyse(self, found: Datasets, data: Provenance, **settings: Any) -> None:
        """Starts a trend analysis of the datasets, which come from `data` as `settings` say."""
        analysis = start_analysis(found.problems, DEFAULT_SECONDS)
        self.trend = Study.replacing(self.trend, analysis, data, settings, found.remarks)
