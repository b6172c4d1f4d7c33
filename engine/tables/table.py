"""Finds the table on a sheet: its header, its rows, and what each column holds."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest
from typing import cast

from engine.base.errors import InputError, Place
from engine.base.wording import listed, quoted
from engine.tables.notices import AmbiguityError, Choice, Notice
from engine.tables.options import DecimalMark
from engine.tables.rival_columns import could_be_ids, counts_rows, is_a_count_beside
from engine.tables.schema import Match, Schema, fold, words_of
from engine.tables.sheet import HEADER_SEARCH_ROWS, Cell, Sheet, cell_text, refuse_past_row_limit
from engine.tables.values.numbers import CellError, read_number

_PLAIN_CHARACTERS = {
    **dict.fromkeys(map(ord, "\xa0\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\x00\u200b\u200e\u200f\ufeff"), ""),
    **{ord(sign) + 0xFEE0: sign for sign in "0123456789.,-:"},  # their full-width twins
}
_CELL_PATTERNS = {
    **dict.fromkeys(("amount", "whole", "minutes", "window"), r"\d"),
    "position": r"\d[.,°]\s?\d.*\d|(?i:point)\s*\(",
    "date": r"\d.{3,}",
    "time": r"\d:\d|^\d+([.,h]\d+)?\D*$",
}
_WORTH_A_WORD = ("demand", "pickup", "lat", "lon")  # when a second column could be one of them
_CODE_WORDS = {"id", "no", "code", "kod", "kodu", "zip", "postal", "posta", "phone", "tel"}
_STARTS_AS_NUMBER = re.compile(r"[-+(]?\d")


@dataclass(frozen=True)
class Column:
    """A table's column. `name` is its canonical name, or "" if it is unused.

    `is_guess` marks a column of amounts that only a keyword matched, or one that is misspelt.
    An unused column is the `rival` for a canonical name if its header fits that too.
    """

    header: str
    cells: Sequence[Cell]
    name: str = ""
    is_guess: bool = False
    rival: str = ""

    @property
    def examples(self) -> list[str]:
        return list(islice((cell_text(cell) for cell in self.cells if cell != ""), 3))


@dataclass(frozen=True)
class Table:
    """The columns under a sheet's header. `numbers` has each row's number in the file.

    `overflowing` are the rows with cells beyond the header, whose columns may have slipped. `title`
    is the text above the header.
    """

    sheet: Sheet
    columns: tuple[Column, ...]
    numbers: Sequence[int]
    overflowing: frozenset[int]
    title: str = ""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns if column.name]

    @property
    def headers(self) -> str:
        """Every header, for a message. None is left out, since it may be the one that is needed."""
        return listed((quoted(column.header) for column in self.columns), len(self.columns))

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)

    def place(self, name: str = "", row: int | None = None) -> Place:
        """Where a canonical column or a row is in the file, for a message."""
        column = self.column(name) if name else None
        return Place(self.sheet.place.file, row, column.header if column else name)


def find_table(sheet: Sheet, schema: Schema, chosen: Mapping[str, str]) -> Table:
    """Finds a sheet's header, and matches its columns to the schema.

    Titles, blank rows and blank columns are skipped. `chosen` maps headers to canonical names, and
    overrides the matching.
    """
    lines = zip(sheet.numbers, _trimmed_rows(sheet.rows), strict=True)
    rows = [(number, cells) for number, cells in lines if cells.count("") < len(cells)]
    head = _header_index([cells for _, cells in rows[:HEADER_SEARCH_ROWS]], schema, chosen)
    header = [] if head is None else _header([cells for _, cells in rows[: head + 1]])
    body = rows if head is None else [row for row in rows[head + 1 :] if row[1] != rows[head][1]]
    refuse_past_row_limit(len(body), sheet.place, schema.most_rows, slack=0)

    width = max([len(header), *(len(cells) for _, cells in body)])
    if header and sheet.separator:
        width = len(header)
    overflowing = frozenset(number for number, cells in body if any(cells[width:]))
    short = tuple(number for number, cells in body if len(cells) < width)
    if sheet.separator and 0 < len(short) <= len(body) / 2:
        cause = "The row has fewer cells than the others. Check that its columns have not slipped."
        sheet = replace(sheet, notices=(*sheet.notices, Notice(cause, sheet.place, short)))
    columns, by_column = [], list(zip_longest(*(cells for _, cells in body), fillvalue=""))
    for index, title in enumerate([*header, *[""] * (width - len(header))]):
        cells = list(by_column[index]) if index < len(by_column) else [""] * len(body)
        if title or any(cell != "" for cell in cells):
            columns.append(Column(" ".join(title.split()) or f"Column {index + 1}", cells))
    named = _named(columns, schema, chosen, sheet.place)
    above = (cell for _, cells in rows[: head or 0] for cell in cells if isinstance(cell, str))
    return Table(sheet, named, [number for number, _ in body], overflowing, " ".join(above))


def choose_table(tables: Sequence[Table], schema: Schema, sheet_name: str | None) -> Table:
    """The table on the named sheet, or else the one that best fits the schema.

    Raises `AmbiguityError` if several fit, so that the planner chooses.
    """
    names = [table.sheet.name for table in tables]
    place = tables[0].sheet.workbook or tables[0].sheet.place
    if sheet_name is not None:
        if sheet_name not in names:
            raise InputError(f"There is no sheet {quoted(sheet_name)}: {listed(names)}.", place)
        return tables[names.index(sheet_name)]
    fitting = [table for table in tables if schema.is_met_by(table.names) and table.numbers]
    fitting = [table for table in fitting if fold(table.sheet.name) == schema.noun] or fitting
    if len(fitting) > 1:
        choices = [Choice(t.sheet.name, {"sheet": t.sheet.name}) for t in fitting]
        cause = f"{len(fitting)} sheets hold {schema.noun}. Which one is to be read?"
        raise AmbiguityError(cause, place, choices)
    return max(fitting or tables, key=lambda table: (len(table.names), len(table.numbers)))


def notices_on_columns(table: Table) -> list[Notice]:
    """The sheet's notices, and those about guessed and unused columns."""
    notices = [
        Notice(f"It was taken to be the column {column.name}.", table.place(column.name))
        for column in table.columns
        if column.is_guess
    ]
    for column in table.columns:
        if column.rival:
            cause = f"It was read, and not {quoted(column.header)}, which could be the same."
            choice = Choice(f"Use {column.header}", {"columns": {column.header: column.rival}})
            notices.append(Notice(cause, table.place(column.rival), choices=(choice,)))
    if unused := [quoted(c.header) for c in table.columns if not c.name and c.examples]:
        columns = listed(unused, len(unused))
        cause = f"Not used, and no rule in them is applied: the columns {columns}."
        notices.append(Notice(cause, table.place()))
    return [*table.sheet.notices, *notices]


