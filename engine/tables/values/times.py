"""Times of day and windows, as minutes from midnight."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from typing import Literal

from engine.base.errors import Place
from engine.base.wording import MINUTES_PER_DAY
from engine.tables.notices import Choice, Notice
from engine.tables.options import PlainTimes
from engine.tables.schema import fold
from engine.tables.sheet import Cell, cell_text
from engine.tables.values.numbers import CellError, read_number

# What a number with no colon means: `dotted` is 9.30 for 09:30, `days` is Excel's 0.375.
Plain = PlainTimes | Literal["dotted", "days"]

_CLOCK = re.compile(
    r"(?:\S{8,10}[T ])?(?P<hour>\d\d?)(?:[:.h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?)?"
    r"\s*(?:(?P<half>[AP])\.?M\.?)?(?:\s*\+(?P<days>\d)D)?",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"\d+(?:[.,]\d+)?")
_DOTTED = re.compile(r"([01]?\d|2[0-4])[.,][0-5]\d")
_ALWAYS = frozenset(
    {
        "24h",
        "24hours",
        "24saat",
        "247",
        "724",
        "24",
        "allday",
        "anytime",
        "tumgun",
        "7x24",
        "24x7",
        "7gun24saat",
        "nonstop",
        "always",
        "surekli",
        "kesintisiz",
    }
)
_DAY = r"(?:mo|tu|we|th|fr|sa|su|pazartesi|pzt|cuma|cum|cumartesi|cmt|pazar|paz)[a-z]*\.?"
WEEKDAYS_FIRST = re.compile(
    rf"(?:{_DAY}\s*[-–]\s*{_DAY}|weekdays|hafta ?i[cç]i)[:,]?\s+(?=\d)", re.I
)


class PlainMinutes(float):
    """A time that was given as a bare number of minutes. It does not come round every day."""


def read_time(cell: Cell, plain: Plain) -> float:
    """Reads a time as minutes from midnight. `plain` says what a bare number means."""
    if isinstance(cell, dt.timedelta):
        return round(cell.total_seconds()) / 60
    if isinstance(cell, dt.time | dt.datetime):
        return cell.hour * 60 + cell.minute + round(cell.second + cell.microsecond / 1e6) / 60
    text = cell_text(cell)
    if _PLAIN.fullmatch(text):
        return _read_plain(read_number(float(text.replace(",", ".")), "."), plain)
    parts = _CLOCK.fullmatch(text)
    if parts is None:
        raise CellError("is not a time of day")
    hour, minute = int(parts["hour"]), int(parts["minute"] or 0)
    if minute > 59 or hour > (12 if parts["half"] else 47):
        raise CellError("is not a time of day")
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].upper() == "P")
    days = int(parts["days"] or 0)
    return days * MINUTES_PER_DAY + hour * 60 + minute + int(parts["second"] or 0) / 60


def read_window(cell: Cell) -> tuple[float, float]:
    """Reads a window such as `08:00-19:00` as minutes from midnight. `24h` is 0 to infinity."""
    text = cell_text(cell)
    if fold(text) in _ALWAYS:
        return 0.0, math.inf
    text = text[days.end() :] if (days := WEEKDAYS_FIRST.match(text[:60])) else text
    ends = re.split(r"\s*(?:[-–—~/]|\bto\b)\s*", text[:60])
    if len(ends) != 2:
        raise CellError("is not one window, such as 08:00-19:00")
    plain: Plain = "minutes"
    if all(end.isdigit() for end in ends) and (
        _is_padded(ends[0]) or _look_like_hhmm([*map(int, ends)])
    ):
        plain = "hhmm"
    elif all(float(end.replace(",", ".")) <= 24 for end in ends if _PLAIN.fullmatch(end)):
        plain = "dotted"
    try:
        opens, closes = (read_time(end, plain) for end in ends)
    except CellError:
        raise CellError("is not a window, such as 08:00-19:00") from None
    if ends[0][-1:].isdigit() and ends[1].upper().endswith(("PM", "P.M.")) and opens + 720 < closes:
        opens += 720  # 1-5 PM
    if plain == "dotted" and ends[1] in set("123456789") and closes < opens <= 720:
        closes += 720  # 9-5
    return opens, closes


def decide_plain(
    cells: Sequence[Cell],
    place: Place,
    notices: list[Notice],
    *,
    chosen: PlainTimes | None,
    is_geographic: bool,
) -> Plain:
    """Decides what a bare number means, from the cells of all the time columns together.

    Numbers are minutes unless their form says otherwise.
    """
    typed = {cell_text(cell): isinstance(cell, str) for cell in set(cells)}
    texts = [text for text in typed if _PLAIN.fullmatch(text)]
    values = [float(text.replace(",", ".")) for text in texts]
    fractional = [text for text in texts if not text.isdigit()]
    if not any(values):
        return "minutes"
    if any(map(_is_padded, texts)):
        return "hhmm"
    is_dotted = bool(fractional) and all(typed[t] and _DOTTED.fullmatch(t) for t in fractional)
    if (
        fractional
        and max(values) <= 1
        and not any(text.startswith("0") and text[1:2].isdigit() for text in texts)
    ):
        return "days"
    if is_dotted and max(values) <= 24:
        return "dotted"
    return chosen or (_doubtful(values, place, notices) if is_geographic else "minutes")


def _is_padded(text: str) -> bool:
    return len(text) == 4 and text.isdigit() and text.startswith("0")


def _look_like_hhmm(values: Sequence[float]) -> bool:
    """Whether numbers look like clock times, such as 830 and 1400.

    They must be on the quarter hour as clock times, or too late to be minutes.
    """
    is_round = all(value % 100 in (0, 15, 30, 45) for value in values)
    is_valid = all(value % 100 < 60 for value in values) and 100 <= max(values) <= 2400
    return is_valid and (is_round or max(values) > MINUTES_PER_DAY)


def _doubtful(values: Sequence[float], place: Place, notices: list[Notice]) -> Plain:
    hundredths = {round(value % 1 * 100, 6) for value in values}
    if max(values) <= 24 and hundredths != {0}:
        # A spreadsheet turns the typed 09.30 into the number 9.3.
        is_dotted = all(part < 60 for part in hundredths) and not hundredths <= {0, 25, 50}
        example = "9.3 as 09:30" if is_dotted else "9.5 as 09:30"
        notices.append(Notice(f"Numbers were read as times of day: {example}.", place))
        return "dotted" if is_dotted else "hours"
    cause = "Plain numbers were read as minutes from midnight, though they look like"
    if max(values) <= 24:
        choice = Choice("9 is 09:00", {"times": "hours"})
        notices.append(Notice(f"{cause} hours.", place, choices=(choice,)))
    elif _look_like_hhmm(values) and any(value % 30 for value in values):
        choice = Choice("1730 is 17:30", {"times": "hhmm"})
        notices.append(Notice(f"{cause} clock times.", place, choices=(choice,)))
    return "minutes"


def _read_plain(value: float, plain: Plain) -> float:
    if plain == "minutes":
        return PlainMinutes(value) if value else 0.0  # a 0 is as good as a blank
    if plain in ("days", "hours"):
        return round(value * (MINUTES_PER_DAY if plain == "days" else 60), 1)
    hour, minute = divmod(round(value * 100 if plain == "dotted" else value), 100)
    if hour > 47 or minute > 59:
        raise CellError("is not a time of day")
    return hour * 60.0 + minute
