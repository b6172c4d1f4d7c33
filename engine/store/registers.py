"""The saved registers. Each change is one transaction, and is logged with who made it and when."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

from engine.base import notation, visitor
from engine.base.errors import InputError
from engine.base.wording import counted
from engine.documents.serialising import from_json, to_json
from engine.documents.travel_record import store_roads
from engine.intake.register.model import LogEntry, Register
from engine.intake.register_changes import register_changes
from engine.store.database import transaction
from engine.store.document_tables import REGISTERS
from engine.store.plans import SavedAs, tidy_name

_MOST_LOGGED = 500  # sentences for one change


@dataclass(frozen=True, eq=False)
class SavedRegister:
    """A register as it stood at one revision."""

    register: Register
    saved_as: SavedAs

    @property
    def id(self) -> str:
        return self.saved_as.id


def create(register: Register, how: str) -> SavedRegister:
    """Saves a new register. `how` says where it came from, for its log."""
    register = _logged(replace(register, name=tidy_name(register.name[:120])), [how])
    with transaction(writes=True) as database:
        return SavedRegister(register, REGISTERS.write(database, None, *_columns(register)))


def load(register_id: str) -> SavedRegister:
    """Raises `InputError` if the register is missing, not shared or damaged."""
    saved_as, content = REGISTERS.read(register_id)
    return SavedRegister(_parsed(content), saved_as)


def update(register_id: str, change: Callable[[Register], Register]) -> SavedRegister:
    """Applies `change` to the register as it now stands, so that no planner undoes another's."""
    with transaction(writes=True) as database:
        saved_as, content = REGISTERS.read_in(database, register_id)
        old = _parsed(content)
        if not (changes := register_changes(old, new := change(old))):
            return SavedRegister(old, saved_as)
        new = _logged(new, changes)
        return SavedRegister(new, REGISTERS.write(database, saved_as, *_columns(new)))


def rename(register_id: str, name: str) -> None:
    update(register_id, lambda register: replace(register, name=tidy_name(name)))


def _logged(register: Register, changes: list[str]) -> Register:
    if len(changes) > _MOST_LOGGED:
        changes[_MOST_LOGGED:] = [f"And {counted(len(changes) - _MOST_LOGGED, 'more change')}"]
    entry = LogEntry(dt.datetime.now(dt.UTC), visitor.current().name, tuple(changes))
    return replace(register, log=(*register.log, entry))


def _columns(register: Register) -> tuple[str, str, str]:
    """The name, summary and content of its row. Its roads are kept in the data folder."""
    if register.settings.roads:
        store_roads(register.settings.roads)
    content = to_json(replace(register, settings=register.settings.unlocated()))
    with notation.for_programs():
        return register.name, counted(len(register.sites), "site"), content


@lru_cache(maxsize=4)  # every redraw of the Data page asks for it
def _parsed(content: str) -> Register:
    try:
        return from_json(Register, content)
    except (InputError, KeyError) as error:
        raise InputError(f"The saved register is damaged. {error}") from None
