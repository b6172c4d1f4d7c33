"""A day's orders in one summary: what was matched, what needs a look, and where the total went."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, get_args

from engine.base import notation
from engine.base.wording import amount, cash, cash_title, counted, listed, number
from engine.intake.columns import OUT_OF_SERVICE, UNKNOWN_ID
from engine.intake.draft import Draft
from engine.intake.register.order_book import OrderBook, OrderLine, OrderOrigin
from engine.outputs.tables import Row
from engine.tables.notices import Notice

OrderStatus = Literal["matched", "unknown", "blank", "out of service", "unreadable"]

_OFF_BY = 10  # times the usual amount, either way
_NO_ORDER = "With no amount, the site is not visited."
_UNSERVED = ("Unknown", "Out of service", "Unreadable")
_ADDED: dict[OrderOrigin, str] = {
    "standing": "Standing orders",
    "leftover": "Left from an earlier day",
    "urgent": "Urgent",
}


class Tally(NamedTuple):
    """A number of order lines, and the cash that they ask to have delivered."""

    lines: int
    total: float

    @classmethod
    def of(cls, lines: Sequence[OrderLine]) -> "Tally":
        return cls(len(lines), math.fsum(line.amount for line in lines))


class OrderFinding(NamedTuple):
    """Something about one order that the planner should see."""

    kind: str
    site: str
    amount: float
    detail: str
    rows: tuple[int, ...] = ()


@dataclass(frozen=True)
class OrderSummary:
    """The orders of the draft's day, or of all its dates while no day is chosen."""

    draft: Draft
    book: OrderBook

    @cached_property
    def lines(self) -> list[OrderLine]:
        return [line for line in self.book.lines if self.draft.day in (None, line.date)]

    @cached_property
    def from_files(self) -> Tally:
        """All that the bank's files list. It is the sum of `by_status`."""
        return Tally.of([line for line in self.lines if line.origin == "file"])

    @cached_property
    def by_status(self) -> dict[OrderStatus, Tally]:
        groups: dict[OrderStatus, list[OrderLine]] = {each: [] for each in get_args(OrderStatus)}
        for line in self.lines:
            if line.origin == "file":
                groups[self._status(line)].append(line)
        return {status: Tally.of(lines) for status, lines in groups.items()}

    @cached_property
    def to_deliver(self) -> Tally:
        """The stops of the day as they now stand, with the planner's changes."""
        sites = (row.site for row in self.draft.rows_of_the_day)
        demands = [site.demand for site in sites if site and site.is_stop]
        return Tally(len(demands), math.fsum(demands))

    @cached_property
    def findings(self) -> list[OrderFinding]:
        """What keeps an order from being served comes first."""
        days = {line.date for line in self.lines}
        orders = (lines for (day, _), lines in self.book.orders.items() if day in days)
        found = [finding for lines in orders for finding in self._findings_on(lines)]
        found += [
            OrderFinding("Blank", line.given, 0.0, line.remark or _NO_ORDER, (line.row,))
            for line in self.lines
            if line.is_blank
        ]
        found += self._changes_by_hand()
        return sorted(found, key=lambda each: (each.kind not in _UNSERVED, each.kind == "Blank"))

    @property
    def unknown_lines(self) -> list[OrderLine]:
        return [line for line in self.lines if self._status(line) == "unknown"]

    @property
    def doubts(self) -> list[OrderFinding]:
        """The findings that may call for something to be done."""
        return [finding for finding in self.findings if finding.kind not in ("Blank", "By hand")]

    def money(self, value: float) -> str:
        with notation.of(self.draft.units):
            return cash(value)

    def headline(self) -> str:
        """The sentence to check against the bank's own count and total."""
        counts = {status: tally.lines for status, tally in self.by_status.items()}
        parts = [
            f"{number(count)} {word}"
            for word, count in counts.items()
            if count or word == "matched"
        ]
        if repeated := sum(finding.kind == "Repeated" for finding in self.findings):
            parts.append(f"{counted(repeated, 'site')} repeated")
        files = listed(dict.fromkeys(line.file for line in self.lines if line.origin == "file"), 3)
        lines, total = self.from_files
        if not lines:
            return "No file of orders has been loaded for this day."
        return f"{files}: {counted(lines, 'order')} for {self.money(total)}; {', '.join(parts)}."

    def total_rows(self) -> list[Row]:
        """From the files' total to what the vans are to deliver."""
        steps = {"In the bank's files": self.from_files}
        for label in _UNSERVED:
            lines = [line for line in self.lines if self._status(line) == label.lower()]
            steps[label] = Tally(len(lines), -Tally.of(lines).total)
        for origin, label in _ADDED.items():
            steps[label] = Tally.of([line for line in self.lines if line.origin == origin])
        rest = self.to_deliver.total - math.fsum(tally.total for tally in steps.values())
        by_hand = sum(finding.kind == "By hand" for finding in self.findings)
        label = "Changed by hand" if self.draft.edits else "From hospitals' beds"
        steps[label] = Tally(by_hand, round(rest, 4))
        shown = {label: tally for label, tally in steps.items() if any(tally)}
        return [
            {"Orders": label, "Count": tally.lines or None, cash_title("Amount"): tally.total + 0.0}
            for label, tally in (shown | {"To deliver": self.to_deliver}).items()
        ]

    def finding_rows(self) -> list[Row]:
        return [
            {
                "Check": finding.kind,
                "Site": finding.site,
                cash_title("Amount"): finding.amount or None,
                "Why": finding.detail,
                "Row": ", ".join(map(str, finding.rows)) or None,
            }
            for finding in self.findings
        ]

    def warnings(self) -> list[Notice]:
        """The findings as notices, apart from those that set a row aside and so have their own."""
        place = self.draft.file.source.place
        skipped = (*_UNSERVED, "By hand")
        notices = [
            Notice(f"{f.kind}: {f.site}, {self.money(f.amount)}. {f.detail}", place, f.rows)
            for f in self.findings
            if f.kind not in skipped and f.detail != _NO_ORDER
        ]
        blank = tuple(row for f in self.findings if f.detail == _NO_ORDER for row in f.rows)
        return notices + ([Notice(_NO_ORDER, place, blank)] if blank else [])

    def document(self) -> dict[str, Any]:
        """The summary for a command's JSON."""
        tallies = {status.replace(" ", "_"): tally for status, tally in self.by_status.items()}
        return {
            **self.from_files._asdict(),
            **{name: tally._asdict() for name, tally in tallies.items()},
            "to_deliver": self.to_deliver.total,
            "findings": [each._asdict() | {"kind": each.kind.lower()} for each in self.findings],
        }

    def _status(self, line: OrderLine) -> OrderStatus:
        if line.is_blank:
            return "blank"
        if not line.site_id:
            return "unknown"
        if self.book.register.outage_of(line.site_id, line.date):
            return "out of service"
        return "unreadable" if line.key in self._faults else "matched"

    @cached_property
    def _faults(self) -> dict[tuple[object, str], str]:
        """By date and id, why a row is set aside, if the cause lies in a cell."""
        return {
            (row.date, row.values["id"]): fault.cause
            for row in self.draft.rows_of_the_day
            for name, fault in row.faults.items()
            if name not in (UNKNOWN_ID, OUT_OF_SERVICE)
        }

    def _findings_on(self, lines: Sequence[OrderLine]) -> Iterator[OrderFinding]:
        first, register, total = lines[0], self.book.register, Tally.of(lines).total
        checks: dict[str, str] = {}
        if not first.site_id:
            checks["Unknown"] = first.remark
        elif outage := register.outage_of(first.site_id, first.date):
            checks["Out of service"] = f"{outage.in_words()}."
        if fault := self._faults.get((first.date, first.label)):
            checks["Unreadable"] = fault
        if len(lines) > 1:
            checks["Repeated"] = (
                f"Added up: {' + '.join(amount(line.amount) for line in lines[:6])}."
            )
        if first.site_id:
            site = register.by_id[first.site_id]
            if total > (size := {**site, **first.cells}.get("max_stock", math.inf)):
                checks["Too much"] = f"It holds at most {self.money(size)}."
            usual = self.book.earlier.usual.get(first.site_id, site.get("demand"))
            if usual and total and not usual / _OFF_BY < total < usual * _OFF_BY:
                checks["Unusual"] = f"It usually gets {self.money(usual)}."
            if remark := next((line.remark for line in lines if line.remark), ""):
                checks["Doubtful id"] = remark
        label = register.label(first.site_id) if first.site_id else first.given
        rows = tuple(line.row for line in lines if line.row)
        return (OrderFinding(kind, label, total, detail, rows) for kind, detail in checks.items())

    def _changes_by_hand(self) -> Iterator[OrderFinding]:
        """The amounts that the planner has set, which win over any later file's."""
        draft = self.draft
        ordered = {record.row: record.values for record in draft.file.contents.records}
        for row, cells in draft.edits.items():
            given = ordered.get(row, {})
            site = given.get("id") or (cells or {}).get("id", "A new stop")
            was = given.get("demand", 0.0)
            if cells is None and given:
                yield OrderFinding(
                    "By hand", site, 0.0, f"Removed. The order is for {self.money(was)}."
                )
            elif cells and (now := cells.get("demand", was) or 0.0) != was:
                detail = f"The order is for {self.money(was)}." if given else "Added on the map."
                yield OrderFinding("By hand", site, now, detail)
