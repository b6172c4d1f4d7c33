"""A file of sites, read as far as it can be without knowing the day, the depot or the fleet."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from engine.base.errors import InputError
from engine.base.wording import listed, quoted
from engine.intake.benchmark_files import read_benchmark
from engine.intake.columns import ORDERS, SITES
from engine.intake.embedded_problem import EmbeddedProblem, problem_of_orders
from engine.intake.exported_plans import read_exported
from engine.intake.file_units import Units, is_waste, units_in
from engine.intake.fleet_columns import FLEET
from engine.intake.positions import position_columns, settle_positions
from engine.intake.register.order_book import OrderBook
from engine.tables.formats import is_binary, read_sheets
from engine.tables.formats.text import decode
from engine.tables.notices import MissingColumnError, Notice
from engine.tables.options import ReadOptions
from engine.tables.records import Record, read_records
from engine.tables.schema import fold
from engine.tables.sheet import Sheet
from engine.tables.source import Source
from engine.tables.table import Table, choose_table, find_table

_OF_ORDERS = " If these are a day's orders, they need a register of the sites."


class SiteRecords(NamedTuple):
    """A sites file's records and notices, and whether its coordinates were read swapped."""

    records: list[Record]
    notices: list[Notice]
    is_swapped: bool


@dataclass(frozen=True, eq=False)
class SitesFile:
    """A sites file with its read options, read in steps: `sheets`, `table`, `contents`.

    Each step is taken once, when first needed, and may raise `InputError`. A `depot` position that
    is known beforehand is evidence about the order of the coordinates.
    """

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    depot: tuple[float, float] | None = None

    @cached_property
    def embedded(self) -> EmbeddedProblem | None:
        """The whole problem, if the file is an exported plan, a benchmark or an order book."""
        if book := OrderBook.read(self.source):
            return problem_of_orders(book, self.source.place)
        if is_binary(self.source):
            return None
        text, place = decode(self.source, self.options.encoding)[0], self.source.place
        return read_exported(text, place) or read_benchmark(text, place)

    @property
    def is_exported_plan(self) -> bool:
        return bool(self.embedded and self.embedded.records and not self.embedded.orders)

    @cached_property
    def sheets(self) -> list[Sheet]:
        if self.embedded:
            return [self.embedded.sites]
        return read_sheets(self.source, self.options, SITES.is_header)

    @cached_property
    def table(self) -> Table:
        """The table of sites, from the sheet that is chosen or that fits best."""
        tables = [find_table(sheet, SITES, self.options.columns) for sheet in self.sheets]
        table = choose_table(tables, SITES, self.options.sheet)
        if not table.numbers:
            raise InputError("There are no rows under the header.", table.place())
        headers = {fold(column.header) for column in table.columns}
        for header in self.options.columns:
            if fold(header) not in headers:
                raise InputError(f"There is no column {quoted(header)}.", table.place())
        return table

    @property
    def understood_table(self) -> Table:
        """The table, with latitude and longitude as they were read and not as they are named."""
        with suppress(InputError):
            if self.contents.is_swapped:
                other = {"lat": "lon", "lon": "lat", "x": "y", "y": "x"}
                columns = (replace(c, name=other.get(c.name, c.name)) for c in self.table.columns)
                return replace(self.table, columns=tuple(columns))
        return self.table

    @cached_property
    def fleet_table(self) -> Table | None:
        """Another sheet of the same file that holds a fleet."""
        others = [find_table(s, FLEET, {}) for s in self.sheets if s.name != self.table.sheet.name]
        fleets = [
            table
            for table in others
            if FLEET.is_met_by(table.names)
            and len(table.names) > 1
            and table.numbers
            and not position_columns(find_table(table.sheet, SITES, {}))
        ]
        return max(fleets, key=lambda table: len(table.names), default=None)

    @property
    def is_geographic(self) -> bool:
        return position_columns(self.table) != ("x", "y") or bool(self.options.crs)

    @cached_property
    def contents(self) -> SiteRecords:
        """The table's records, with their positions checked and corrected."""
        if self.embedded and self.embedded.records and self.options == ReadOptions():
            return SiteRecords(self.embedded.records, [], is_swapped=False)
        table = self.table
        if not SITES.is_met_by(table.names):
            raise MissingColumnError(
                "No coordinates were found. Name the columns lat and lon (or x and y), or say "
                f"which they are among {table.headers}."
                + (_OF_ORDERS if ORDERS.is_met_by(table.names) else ""),
                table.place(),
            )
        records, notices = read_records(table, SITES, self.options)
        placing, is_swapped = settle_positions(records, table, self.options, self.depot)
        used = {table.sheet.name, self.fleet_table and self.fleet_table.sheet.name}
        if unread := [quoted(s.name) for s in self.sheets if s.rows and s.name not in used]:
            notices.append(Notice(f"Not read: the sheets {listed(unread)}.", self.source.place))
        # A benchmark has its own units, so notices about its coordinates are dropped.
        return SiteRecords(records, notices + ([] if self.embedded else placing), is_swapped)

    @cached_property
    def units(self) -> Units:
        """The units that the file names. One that cannot be read names none."""
        with suppress(InputError):
            if (given := self.embedded) is None:
                return units_in(self.source, self.table, self.contents.records)
            if given.currency or given.load_unit:
                return Units(given.currency, given.load_unit)
            return Units(load_unit="kg" if is_waste(self.contents.records) else "")
        return Units()


def open_with_depot(
    source: Source, options: ReadOptions, depot: str | tuple[float, float] | None
) -> tuple[SitesFile, str | tuple[float, float] | None]:
    """Opens a sites file, and returns it with the depot as an id or as x and y.

    A `depot` position is given as people write it: latitude first on a map, and x first on a plane.
    """
    if not isinstance(depot, tuple):
        return SitesFile(source, options), depot
    file = SitesFile(source, options, (depot[1], depot[0]))
    return file, file.depot if file.is_geographic else depot
