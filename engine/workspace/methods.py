"""What one planner has run on the Methods page."""

from dataclasses import dataclass

from engine.editing.resolve_job import ResolveJob
from engine.jobs.batch import Batch
from engine.studies.trend import Analysis


@dataclass
class MethodsWorkspace:
    """The Methods page's jobs: a solve in stages, a comparison and a trend analysis."""

    stages: ResolveJob | None = None
    comparison: Batch[ResolveJob] | None = None
    trend: Analysis | None = None
    trend_remarks: tuple[str, ...] = ()

    def drop_solves(self) -> None:
        """Stops and drops the solves of the open problem.

        The trend analysis stays: it is of other days, and advises on whichever is open.
        """
        for work in (self.stages, self.comparison):
            if work:
                work.stop()
        self.stages = self.comparison = None
