"""A job whose result stays on its page, and changes no plan until it is adopted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar

from engine.store.provenance import Provenance
from engine.workspace.item_jobs import JobOrBatch

StudyJob = TypeVar("StudyJob", bound=JobOrBatch)


@dataclass(frozen=True)
class Study(Generic[StudyJob]):
    """A job, with the `data` and the form's `settings` that it was started with."""

    job: StudyJob
    data: Provenance
    settings: Mapping[str, Any]
    remarks: Sequence[str] = ()

    @classmethod
    def replacing(cls, earlier: Self | None, job: StudyJob, *rest: Any) -> Self:
        """A study in place of an `earlier` one, which another tab may have left running."""
        if earlier:
            earlier.job.stop()
        return cls(job, *rest)

    def mismatch(
        self, data: Provenance, settings: Mapping[str, Any] | None = None, subject: str = "this is"
    ) -> str:
        """Why the result is not that of this data and, if given, these settings. Empty if it is."""
        then = self.data.with_inputs(settings=self.settings)
        return then.mismatch(data.with_inputs(settings=settings), subject)
