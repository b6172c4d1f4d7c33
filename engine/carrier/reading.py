"""Reads orders, item sizes and a tariff from files. Orders and tariffs may be lists or matrices."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import Any, Literal

import numpy as np

from engine.base.errors import InputError, Place
from engine.base.wording import amount, listed
from engine.carrier.columns import CARRIER_ITEMS, CARRIER_ORDERS, CARRIER_TARIFF
from engine.carrier.shipment import read_size
from engine.carrier.tables import CarrierTables, DemandPoint, Item, Load, Rate
from engine.tables.currencies import named_in
from engine.tables.formats import read_sheets
from engine.tables.matrix import BARRED, LabelledMatrix, find_matrix
from engine.tables.notices import AmbiguityError, Choice, Notice
from engine.tables.options import ReadOptions
from engine.tables.records import TOTALS, Record, read_records
from engine.tables.schema import Schema, fold, words_of
from engine.tables.sheet import cell_text, plain_label
from engine.tables.source import Source
from engine.tables.table import Table, choose_table, find_table
from engine.tables.values.numbers import currencies_in

Part = Literal["orders", "items", "tariff"]
PARTS: tuple[Part, ...] = ("orders", "items", "tariff")

_LABELS = ("point", "item", "destination", "visited")
_TARIFF_ORIENTATIONS = {
    "destinations": "each row is a destination, and each column a stop on the way",
    "visited": "each column is a destination, and each row a stop on the way",
}
_ORDER_ORIENTATIONS = {
    "points": "each row is a point, and each column an item",
    "items": "each column is a point, and each row an item",
}


@dataclass
class CarrierFile:
    """A file that holds one of the carrier's tables, with the notices from reading it.

    `options.matrix_rows` says what a matrix's rows are, if the planner has chosen.
    """

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    notices: list[Notice] = field(default_factory=list)

    def read_into(self, tables: CarrierTables, part: Part) -> CarrierTables:
        """Reads the file as `part`, and returns `tables` with that part replaced.

        The other tables are evidence about which way a matrix of orders runs. Raises InputError if
        the file cannot be read, or AmbiguityError if the planner must choose how.
        """
        self.notices = []
        if part == "items":
            return replace(tables, items=tuple(self._items()))
        schema = CARRIER_ORDERS if part == "orders" else CARRIER_TARIFF
        found = self._list_or_matrix(schema)
        if part == "tariff":
            tables = replace(tables, currency=_currency_in(found))
        if isinstance(found, LabelledMatrix) and part == "orders":
            return replace(tables, orders=tuple(self._orders_in(found, tables)))
        if isinstance(found, LabelledMatrix):
            return replace(tables, tariff=tuple(self._tariff_in(found)))
        rows = [record.values for record in self._records(found, schema)]
        tables = replace(tables, points=_with_points(tables.points, rows))
        if part == "orders":
            return replace(tables, orders=tuple(map(order_of, rows)))
        return replace(tables, tariff=tuple(rate_of(row) for row in rows if "cost" in row))

    def _table(self, schema: Schema) -> Table:
        sheets = read_sheets(self.source, self.options, schema.is_header)
        named = [sheet for sheet in sheets if fold(sheet.name) == schema.noun]
        tables = [find_table(sheet, schema, self.options.columns) for sheet in named or sheets]
        return choose_table(tables, schema, self.options.sheet)

    def _list_or_matrix(self, schema: Schema) -> Table | LabelledMatrix:
        table = self._table(schema)
        is_list = schema.is_met_by(table.names)
        if not is_list and len(table.names) < 2 and (matrix := find_matrix(table.sheet)):
            self.notices += matrix.sheet.notices
            return matrix
        return table

    def _records(self, table: Table, schema: Schema) -> list[Record]:
        """A list's rows, without totals. Raises InputError for a missing column or a bad cell."""
        (needed,) = schema.required_columns
        if not schema.is_met_by(table.names):
            cause = f"It needs the columns {listed(needed)}, and has {table.headers}."
            raise InputError(cause, table.place())
        records, notices = read_records(_without_barred_costs(table), schema, self.options)
        self.notices += notices
        records = [r for r in records if not _is_total(r.values.get(needed[0], ""))]
        for record in records:
            blank = (name for name in needed if name not in record.values and name != "cost")
            if faults := dict.fromkeys(blank, "The cell is blank.") | record.faults:
                name, cause = next(iter(faults.items()))
                raise InputError(cause, table.place(name, record.row))
            record.values |= {
                n: plain_label(record.values[n]) for n in _LABELS if n in record.values
            }
        if not records:
            raise InputError("There are no rows under the header.", table.place())
        return records

    def _items(self) -> Iterator[Item]:
        table = self._table(CARRIER_ITEMS)
        for record in self._records(table, CARRIER_ITEMS):
            try:
                read_size(record.values["size"], record.values["item"])
            except InputError as error:
                raise InputError(error.cause, table.place("size", record.row)) from None
            yield Item(record.values["item"], record.values["size"])

    def _orders_in(self, matrix: LabelledMatrix, tables: CarrierTables) -> Iterator[Load]:
        items, points = {i.item for i in tables.items}, {rate.visited for rate in tables.tariff}
        rows, columns = matrix.row_labels, matrix.column_labels
        evidence = _share_in(rows, points) + _share_in(columns, items)
        evidence -= _share_in(rows, items) + _share_in(columns, points)
        orientation = self._orientation(
            matrix, CARRIER_ORDERS, ("point", "item"), _ORDER_ORIENTATIONS, evidence
        )
        for (row, column), units in np.ndenumerate(matrix.values(self.options, self.notices)):
            labels = rows[row], columns[column]
            if 0 < units < math.inf and not any(map(_is_total, labels)):
                if not units.is_integer():
                    place = Place(matrix.sheet.place.file, matrix.row_numbers[row], columns[column])
                    raise InputError(f"{amount(units, 6)} is not a whole number.", place)
                point, item = labels if orientation == "points" else labels[::-1]
                yield Load(point, item, int(units))

    def _tariff_in(self, matrix: LabelledMatrix) -> Iterator[Rate]:
        if not matrix.is_square:
            cause = (
                "A tariff needs the columns destination, visited and cost; or, as a matrix, the "
                "same points along its top and down its side."
            )
            raise InputError(cause, matrix.sheet.place)
        costs = {
            (matrix.row_labels[row], matrix.column_labels[column]): float(cost)
            for (row, column), cost in np.ndenumerate(matrix.values(self.options, self.notices))
            if cost < math.inf
            and not any(map(_is_total, (matrix.row_labels[row], matrix.column_labels[column])))
        }
        # A truck passes nearer points on its way, whose own trucks are cheaper.
        trucks = {row: cost for (row, column), cost in costs.items() if row == column}
        stops = [
            np.sign(trucks[a] - trucks[b]) for a, b in permutations(trucks, 2) if (a, b) in costs
        ]
        is_symmetric = all(costs.get((b, a)) == cost for (a, b), cost in costs.items())
        evidence = 1 if is_symmetric else sum(stops)
        orientation = self._orientation(
            matrix, CARRIER_TARIFF, ("destination", "visited"), _TARIFF_ORIENTATIONS, evidence
        )
        for (row, column), cost in costs.items():
            yield (
                Rate(row, column, cost)
                if orientation == "destinations"
                else Rate(column, row, cost)
            )

    def _orientation(
        self,
        matrix: LabelledMatrix,
        schema: Schema,
        sides: Sequence[str],
        orientations: Mapping[str, str],
        evidence: float,
    ) -> str:
        """Decides what a matrix's rows are, as a key of `orientations`, and adds a notice.

        The planner's choice comes first, then the corner cell's words, then `evidence`, which is
        positive for the first orientation and negative for the second.
        """
        place, meanings = matrix.sheet.place, dict(zip(sides, orientations, strict=True))
        choices = {
            orientation: Choice(words.capitalize(), {"matrix_rows": orientation})
            for orientation, words in orientations.items()
        }
        named = (getattr(schema.match(word), "name", "") for word in words_of(matrix.corner))
        orientation = self.options.matrix_rows or next(
            (meanings[n] for n in named if n in meanings), None
        )
        if orientation is None and not evidence:
            raise AmbiguityError("Which way does the matrix run?", place, list(choices.values()))
        orientation = orientation or list(orientations)[int(evidence < 0)]
        others = tuple(choice for name, choice in choices.items() if name != orientation)
        self.notices.append(
            Notice(f"It was read as a matrix: {orientations[orientation]}.", place, choices=others)
        )
        return orientation


