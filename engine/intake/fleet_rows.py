"""Decides whether a row of a fleet table is one van or a type of van."""

import re
from collections.abc import Collection
from dataclasses import replace

from engine.base.wording import counted, listed
from engine.tables.notices import AmbiguityError, Choice, Notice
from engine.tables.records import TOTALS
from engine.tables.schema import fold, words_of
from engine.tables.sheet import cell_text
from engine.tables.table import Column, Table

_PLATE_WORDS = frozenset(
    {"plate", "plates", "plaka", "plakasi", "plakalar", "registration", "reg", "rego", "vrn", "vin"}
)
_NOT_PLATE_WORDS = frozenset({"date", "year", "expiry", "fee", "cost", "tarih", "tarihi", "yili"})
_VEHICLE_ID = re.compile(
    r"(vehicle|van|truck|fleet|unit|asset|arac|filo|kapi)(id|no|nr|number|code|kod|kodu|numarasi)"
    r"|callsign"
)
_PLATE = re.compile(r"\d{2}[ -]?[A-Z]{1,3}[ -]?\d{2,4}|[A-Z]{2}\d{2} ?[A-Z]{3}")  # Turkish, British
_COUNT_OR_ID = frozenset({"number", "vehiclenumber", "vannumber", "trucknumber"})
_TYPE_WORDS = frozenset(
    {"type", "class", "model", "category", "tip", "tipi", "tur", "turu", "sinif"}
)
_LEAST_UNLIKELY_COUNT = 100
# Cashroute writes these columns for any fleet, and leaves out `count` if no type has one.
_ALWAYS_WRITTEN = frozenset(
    {"name", "fixed_cost", "cost_per_km", "cost_per_hour", "start", "break_min"}
)


def settle_rows(table: Table, chosen: Collection[str]) -> tuple[Table, bool, list[Notice]]:
    """The table with its vans' ids as `name`, whether each row is one van, and notices.

    `chosen` has the headers whose meaning the planner gave. Raises `AmbiguityError` for a column
    that may hold either counts or the vans' own numbers.
    """
    if _is_written_by_cashroute(table):
        return table, False, []
    free = [column for column in table.columns if column.header not in chosen]
    if ids := _id_column(table, free):
        return _named_by(table, ids, free), True, []
    for column in free:
        _ask_if_count_or_id(table, column)
    if table.column("count"):
        return table, False, []
    if (names := table.column("name")) and _is_series(names):
        cause = "Each row was taken as one van, by its name. For types of van, add a column count."
        return table, True, [Notice(cause, table.place("name"))]
    cause = (
        "There is no count, so each row is a type of van with no limit on its number. "
        "To limit the vans, add a column count or plate."
    )
    return table, False, [Notice(cause, table.place())]


def _is_written_by_cashroute(table: Table) -> bool:
    is_canonical = all(column.header == column.name for column in table.columns)
    names = table.column("name")
    if not (is_canonical and names and set(table.names) >= _ALWAYS_WRITTEN):
        return False
    # Beside plates, it always writes the counts, and names that differ.
    is_named = "count" in table.names and len(set(_texts(names))) == len(_texts(names))
    return is_named or "plate" not in table.names


def _texts(column: Column) -> list[str]:
    texts = (cell_text(cell) for cell in column.cells if cell != "")
    return [text for text in texts if fold(text) not in TOTALS]


def _id_column(table: Table, free: list[Column]) -> Column | None:
    """The column that tells single vans apart: plates if there are any, or else fleet numbers."""
    if (plates := table.column("plate")) and _texts(plates):
        return plates
    counts = table.column("count")
    sure_counts = _texts(counts) if counts and fold(counts.header) not in _COUNT_OR_ID else []
    if any(text.isdecimal() and int(text[:9]) > 1 for text in sure_counts):
        return None
    open_to = [c for c in table.columns if c.name == "name" or (not c.name and c in free)]
    tests = [_has_plate_header, _has_id_header]
    if counts is None or counts.header != "count":  # under `count`, a blank means no limit
        tests.insert(1, _holds_plates)
    return next((c for test in tests for c in open_to if _texts(c) and test(c)), None)


def _has_plate_header(column: Column) -> bool:
    words = set(words_of(column.header))
    return bool(words & _PLATE_WORDS) and not words & _NOT_PLATE_WORDS


def _holds_plates(column: Column) -> bool:
    texts = _texts(column)
    return sum(bool(_PLATE.fullmatch(text.upper())) for text in texts) > len(texts) / 2


def _has_id_header(column: Column) -> bool:
    return bool(_VEHICLE_ID.fullmatch(fold(column.header))) and not _may_be_counts(column)


def _may_be_counts(column: Column) -> bool:
    texts = _texts(column)
    return fold(column.header) in _COUNT_OR_ID and bool(texts) and all(map(str.isdecimal, texts))


def _named_by(table: Table, ids: Column, free: list[Column]) -> Table:
    names = table.column("name")
    names = ids if names is None or names in free else names  # the planner's choice stays

    def meaning(column: Column) -> str:
        if column is names:
            return "name"
        is_fleet_number = column in free and fold(column.header) in _COUNT_OR_ID
        return "" if column.name in ("name", "plate") or is_fleet_number else column.name

    columns = [replace(column, name=meaning(column)) for column in table.columns]
    if _has_plate_header(ids) or _holds_plates(ids):
        columns.append(replace(ids, name="plate"))
    return replace(table, columns=tuple(columns))


def _ask_if_count_or_id(table: Table, column: Column) -> None:
    """Asks about a column such as `Number`, unless the rest of the table shows that it counts."""
    if not _may_be_counts(column) or table.column("count") not in (None, column):
        return
    texts = _texts(column)
    numbers = [int(text[:9]) for text in texts]
    if column.name == "count":
        names = table.column("name")
        has_types = names and len(set(_texts(names))) == len(texts) and not _is_series(names)
        is_likely = (has_types or len(texts) == 1) and min(numbers) < _LEAST_UNLIKELY_COUNT
        if is_likely or len(set(numbers)) < len(numbers):
            return
    choices = [
        Choice(f"{label}: {counted(vans, 'van')}", {"columns": {column.header: name}})
        for label, vans, name in (
            ("Each van's own number", len(numbers), "plate"),
            ("Counts", sum(numbers), "count"),
        )
    ]
    cause = f"It has {listed(texts, 3)}. Are these the vans' own numbers, or counts of vans?"
    raise AmbiguityError(cause, replace(table.place(), column=column.header), choices)


def _is_series(names: Column) -> bool:
    """Whether every name ends in a number, and some differ by nothing else: Van 1, Van 2."""
    texts = _texts(names)
    stems = [text.rstrip("0123456789") for text in texts]
    if _TYPE_WORDS & set(words_of(" ".join([names.header, *stems]))):
        return False
    is_numbered = all(stem != text for stem, text in zip(stems, texts, strict=True))
    return is_numbered and len(set(map(fold, stems))) < len(set(texts))
