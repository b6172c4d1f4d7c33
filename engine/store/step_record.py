"""A step of a plan's history as it is stored: what the planner had set, and the routes."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Literal, Self

from engine.base.errors import InputError
from engine.documents.travel_record import store_roads
from engine.documents.upgrading import lacks_loadings, with_known_loadings
from engine.editing.hand_moves import HandMoves
from engine.editing.history import Step
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.intake.driven_routes import DrivenRoutes
from engine.intake.fleet import Fleet
from engine.intake.register.model import PlanSettings
from engine.intake.sites_file import SitesFile
from engine.intake.waste import WasteRates
from engine.model.locks import Locks
from engine.model.plan import Plan
from engine.model.rules import Rules
from engine.model.travel import Rounding
from engine.roads.source import Roads
from engine.tables.options import ReadOptions
from engine.tables.source import Source

EditedCell = int | float | str | dt.date | None


@dataclass(frozen=True)
class DraftRecord:
    """The fields of a `Draft`, with the options of its file in place of the file."""

    options: ReadOptions
    title: str
    origin: str
    edits: dict[int, dict[str, EditedCell] | None]
    fleet: Fleet | None
    depot: str | tuple[float, float] | None
    day: dt.date | None
    rules: Rules | None
    locks: Locks | None
    rounding: Rounding | None
    detour_factor: float | None
    default_service_min: float
    roads: Roads | Literal["none"] | None = None
    waste_rates: WasteRates = field(default_factory=WasteRates)
    driven: DrivenRoutes | None = None
    register_id: str = ""
    register_settings: PlanSettings | None = None
    currency: str | None = None
    load_unit: str | None = None

    @classmethod
    def of(cls, draft: Draft) -> Self:
        settings = {each.name: getattr(draft, each.name) for each in fields(draft)}
        if isinstance(draft.roads, Roads):
            store_roads(draft.roads)
            settings["roads"] = draft.roads.unlocated()
        return cls(settings.pop("file").options, **settings)

    def draft(self, file: SitesFile) -> Draft:
        settings = {name: value for name, value in vars(self).items() if name != "options"}
        edits = {row: cells and _with_date(cells) for row, cells in self.edits.items()}
        draft = replace(Draft(file, **settings), edits=edits)
        if self.locks and lacks_loadings(self.locks):
            with suppress(InputError):  # this step had no problem to plan
                return replace(draft, locks=with_known_loadings(draft.problem).locks)
        return draft


@dataclass(frozen=True)
class StepRecord:
    """A `Step` as it is stored. `source` is the key of its file among those of the plan."""

    id: str
    label: str
    effect: str
    draft: DraftRecord
    plan: Plan | None
    author: str = ""
    made_at: dt.datetime | None = None
    source: str = ""
    hand_moves: HandMoves = ()

    @classmethod
    def of(cls, step: Step, source: str) -> Self:
        content = DraftRecord.of(step.state.draft), step.state.plan
        made = step.author, step.made_at
        return cls(step.id, step.label, step.effect, *content, *made, source, step.state.hand_moves)


def steps_of(records: Iterable[StepRecord], sources: Mapping[str, Source]) -> Iterator[Step]:
    """Rebuilds the stored steps. Those that read a file in the same way share one reading."""
    file = SitesFile(sources[""])
    for record in records:
        if record.draft.options != file.options or sources[record.source] is not file.source:
            file = SitesFile(sources[record.source], record.draft.options)
        state = State(record.draft.draft(file), record.plan, record.hand_moves)
        yield Step(record.label, state, record.effect, record.id, record.author, record.made_at)


def _with_date(cells: dict[str, EditedCell]) -> dict[str, EditedCell]:
    """The cells with their date parsed, since JSON cannot tell a date from a text."""
    day = cells.get("date")
    return {**cells, "date": dt.date.fromisoformat(day)} if isinstance(day, str) else cells