def order_of(row: Mapping[str, Any]) -> Load:
    return Load(row["point"], row["item"], row["units"])


def rate_of(row: Mapping[str, Any]) -> Rate:
    """A tariff row as a rate. With no visited point, it is the price of the truck itself."""
    return Rate(row["destination"], row.get("visited") or row["destination"], row["cost"])


def _with_points(
    points: Sequence[DemandPoint], rows: Sequence[Mapping[str, Any]]
) -> tuple[DemandPoint, ...]:
    """The points, updated with any truck limits and positions in a list's rows.

    A limit is for the row's destination, and a position for the point where the truck stops.
    """
    known = {point.point: point for point in points}
    for row in rows:
        stop = row.get("point") or row.get("visited") or row["destination"]
        for name in row.keys() & {"max_trucks", "lat", "lon"}:
            point = row["destination"] if name == "max_trucks" else stop
            known[point] = replace(known.get(point, DemandPoint(point)), **{name: row[name]})
    return tuple(known.values())


def _without_barred_costs(table: Table) -> Table:
    """The table with a blank for each cost that marks a stop as not allowed."""
    columns = (
        replace(c, cells=["" if cell_text(x).lower() in BARRED else x for x in c.cells])
        if c.name == "cost"
        else c
        for c in table.columns
    )
    return replace(table, columns=tuple(columns))


def _currency_in(tariff: Table | LabelledMatrix) -> str:
    """The one currency that a tariff's costs or their header name, or else ""."""
    if isinstance(tariff, LabelledMatrix):
        named = currencies_in(cell for row in tariff.sheet.rows for cell in row)
    elif costs := tariff.column("cost"):
        named = named_in(costs.header) | currencies_in(costs.cells)
    else:
        return ""
    return named.pop() if len(named) == 1 else ""


def _is_total(label: str) -> bool:
    return fold(label) in TOTALS


def _share_in(labels: Sequence[str], known: Collection[str]) -> float:
    return sum(label in known for label in labels) / len(labels)
