"""Saved carrier loads: the planner's tables, and what each approach made of them."""

from dataclasses import dataclass, field, replace
from typing import Self

from engine.base import notation
from engine.base.errors import InputError
from engine.carrier.loading import Loading, cost_of, faults_of
from engine.carrier.shipment import shipment_of
from engine.carrier.tables import CarrierTables
from engine.documents.serialising import from_json, to_json
from engine.outputs.carrier_tables import loading_summary
from engine.store.database import transaction
from engine.store.document_tables import LOADINGS
from engine.store.plans import SaveConflictError, SavedAs, tidy_name


@dataclass(frozen=True)
class CarrierDay:
    """A carrier's tables, with the loading that each approach found for these very tables."""

    tables: CarrierTables
    loadings: dict[str, Loading] = field(default_factory=dict)

    @property
    def best(self) -> Loading | None:
        """The cheapest loading, with the highest lower bound of any. None if there is none."""
        if not (found := self.loadings.values()):
            return None
        shipment = shipment_of(self.tables)
        cheapest = min(found, key=lambda loading: round(cost_of(shipment, loading.trucks), 6))
        return replace(cheapest, lower_bound=max(loading.lower_bound for loading in found))


@dataclass(eq=False)
class SavedLoads:
    """An open `CarrierDay`, and where it is saved. `remark` is for the planner to see once."""

    day: CarrierDay
    saved_as: SavedAs | None = None
    remark: str = ""

    @classmethod
    def reopen(cls, loading_id: str) -> Self:
        """Reads saved loads. Raises `InputError` if they are missing or damaged."""
        saved_as, content = LOADINGS.read(loading_id)
        try:
            day = from_json(CarrierDay, content)
            for loading in day.loadings.values():
                faults = faults_of(shipment_of(day.tables), loading.trucks)
                if (fault := next(iter(faults), None)) is not None:
                    raise InputError(fault)
        except (InputError, KeyError) as error:
            raise InputError(f"The saved loading is damaged. {error}") from None
        return cls(day, saved_as)

    def catch_up(self) -> None:
        """Reads the loads again, as they are saved now. Raises `InputError` if they are gone."""
        if self.saved_as:
            newer = self.reopen(self.saved_as.id)
            self.day, self.saved_as = newer.day, newer.saved_as

    def rename(self, name: str) -> None:
        self.save(replace(self.day, tables=replace(self.day.tables, name=tidy_name(name))))

    def save(self, day: CarrierDay) -> None:
        """Saves the day, as a copy if another tab has saved it since.

        It never raises: a failure is told in `remark`.
        """
        self.day, tables, best = day, day.tables, day.best
        with notation.of(tables), notation.for_programs():
            summary = (
                loading_summary(shipment_of(tables), best) if best else "Carrier loads: not solved"
            )
        try:
            content = to_json(day)
            with transaction(writes=True) as database:
                saved_as = LOADINGS.write(database, self.saved_as, tables.name, summary, content)
            self.saved_as = saved_as
        except SaveConflictError:
            self.saved_as = None
            self.remark = "This was changed elsewhere. Yours is saved as a copy."
            self.save(replace(day, tables=replace(tables, name=f"{tables.name} (copy)")))
        except (InputError, UnicodeError) as error:
            self.remark = f"This is not saved. {error}"
