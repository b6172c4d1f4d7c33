"""Every van's day in one CSV file."""

import csv
import io

from engine.base import notation
from engine.base.wording import clock
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.tables import Row, TimeOfDay, Value, crew_rows

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def plan_csv(evaluation: Evaluation) -> bytes:
    """Every crew's rows, followed by the unserved stops and the violations."""
    with notation.exactly(notation.Notation()):  # programs know the columns by their titles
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
    """Rows as UTF-8 CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    text, columns = io.StringIO(), [*first_columns, *(name for row in rows for name in row)]
    writer = csv.DictWriter(text, list(dict.fromkeys(columns)))
    writer.writeheader()
    writer.writerows({name: _cell(value) for name, value in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to see Turkish letters


def _cell(value: Value) -> str:
    if isinstance(value, TimeOfDay):
        return clock(value.minutes)
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return "" if value is None else f"{value:.15g}"
