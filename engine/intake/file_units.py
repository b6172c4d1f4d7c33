"""What a sites file says about its units: a currency, or that its loads are not cash."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.intake import waste
from engine.tables import currencies
from engine.tables.formats.excel_display import currencies_shown
from engine.tables.records import Record
from engine.tables.schema import words_of
from engine.tables.source import Source
from engine.tables.table import Column, Table
from engine.tables.values.numbers import currencies_in

PLAIN_UNITS = "units"  # of loads that are only counted, as in a benchmark

_AMOUNTS = ("demand", "pickup", "stock", "max_stock")
_SPELLINGS = {
    "kg": "kg kilo kilograms",
    "t": "ton tons tonnes",
    "litres": "lt litre litres liters",
    "m³": "m3",
    "bags": "bags",
    "cassettes": "cassettes kaset",
    "notes": "notes",
    "pallets": "pallets palet",
    "trays": "trays",
    PLAIN_UNITS: "unit units pcs pieces adet",
}
_LOAD_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


class Units(NamedTuple):
    """The units of a plan's figures, as `Notation` describes them."""

    currency: str = ""
    load_unit: str = ""
    has_rates: bool = False


def units_in(source: Source, table: Table, records: Sequence[Record]) -> Units:
    """The units in the table's headers, cells and formats. Several currencies count as none."""
    amounts = [column for column in table.columns if column.name in _AMOUNTS]
    if not table.column("demand"):  # the first further dimension stands in for it
        amounts[:0] = [c for c in table.columns if c.name.startswith("demand_")][:1]
    named = set(_currencies(amounts, records))
    if amounts and not named:
        named = currencies_shown(
            source, {c for c in amounts[0].cells if c and isinstance(c, float | int)}
        )
    if named:
        has_beds = not waste.COLUMNS.isdisjoint(table.names)
        return Units(named.pop() if len(named) == 1 else "", "kg" if has_beds else "")
    if is_waste(records):
        return Units(load_unit="kg")
    if not amounts:
        return Units(load_unit=PLAIN_UNITS)
    words = words_of(amounts[0].header)
    return Units(load_unit=next((_LOAD_UNITS[word] for word in words if word in _LOAD_UNITS), ""))


def is_waste(records: Sequence[Record]) -> bool:
    """Whether the sites have beds or other columns of waste, or every stop is a hospital."""
    kinds = {str(record.values.get("kind", "")).lower() for record in records}
    return kinds - {"depot", "depo"} in ({"hospital"}, {"hastane"}) or any(
        record.values.keys() & waste.COLUMNS for record in records
    )


def _currencies(amounts: Sequence[Column], records: Sequence[Record]) -> Iterator[str]:
    written = {record.values["currency"] for record in records if "currency" in record.values}
    yield from map(currencies.code_of, written)
    for column in amounts:
        yield from currencies.named_in(column.header) | currencies_in(column.cells)
