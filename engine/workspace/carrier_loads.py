"""What one planner has on the Carrier loads page."""

from collections.abc import Mapping, Sequence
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
from engine.tables.notices import AmbiguityError, Notice


@dataclass
class CarrierWorkspace:
    """The open carrier tables, the files that they were read from, and any solve of them."""

    saved: SavedLoads = field(default_factory=lambda: SavedLoads(CarrierDay(sample_tables())))
    readings: dict[Part, CarrierFile] = field(default_factory=dict)
    batch: Batch[Job[LoadingProgress, Loading]] | None = None

    @property
    def tables(self) -> CarrierTables:
        return self.saved.day.tables

    @property
    def shipment(self) -> Shipment:
        return shipment_of(self.tables)

    def open(self, saved: SavedLoads) -> None:
        """Opens other loads, and stops any solve."""
        self._stop_solving()
        self.saved, self.readings = saved, {}

    def change(self, tables: CarrierTables) -> None:
        """Saves new tables, and stops any solve.

        If the old tables were solved, they stay saved as they were, and the new ones are a new
        item.
        """
        self._stop_solving()
        if self.saved.day.loadings:
            self.saved = SavedLoads(CarrierDay(tables))
        self.saved.save(CarrierDay(tables))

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
        self.batch = Batch({a: partial(Job, partial(task, a)) for a in approaches})

    def collect_results(self) -> None:
        """Saves the loadings once all jobs have ended, and raises the first failure, if any."""
        if (batch := self.batch) and not batch.is_running:
            self.batch, day = None, self.saved.day
            if found := {name: job.result for name, job in batch.finished.items() if job.result}:
                self.saved.save(replace(day, loadings=day.loadings | found))
            if failures := batch.failures:
                approach, cause = next(iter(failures.items()))
                raise InputError(f"{approach.capitalize()}: {cause}")

    def _stop_solving(self) -> None:
        if self.batch:
            self.batch.stop()
        self.batch = None