def could_be_amounts(column: Column) -> bool:
    """Whether an unused column starts with numbers, and its header does not call them codes."""

    def is_number(text: str, mark: DecimalMark) -> bool:
        try:
            return read_number(text, mark) >= 0
        except CellError:
            return False

    if column.name or _CODE_WORDS & set(words_of(column.header)) or not column.examples:
        return False
    return all(is_number(text, ".") or is_number(text, ",") for text in column.examples)


def trimmed(row: Sequence[Cell]) -> list[Cell]:
    """A row without outer spaces or invisible characters. A rule such as `-----` becomes empty."""
    cells = [
        cell.translate(_PLAIN_CHARACTERS).strip() if isinstance(cell, str) else cell for cell in row
    ]
    is_rule = all(isinstance(cell, str) and not cell.strip("-=_*`:+|") for cell in cells)
    return [] if is_rule else cells


def _trimmed_rows(rows: Sequence[Sequence[Cell]]) -> Iterable[list[Cell]]:
    """Each row `trimmed`. A long file of text seldom has anything but outer spaces to trim."""
    try:
        texts = cast(Sequence[Sequence[str]], rows)
        whole = "".join(chain.from_iterable(texts))
        is_plain = not any(chr(code) in whole for code in _PLAIN_CHARACTERS)
    except TypeError:  # a workbook has numbers and dates too
        is_plain = False
    if not is_plain:
        return map(trimmed, rows)
    return (
        list(map(str.strip, row)) if row and row[0][:1].isalnum() else trimmed(row) for row in texts
    )


def _header(rows: Sequence[Sequence[Cell]]) -> list[str]:
    """The header in the last of the rows. If it spans two rows, a gap takes the name above it."""
    above = rows[-2] if len(rows) > 1 and len(rows[-2]) - rows[-2].count("") > 1 else []
    pairs = zip_longest(rows[-1], above[: len(rows[-1])], fillvalue="")
    return [cell_text(cell if cell != "" else upper) for cell, upper in pairs]


