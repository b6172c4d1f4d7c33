"""The orders of a day or of a few, matched with a register, and the rows that they come to.

A plan keeps its order book as its file of sites. The book holds the ordered sites as the register
had them, so the plan opens as it was, whatever becomes of the register.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any, Literal, Self

from engine.base import notation
from engine.base.errors import InputError
from engine.documents.serialising import from_json, to_json
from engine.intake.columns import OUT_OF_SERVICE, UNKNOWN_ID
from engine.intake.register.model import Register
from engine.intake.register.site_index import caseless
from engine.intake.site_cells import SiteCells, StoredCells, has_load, is_load, overridden
from engine.intake.waste import COLUMNS as WASTE_COLUMNS
from engine.tables.records import Record
from engine.tables.source import Source

OrderOrigin = Literal["file", "standing", "leftover", "urgent"]

_SIGNATURE = b"Cashroute orders 1\n"


@dataclass(frozen=True)
class OrderLine:
    """One order as it was given: an id or a name, and the cells that hold for that date.

    `faults` has the cause for each cell that could not be read. `load` is the digest of its file,
    and `meant` the id that the planner has put in place of the given one. Matching sets `site_id`,
    which stays "" for an unknown site, and a `remark` on why it is unknown or on what looks wrong.
    """

    given: str
    date: dt.date
    cells: StoredCells
    origin: OrderOrigin = "file"
    file: str = ""
    row: int = 0
    name: str = ""
    faults: dict[str, str] = field(default_factory=dict)
    is_blank: bool = False
    load: str = ""
    meant: str = ""
    site_id: str = ""
    remark: str = ""

    @property
    def key(self) -> tuple[dt.date, str]:
        """Lines with one key are for the same site and day."""
        return self.date, self.site_id or f"?{caseless(self.label)}"

    @property
    def label(self) -> str:
        """Its site's id or, for an unknown site, what was given."""
        return self.site_id or self.given or f"{self.file}, row {self.row}"

    @property
    def amount(self) -> float:
        """The cash to deliver."""
        return float(self.cells.get("demand", 0.0))


@dataclass(frozen=True)
class OrdersLoad:
    """A file of orders that was loaded: its name, its digest, and the notices on reading it."""

    file: str = ""
    digest: str = ""
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class EarlierDays:
    """What a register's earlier plans tell about its sites.

    By site id, `arrivals` has the times of the latest visits and `usual` their middle amount.
    `leftovers` are the orders that the last plan left unserved, under that plan's date.
    """

    arrivals: dict[str, tuple[float, ...]] = field(default_factory=dict)
    usual: dict[str, float] = field(default_factory=dict)
    leftovers: tuple[OrderLine, ...] = ()


@dataclass(frozen=True)
class OrderBook:
    """Matched orders. `register` is cut down to the sites that they need.

    `loads` are the files that have gone into it, the latest last. `revision` is
    that of the stored register, or 0 for a register in a file.
    """

    register: Register
    dates: tuple[dt.date, ...]
    lines: tuple[OrderLine, ...]
    loads: tuple[OrdersLoad, ...] = ()
    earlier: EarlierDays = field(default_factory=EarlierDays)
    revision: int = 0

    @classmethod
    def read(cls, source: Source) -> Self | None:
        """The book that `as_source` wrote, or None for any other file."""
        if not source.content.startswith(_SIGNATURE):
            return None
        try:
            return from_json(cls, source.content.removeprefix(_SIGNATURE).decode(errors="replace"))
        except (InputError, KeyError) as error:
            raise InputError(f"The orders are damaged. {error}", source.place) from None

    @property
    def latest(self) -> OrdersLoad:
        return self.loads[-1] if self.loads else OrdersLoad()

    def after(self, *loads: OrdersLoad | None) -> Self:
        """The book with these files as its latest."""
        return replace(self, loads=(*self.loads, *filter(None, loads)))

    def as_source(self) -> Source:
        return Source(self.latest.file or "Orders", _SIGNATURE + to_json(self).encode())

    @cached_property
    def orders(self) -> dict[tuple[dt.date, str], list[OrderLine]]:
        """The lines that ask for something, by their `key`. Several are a repeated order."""
        grouped = defaultdict(list)
        for line in self.lines:
            if not line.is_blank:
                grouped[line.key].append(line)
        return dict(grouped)

    def records(self) -> list[Record]:
        """For each date, a row for each order and for each place to load.

        An order of the latest file has that file's row number, so that a message can point to it.
        """
        own_rows = [line.row for line in self.lines if self._is_of_the_file(line)]
        free_rows = count(max(own_rows, default=0) + 1)
        records = []
        for lines in self.orders.values():
            row = next((line.row for line in lines if self._is_of_the_file(line)), 0)
            records.append(Record(row or next(free_rows), *self._order_row(lines)))
        for day in self.dates:
            records += (Record(next(free_rows), cells) for cells in self._places_to_load(day))
        return sorted(records, key=lambda record: record.row)

    def _is_of_the_file(self, line: OrderLine) -> bool:
        return line.origin == "file" and line.load == self.latest.digest

    def _order_row(self, lines: Sequence[OrderLine]) -> tuple[dict[str, Any], dict[str, str]]:
        """The cells and the faults of one site's order. Repeated amounts are added up."""
        first, faults = lines[0], {k: cause for line in lines for k, cause in line.faults.items()}
        if first.site_id:
            cells = _without_usual(self.register.by_id[first.site_id])
            if outage := self.register.outage_of(first.site_id, first.date):
                with notation.exactly(notation.Notation()):  # it goes into the plan's file
                    faults = {OUT_OF_SERVICE: f"{outage.in_words()}.", **faults}
        else:
            cells = {"id": first.label, "kind": "atm"}
            cells |= {"name": first.name} if first.name else {}
            faults = {UNKNOWN_ID: first.remark, **faults}
        for line in lines:
            sums = {k: cells.get(k, 0.0) + v for k, v in line.cells.items() if is_load(k)}
            cells = overridden(cells, line.cells | sums)
        if "demand" in cells or not cells.keys() & WASTE_COLUMNS:
            cells = {"demand": 0.0} | {k: v for k, v in cells.items() if k not in WASTE_COLUMNS}
        return cells | {"date": first.date}, faults

    def _places_to_load(self, day: dt.date) -> Iterator[dict[str, Any]]:
        for site_id, site in self.register.by_id.items():
            is_listed = (day, site_id) in self.orders
            if gives_cash(site) and not (is_listed or self.register.outage_of(site_id, day)):
                yield _without_usual(site) | {"date": day}


def gives_cash(site: SiteCells) -> bool:
    """Whether vans may load at the site on a day when it has no order.

    A branch that usually orders cash and lists no stock has none to give on other days either.
    """
    is_source = "stock" in site or not has_load(site)
    return site["kind"] == "depot" or (site["kind"] == "branch" and is_source)


def _without_usual(site: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in site.items() if name != "demand"}
