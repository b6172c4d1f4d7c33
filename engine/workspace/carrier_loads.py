"""What one tab has on the Carrier loads page."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePath
from typing import Any

from engine.base.errors import InputError
from engine.carrier.incumbent import LoadingProgress
from engine.carrier.loading import Loading
from engine.carrier.reading import CarrierFile, Part
from engine.carrier.sample import sample_tables
from engine.carrier.shipment import Shipment, shipment_of
from engine.carrier.solving import Approach, load_trucks
from engine.carrier.tables import CarrierTables
from engine.jobs.batch import Batch
from engine.jobs.job import Job
from engine.store.loadings import CarrierDay, SavedLoads
from engine.store.provenance import Provenance
from engine.tables.notices import AmbiguityError, Notice
from engine.workspace.item_jobs import ItemJobs, JobOrBatch
from engine.workspace.study import Study

LoadingBatch = Batch[Job[LoadingProgress, Loading]]


@dataclass(eq=False)
class LoadingJobs(ItemJobs):
    """One planner's solve of saved carrier tables, and the `last` one whose result was saved."""

    solve: Study[LoadingBatch] | None = None
    last: Study[LoadingBatch] | None = None

    @property
    def started(self) -> list[JobOrBatch]:
        return [study.job for study in (self.solve, self.last) if study]

    def collect(self, saved: SavedLoads) -> None:
        """Brings `saved` up to the last result, and saves the loadings once all jobs have ended."""
        solve = self.solve
        if solve and solve.job.is_running:
            solve = None
        if solve or self.is_ahead_of(saved.saved_as):
            with suppress(InputError):  # loads that have been deleted are saved as a copy
                saved.catch_up()
        if solve is None:
            return
        self.solve, day, batch = None, saved.day, solve.job
        self.failures += [InputError(f"{n.capitalize()}: {c}") for n, c in batch.failures.items()]
        if solve.data.changes(_inputs(day.tables)):
            raise InputError("The tables were changed elsewhere during the solve. Solve again.")
        if found := {name: job.result for name, job in batch.finished.items() if job.result}:
            saved.save(replace(day, loadings=day.loadings | found))
            self.note_result(saved.saved_as)
            self.last = solve


@dataclass
class CarrierWorkspace:
    """The open carrier tables, the files that they were read from, and any solve of them."""

    saved: SavedLoads = field(default_factory=lambda: SavedLoads(CarrierDay(sample_tables())))
    readings: dict[Part, CarrierFile] = field(default_factory=dict)
    jobs: LoadingJobs = field(default_factory=LoadingJobs)
    _solved: SavedLoads | None = None  # as they were before the tables were changed

    @property
    def batch(self) -> LoadingBatch | None:
        """The solve that is running."""
        return solve.job if (solve := self.jobs.solve) else None

    @property
    def tables(self) -> CarrierTables:
        return self.saved.day.tables

    @property
    def shipment(self) -> Shipment:
        return shipment_of(self.tables)

    def mismatch(self, settings: Mapping[str, Any]) -> str:
        """Why the last trucks are not those of the open tables and these settings, if so."""
        now = _inputs(self.tables)
        if self._solved and not self.saved.day.loadings:
            mismatch = _inputs(self._solved.day.tables).mismatch(now, "the last trucks were")
            return mismatch and f"{mismatch} They are under Saved plans."
        last = self.jobs.last
        return last.mismatch(now, settings) if last and self.saved.day.loadings else ""

    def open(self, saved: SavedLoads) -> None:
        """Opens other loads. A solve stays with those that it was started for."""
        self.saved, self.readings, self._solved = saved, {}, None
        self.jobs = LoadingJobs().shared_as(saved.saved_as)

    def change(self, tables: CarrierTables) -> None:
        """Saves new tables, and stops any solve.

        If the old tables were solved, they stay saved as they were, and the new ones are a new
        item. Changing them back opens the solved ones again.
        """
        with self.jobs.lock:
            if self.batch:
                self.batch.stop()
            self.jobs.solve = None
            self.jobs.collect(self.saved)
        if self.saved.day.loadings:
            self._solved, self.saved = self.saved, SavedLoads(CarrierDay(tables))
        if self._solved and self._solved.day.tables == tables:
            self.saved, self._solved = self._solved, None
        else:
            self.saved.save(CarrierDay(tables))
        self.jobs = self.jobs.shared_as(self.saved.saved_as)

    def forget(self, deleted_id: str) -> None:
        """Lets go of loads that were deleted. Open ones stay open, but are not saved."""
        if self.saved.saved_as and self.saved.saved_as.id == deleted_id:
            self.saved.saved_as = None
        if self._solved and self._solved.saved_as and self._solved.saved_as.id == deleted_id:
            self._solved = None

    def read(self, part: Part, reading: CarrierFile) -> None:
        """Reads a file into one part of the tables.

        An ambiguous file leaves the tables as they are, and its question waits among the notices.
        """
        try:
            tables = reading.read_into(self.tables, part)
        except AmbiguityError as question:
            reading.notices = [Notice(question.cause, question.place, choices=question.choices)]
        else:
            name = PurePath(reading.source.name).stem
            self.change(replace(tables, name=name, origin="") if part == "orders" else tables)
        self.readings[part] = reading

    def answer(self, part: Part, changes: Mapping[str, Any]) -> None:
        """Reads a part's file again, with some of its options changed."""
        reading = self.readings[part]
        self.read(part, CarrierFile(reading.source, reading.options.with_changes(changes)))

    def solve(self, approaches: Sequence[Approach], **settings: Any) -> None:
        """Starts a job for each approach, with the `settings` of `load_trucks`."""
        task = partial(load_trucks, self.shipment, **settings)
        if self.saved.saved_as is None:
            self.saved.save(self.saved.day)  # only what is saved has an address to come back to
        self.jobs = self.jobs.shared_as(self.saved.saved_as)
        with self.jobs.lock:
            if self.jobs.solve is None:
                batch = Batch({a: partial(Job, partial(task, a)) for a in approaches})
                chosen = settings | {"approaches": approaches}
                self.jobs.solve = Study(batch, _inputs(self.tables), chosen)

    def collect_results(self) -> None:
        self.jobs = self.jobs.shared_as(self.saved.saved_as)
        self.jobs.attempt(partial(self.jobs.collect, self.saved))
        self.saved.remark = self.saved.remark or self.jobs.take_remark()


def _inputs(tables: CarrierTables) -> Provenance:
    return Provenance({}, tables.name).with_inputs(
        orders=tables.orders,
        items=tables.items,
        tariff=(tables.tariff, tables.currency),
        points=tables.points,
    )
