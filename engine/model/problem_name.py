"""A problem's name, which ends in its date if it has one: `Ankara, 2027-01-05`."""

import datetime as dt
from contextlib import suppress


def title_and_date(name: str) -> tuple[str, dt.date | None]:
    title, _, ending = name.rpartition(", ")
    with suppress(ValueError):
        return title, dt.date.fromisoformat(ending)
    return name, None


def renamed(name: str, new_name: str) -> str:
    """The new name, with the date of the old one at its end."""
    day = title_and_date(name)[1]
    return new_name if day in (None, title_and_date(new_name)[1]) else f"{new_name}, {day}"
