"""Every van's day in one CSV file."""

import csv
import io
import re

from engine.base import locales, notation
from engine.base.wording import clock
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.tables import Row, TimeOfDay, Value, crew_rows

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_SEMICOLON_COUNTRIES = ("_CH", "_LI")  # in spite of their decimal point
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def plan_csv(evaluation: Evaluation) -> bytes:
    """Every crew's rows, followed by the unserved stops and the violations."""
    # Programs know the columns by their titles, so those get no unit.
    with notation.exactly(notation.Notation(notation.locale())):
        evaluation = evaluation.for_the_reader()
        rows: list[Row] = [
            {"Van": journey.vehicle, **row}
            for journey in evaluation.journeys
            for row in crew_rows(evaluation.problem, journey, with_junctions=True)
        ]
    rows += [
        {"Action": "Unserved", "Id": stop.id, "Site": stop.label, "Note": stop.reason}
        for stop in evaluation.unserved
    ]
    rows += [
        {"Van": fault.vehicle, "Action": "Rule broken", "Id": fault.id, "Note": fault.message}
        for fault in evaluation.violations
    ]
    return rows_csv(rows, ["Van"])


def rows_csv(rows: list[Row], first_columns: list[str]) -> bytes:
    """Rows as UTF-8 CSV, with the separator and decimal mark of Excel in the current locale.

    Text that a spreadsheet would run as a formula gets an apostrophe.
    """
    locale = notation.locale()
    mark = "," if locales.marks(locale).decimal == "," else "."
    # A `sep=` line would suit every Excel, but makes it overlook the byte-order mark.
    separator = ";" if mark == "," or locale.endswith(_SEMICOLON_COUNTRIES) else ","
    text, columns = io.StringIO(), [*first_columns, *(name for row in rows for name in row)]
    writer = csv.DictWriter(text, list(dict.fromkeys(columns)), delimiter=separator)
    writer.writeheader()
    writer.writerows({n: _cell(value, mark, separator) for n, value in r.items()} for r in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to see Turkish letters


def _cell(value: Value, mark: str, separator: str) -> str:
    if value is None:
        return ""
    if isinstance(value, TimeOfDay):
        return clock(value.minutes)
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    digits = f"{value:.15g}"
    if separator == ";" and _LIKE_THOUSANDS.fullmatch(digits):
        digits += "0"  # 1,125 could be read back as 1125, but 1,1250 cannot
    return digits.replace(".", mark)
