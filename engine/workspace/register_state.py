"""What one planner has under way with registers: the chosen one, and files that wait."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass, replace

from engine.base.errors import InputError
from engine.intake.draft import Draft
from engine.intake.master_list import with_master_list
from engine.intake.register.model import PlanSettings, Register
from engine.store import registers
from engine.store.document_tables import REGISTERS
from engine.store.registers import SavedRegister
from engine.tables.notices import AmbiguityError, Notice
from engine.tables.options import ReadOptions
from engine.tables.source import Source


@dataclass(frozen=True)
class FileQuestion:
    """A file that waits for the planner to say how it is to be read. `day` is for orders."""

    source: Source
    options: ReadOptions
    error: AmbiguityError
    day: dt.date | None = None


@dataclass(frozen=True)
class MasterList:
    """A newer list of sites or, with no `draft`, an exported register. `updated` is its result."""

    name: str
    updated: Register
    notices: list[Notice]
    draft: Draft | None = None

    def applied_to(self, register: Register) -> Register:
        """The register after the list. It may have been changed since the list was read."""
        if self.draft:
            return with_master_list(register, self.draft).register
        return replace(self.updated, name=register.name, log=register.log)


@dataclass(frozen=True)
class LoadedOrders:
    """The last file of orders, kept so that the planner can have it read in another way."""

    source: Source
    options: ReadOptions
    notices: list[Notice]
    day: dt.date | None


@dataclass(frozen=True)
class EarlierSettings:
    """The settings of the plan or register `name`, which the open plan has not taken over."""

    name: str
    settings: PlanSettings


@dataclass
class RegisterState:
    """`chosen_id` is the register to use where the open plan has none. `zone` is the planner's."""

    chosen_id: str = ""
    zone: dt.tzinfo | None = None
    orders: LoadedOrders | None = None
    orders_question: FileQuestion | None = None
    master_list: MasterList | None = None
    master_list_question: FileQuestion | None = None

    @property
    def today(self) -> dt.date:
        return dt.datetime.now(self.zone).date()

    def in_use(self, draft: Draft) -> SavedRegister | None:
        """The draft's register, or else the chosen one, or else the latest."""
        with suppress(InputError):
            visible = [entry.id for entry in REGISTERS.entries()]
            wanted = (draft.register_id, self.chosen_id, *visible)
            return next((registers.load(each) for each in wanted if each in visible), None)
        return None

    def require(self, draft: Draft) -> SavedRegister:
        """As `in_use`, but raises `InputError` with the cause if there is none."""
        if (saved := self.in_use(draft)) is None:
            for entry in REGISTERS.entries():
                registers.load(entry.id)  # refuses one that is damaged
            raise InputError(
                "There is no register to match orders with. Load a full file of sites on the Data "
                'page, and press "Keep as a register".'
            )
        return saved


def register_of_the_day(draft: Draft) -> SavedRegister | None:
    """The register of which the draft is a day, if the planner can still open it."""
    with suppress(InputError):
        return registers.load(draft.register_id) if draft.register_id else None
    return None


def has_any_register() -> bool:
    """Whether the planner has a register. It reads none."""
    with suppress(InputError):
        return bool(REGISTERS.entries())
    return False
