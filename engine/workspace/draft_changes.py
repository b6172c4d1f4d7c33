"""A change to a plan's data, as a step of its history."""

from engine.base.errors import InputError
from engine.editing.history import History
from engine.editing.past import PastChangedError
from engine.editing.repair import repaired
from engine.editing.state import State
from engine.intake.draft import Draft

# By the field of the draft that is changed.
CHANGE_LABELS = {
    "edits": "Changed the sites",
    "fleet": "Changed the fleet",
    "depot": "Set the depot",
    "day": "Chose the day",
    "rules": "Changed the rules",
    "rounding": "Changed the rounding",
    "detour_factor": "Changed the detour factor",
    "default_service_min": "Changed the minutes at a stop",
    "roads": "Changed the distances",
    "waste_rates": "Changed the rates of waste",
    "driven": "Loaded the routes that are driven today",
    "currency": "Set the currency",
    "load_unit": "Set the unit of the loads",
}


def with_draft(history: History, draft: Draft) -> State:
    """The state with this draft, and the last plan repaired to fit it if it can be planned."""
    planned = history.last_planned
    try:
        return repaired(planned, draft) if planned else State(draft)
    except PastChangedError:
        raise
    except InputError:
        return State(draft)  # the workspace's `obstacle` says what is missing


def is_another_day(draft: Draft, before: Draft) -> bool:
    """Whether the draft is for another date or sheet, and so for another plan."""
    return (draft.day, draft.file.options.sheet) != (before.day, before.file.options.sheet)
