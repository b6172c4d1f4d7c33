"""The tables of a web page, which many reporting systems save under the name `.xls`."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from engine.base.errors import InputError
from engine.base.wording import number
from engine.tables.formats.grid import CellBudget, Grid
from engine.tables.sheet import Sheet
from engine.tables.source import Source

_TABLE = re.compile(r"<table[\s>]", re.IGNORECASE)
_MOST_TABLES = 1000


def has_html_table(text: str) -> bool:
    return bool(_TABLE.search(text))


def read_html(text: str, source: Source) -> list[Sheet]:
    """Reads each table as a sheet, with its cells as they are shown."""
    parser = _TableParser(CellBudget(source))
    try:
        # What follows the last tag is no cell, and the parser is slow on unclosed tags.
        parser.feed(text[: text.rfind(">") + 1])
    except InputError:
        raise
    except (AssertionError, ValueError):  # how the parser refuses a declaration or a reference
        raise InputError("The web page is damaged. Export it again.", source.place) from None
    if parser.open_tables:
        cause = "The web page ends inside a table, so rows may be missing. Export it again."
        raise InputError(cause, source.place)
    grids = [grid for grid in parser.grids if any(map(any, grid.rows))]
    if not grids:
        raise InputError("The web page's tables are empty.", source.place)
    return [
        grid.sheet(f"Table {number}", is_alone=len(grids) == 1)
        for number, grid in enumerate(grids, start=1)
    ]


@dataclass
class _OpenTable:
    """A table that is being parsed, with the attributes and text so far of its open cell."""

    grid: Grid
    attributes: dict[str, str | None] | None = None
    texts: list[str] = field(default_factory=list)

    def end_cell(self) -> None:
        if self.attributes is not None:
            text = " ".join("".join(self.texts).split())
            self.grid.add(
                text,
                across=_span(self.attributes, "colspan"),
                down=_span(self.attributes, "rowspan"),
            )
        self.attributes, self.texts = None, []


def _span(attributes: dict[str, str | None], name: str) -> int:
    text = (attributes.get(name) or "").strip()
    return max(1, int(text[:6])) if text.isdecimal() else 1


class _TableParser(HTMLParser):
    """Collects tables, nested ones too. A cell or a row need not be closed."""

    def __init__(self, budget: CellBudget) -> None:
        super().__init__()
        self.grids: list[Grid] = []
        self.open_tables: list[_OpenTable] = []
        self._budget = budget
        self._is_in_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_in_code = tag in ("script", "style")
        if tag == "table":
            if len(self.grids) >= _MOST_TABLES:
                cause = f"The web page has more than the limit of {number(_MOST_TABLES)} tables."
                raise InputError(cause, self._budget.source.place)
            self.grids.append(Grid(self._budget))
            self.open_tables.append(_OpenTable(self.grids[-1]))
        elif self.open_tables and tag in ("tr", "td", "th"):
            table = self.open_tables[-1]
            table.end_cell()
            if tag == "tr":
                table.grid.start_row()
            else:
                table.attributes = dict(attrs)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_in_code = False
        if self.open_tables and tag in ("table", "tr", "td", "th"):
            self.open_tables[-1].end_cell()
            if tag == "table":
                self.open_tables.pop()

    def handle_data(self, data: str) -> None:
        if self.open_tables and not self._is_in_code:
            self.open_tables[-1].texts.append(data)
