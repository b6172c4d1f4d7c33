"""Turns a fleet's costs and limits for a week, a month or a year into a day's."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from engine.base.wording import amount
from engine.tables.notices import Notice
from engine.tables.records import Record
from engine.tables.schema import words_of
from engine.tables.sheet import cell_text
from engine.tables.table import Column, Table

_WORKING_DAYS = {"week": 5, "month": 22, "year": 264}
_PERIODS = {
    word: period
    for period, words in {
        "week": "week weekly wk pw hafta haftalik",
        "month": "month monthly mo mth pcm ay aylik",
        "year": "year yearly yr annual annum yil yillik",
    }.items()
    for word in words.split()
}
_COST_WORDS = frozenset(
    {"cost", "lease", "rent", "rental", "maliyet", "maliyeti", "kira", "kirasi"}
)
_NOT_FIXED_WORDS = frozenset({"km", "mile", "hour", "fuel", "saat", "yakit"})
_DAILY_COLUMNS = ("fixed_cost", "max_km", "max_hours")


def with_periodic_cost(table: Table, chosen: Collection[str]) -> Table:
    """The table with a lone column such as `Monthly cost` as its `fixed_cost`, if it has none."""
    costs = [
        column
        for column in table.columns
        if not column.name and column.header not in chosen and _is_periodic_cost(column)
    ]
    if len(costs) != 1 or table.column("fixed_cost"):
        return table
    columns = (replace(c, name="fixed_cost") if c is costs[0] else c for c in table.columns)
    return replace(table, columns=tuple(columns))


def convert_to_days(records: Sequence[Record], table: Table) -> list[Notice]:
    """Divides the records' values for a longer period by its working days, with a notice."""
    notices = []
    for name in _DAILY_COLUMNS:
        column = table.column(name)
        given = [record.values for record in records if name in record.values]
        if column and given and (period := _period_of(column)):
            days, first = _WORKING_DAYS[period], given[0][name]
            for values in given:
                values[name] /= days
            cause = (
                f"It is for a {period}, and was divided by {days} working days: {amount(first)} "
                f"is {amount(first / days)} a day. For other days, give a day's figures as {name}."
            )
            notices.append(Notice(cause, table.place(name), is_grave=True))
    return notices


def _period_of(column: Column) -> str | None:
    """The period in the header, or in a line of units under it."""
    words = words_of(" ".join([column.header, *map(cell_text, column.cells[:1])]))
    return next((_PERIODS[word] for word in words if word in _PERIODS), None)


def _is_periodic_cost(column: Column) -> bool:
    words = set(words_of(column.header))
    return bool(words & _COST_WORDS and words & _PERIODS.keys() and not words & _NOT_FIXED_WORDS)