def _header_index(
    rows: Sequence[Sequence[Cell]], schema: Schema, chosen: Mapping[str, str]
) -> int | None:
    """The row with the most known names, or else a row of words above the first numbers."""

    def is_numeric(cell: Cell) -> bool:
        return not isinstance(cell, str) or bool(_STARTS_AS_NUMBER.match(cell))

    def known_names(row: Sequence[Cell]) -> float:
        texts = [cell for cell in row if isinstance(cell, str)]
        names = {chosen.get(text) or getattr(schema.match(text), "name", "") for text in texts}
        score = len(names - {""}) - sum(map(is_numeric, row)) / 2
        return score + 10 * (score > 0 and schema.is_met_by(list(names)))

    # A header may be the lower of two rows, so each row is also tried with the one above it.
    scores = [known_names(row) for row in rows]
    for index in range(1, len(rows)):
        if scores[index] > 1:
            scores[index] = known_names(_header(rows[index - 1 : index + 1]))
    if max(scores, default=0) > 1:
        return scores.index(max(scores))
    first_data = next((i for i, row in enumerate(rows) if any(map(is_numeric, row))), 1)
    return first_data - 1 if rows and first_data else None


def _named(
    columns: Sequence[Column], schema: Schema, chosen: Mapping[str, str], place: Place
) -> tuple[Column, ...]:
    matches = [_match(column, schema) for column in columns]
    columns = _with_unique_headers(columns)
    for header, name in chosen.items():
        found = [i for i, column in enumerate(columns) if column.header == header]
        found = found or [
            i for i, column in enumerate(columns) if fold(column.header) == fold(header)
        ]
        if name and schema.field(name) is None:
            known = listed((field.name for field in schema.fields), 99)
            raise InputError(f"{quoted(name)} is not a column of {schema.noun}: {known}.", place)
        for index in found[:1]:
            matches[index] = Match(-1, name) if name else None

    ranked = sorted((match, index) for index, match in enumerate(matches) if match)
    winners: dict[str, tuple[Match, int]] = {}
    for match, index in ranked:
        best, rival = winners.setdefault(match.name, (match, index))
        is_tie = index != rival and match == best and not match.is_loose
        if is_tie and columns[index].cells != columns[rival].cells:
            headers = [columns[rival].header, columns[index].header]
            choices = [Choice(header, {"columns": {header: match.name}}) for header in headers]
            raise AmbiguityError(f"Two columns could be {match.name}. Which is it?", place, choices)
    winners |= _by_their_cells(winners, columns, matches, chosen)
    named = list(columns)
    for name, (match, index) in winners.items():
        is_risky = getattr(schema.field(name), "content", "") == "amount"
        is_guess = (match.is_loose and is_risky) or match.is_misspelt
        named[index] = replace(columns[index], name=name, is_guess=is_guess)
    for match, index in ranked:
        best, winner = winners[match.name]
        is_open = match.name in _WORTH_A_WORD and best.rank > 0 and not named[index].name
        if is_open and columns[index].examples and columns[index].cells != columns[winner].cells:
            named[index] = replace(columns[index], rival=match.name)
    return tuple(named)


def _by_their_cells(
    winners: Mapping[str, tuple[Match, int]],
    columns: Sequence[Column],
    matches: Sequence[Match | None],
    chosen: Mapping[str, str],
) -> dict[str, tuple[Match, int]]:
    """The columns that win though another's header fits better.

    A real code beats a column that counts the rows, and an amount of money beats a count.
    """
    taken = {index for _, index in winners.values()}
    free = [i for i, column in enumerate(columns) if i not in taken and column.header not in chosen]
    better = {}
    for name, (match, winner) in winners.items():
        header, rivals = columns[winner].header, list[int]()
        if name == "id" and match.rank > 0 and counts_rows(columns[winner].cells):
            rivals = [i for i in free if could_be_ids(columns[i].header, columns[i].cells)]
        elif name == "demand" and match.rank > 0:
            same = (i for i in free if getattr(matches[i], "name", "") == name)
            rivals = [i for i in same if is_a_count_beside(header, columns[i].header)]
        if rivals:
            better[name] = match, rivals[0]
    return better


def _match(column: Column, schema: Schema) -> Match | None:
    """Matches a column's header, and checks a synonym against the cells under it.

    `Location` over words is a name, and not a position.
    """
    match = schema.match(column.header)
    field = match and schema.field(match.name)
    if match is None or field is None or match.rank == 0 or field.content not in _CELL_PATTERNS:
        return match
    if field.ranks:
        return match
    examples = [cell_text(cell) for cell in column.cells[:50] if cell != ""]
    if not examples or any(re.search(_CELL_PATTERNS[field.content], text) for text in examples):
        return match
    return Match(2000, "name") if field.content == "position" else None


def _with_unique_headers(columns: Sequence[Column]) -> list[Column]:
    seen: dict[str, int] = {}
    unique = []
    for column in columns:
        seen[column.header] = count = seen.get(column.header, 0) + 1
        unique.append(replace(column, header=f"{column.header} #{count}") if count > 1 else column)
    return unique
