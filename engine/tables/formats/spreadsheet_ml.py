"""SpreadsheetML, the XML workbook of Excel 2003, which is often saved under the name `.xls`."""

import datetime as dt
import math
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from engine.base.errors import InputError
from engine.tables.formats.excel_display import error_text, uncalculated_text
from engine.tables.formats.grid import CellBudget, Grid
from engine.tables.sheet import Cell, Sheet
from engine.tables.source import Source

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_DAY_ZERO = dt.datetime(1899, 12, 31)  # the date that a time of day is saved with


def is_spreadsheet_ml(text: str) -> bool:
    head = text[:5000]
    return _NAMESPACE in head and "Workbook" in head and "<html" not in head.lower()


def read_spreadsheet_ml(text: str, source: Source) -> list[Sheet]:
    """Reads every visible worksheet."""
    try:
        root = fromstring(text.lstrip())
    except DefusedXmlException:
        raise InputError("XML with entity declarations is not read.", source.place) from None
    except (ParseError, ValueError) as error:
        raise InputError(f"The XML workbook is broken: {error}.", source.place) from None
    visible = [
        worksheet
        for worksheet in root.iterfind("{*}Worksheet")
        if "Hidden" not in worksheet.findtext("{*}WorksheetOptions/{*}Visible", "")
    ]
    budget = CellBudget(source)
    return [
        _grid(worksheet, budget).sheet(
            _attribute(worksheet, "Name") or f"Sheet{number}", is_alone=len(visible) == 1
        )
        for number, worksheet in enumerate(visible, start=1)
    ]


def _grid(worksheet: Element, budget: CellBudget) -> Grid:
    grid = Grid(budget)
    for row in worksheet.iterfind("{*}Table/{*}Row"):
        grid.start_row(_whole(row, "Index") or None)
        for cell in row.iterfind("{*}Cell"):
            index = _whole(cell, "Index")  # given after blank cells, which are left out
            grid.add(
                _value(cell),
                across=1 + _whole(cell, "MergeAcross"),
                down=1 + _whole(cell, "MergeDown"),
                column=index - 1 if index else None,
            )
    return grid


def _value(cell: Element) -> Cell:
    data = cell.find("{*}Data")
    if data is None:
        formula = _attribute(cell, "Formula")
        return uncalculated_text(formula) if formula else ""
    text, kind = "".join(data.itertext()), _attribute(data, "Type")
    with suppress(ValueError, TypeError):  # a mistyped cell is left as text
        if kind == "Number" and math.isfinite(number := float(text)):
            return number
        if kind == "DateTime":
            return _moment(dt.datetime.fromisoformat(text.strip()))
    return error_text(text) if kind == "Error" else text


def _moment(moment: dt.datetime) -> Cell:
    if dt.timedelta() <= moment - _DAY_ZERO < dt.timedelta(days=2):
        return moment - _DAY_ZERO
    return moment if moment.time() != dt.time() else moment.date()


def _attribute(element: Element, name: str) -> str:
    return element.get(f"{{{_NAMESPACE}}}{name}") or element.get(name, "")


def _whole(element: Element, name: str) -> int:
    text = _attribute(element, name)
    return int(text[:9]) if text.isdecimal() else 0
