"""What one planner has run on the Methods page."""

from dataclasses import dataclass

from engine.editing.resolve_job import ResolveJob
from engine.jobs.batch import Batch
from engine.studies.trend import Analysis


@dataclass
class MethodsWorkspace:
    stages: ResolveJob | None = None
    comparison: Batch[ResolveJob] | None = None
    trend: Analysis | None = None
    trend_remarks: tuple[str, ...] = ()

    def leave_the_problem(self) -> None:
        """The trend stays: it is of other days, and advises on whichever is open."""
        for work in (self.stages, self.comparison):
            if work:
                work.stop()
        self.stages = self.comparison = None
