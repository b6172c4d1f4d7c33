"""Reads and shows the values that the planner types into a table or a form."""

import math
from decimal import Decimal
from typing import Any

from engine.base.errors import InputError, Place
from engine.base.wording import clock, number, quoted
from engine.tables.values.dates import read_date
from engine.tables.values.numbers import CellError, read_number, read_typed_amount
from engine.tables.values.times import read_time


def typed_value(cell: Any, content: str, place: Place) -> Any:
    """Reads a typed cell by its field's `content`. A blank is None; a bad one an `InputError`."""
    cell = cell.strip() if isinstance(cell, str) else cell
    if cell in (None, ""):
        return None
    try:
        match content:
            case "time":
                return read_time(cell, "hhmm" if len(cell) > 2 and cell.isdigit() else "dotted")
            case "amount":
                return read_typed_amount(cell)
            case "date":
                return read_date(cell, "dmy")
            case "whole":
                return int(read_number(cell, "."))
            case "minutes" | "coordinate":
                return read_number(cell, ".")
            case _:
                return cell
    except CellError as error:
        raise InputError(f"{quoted(cell)} {error}.", place) from None


def as_typed(value: Any, content: str, least_decimals: int = 0) -> str:
    """A value as the text that the planner would type. None and infinity are blank."""
    if value in (None, math.inf):
        return ""
    if content == "time":
        return clock(value)
    if content == "amount":
        digits = Decimal(f"{value:.15g}")
        return number(value, max(least_decimals, -int(digits.as_tuple().exponent)))
    return str(value)
