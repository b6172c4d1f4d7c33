"""Finds which cells of a matrix are its ids, and matches ids that differ in letter case."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from engine.tables.matrix import BARRED, LabelledMatrix, find_matrix
from engine.tables.notices import Notice
from engine.tables.records import TOTALS
from engine.tables.schema import fold
from engine.tables.sheet import Cell, Sheet, cell_text, plain_label

_MOST_LABEL_COLUMNS = 4
_DOTTED_AND_DOTLESS_I = str.maketrans("İı", "ii")


class SquareMatrix(NamedTuple):
    """A matrix between ids. `aliases` maps a second column's labels, such as codes, to the ids."""

    matrix: LabelledMatrix
    aliases: Mapping[str, str]


def caseless(label: str) -> str:
    """A label in one letter case, in which `İ`, `I`, `ı` and `i` are alike."""
    return label.translate(_DOTTED_AND_DOTLESS_I).casefold()


def by_caseless(labels: Iterable[str]) -> dict[str, str]:
    """Each label by its caseless form, but for those that only their case tells apart."""
    forms = {label: caseless(label) for label in labels}
    counts = Counter(forms.values())
    return {form: label for label, form in forms.items() if counts[form] == 1}


def spelt_as(labels: Sequence[str], known: Iterable[str]) -> list[str]:
    """The labels, spelt as the known ones from which they differ only in letter case."""
    own, spellings = by_caseless(labels), by_caseless(known)
    forms = map(caseless, labels)
    return [spellings.get(f, x) if f in own else x for x, f in zip(labels, forms, strict=True)]


def find_square_matrix(sheet: Sheet) -> SquareMatrix | None:
    """The matrix between ids on a sheet, or None.

    The ids run along the top. They are also in one of the first columns, unless the matrix has as
    many rows as ids and an empty diagonal.
    """
    if (found := find_matrix(sheet)) is None:
        return None
    header = [plain_label(found.corner), *found.column_labels]
    rows = [[label, *cells] for label, cells in zip(found.row_labels, found.cells, strict=True)]
    if _has_ids_on_top_only(header, rows):
        caption = found.caption.removesuffix(found.corner)
        matrix = replace(found, corner="", caption=caption, cells=rows)
        return SquareMatrix(replace(matrix, row_labels=header, column_labels=header), {})
    sides = [_labels(rows, index) for index in range(min(_MOST_LABEL_COLUMNS, len(header) - 1))]
    for side, labels in enumerate(sides):
        first, ids = side + 1, set(map(caseless, labels))
        while first < len(sides) and caseless(header[first]) not in ids and _is_text(sides[first]):
            first += 1
        matrix = replace(
            found,
            caption=" ".join([found.caption, *header[1:first]]),
            row_labels=labels,
            column_labels=spelt_as(header[first:], labels),
            cells=[row[first:] for row in rows],
        )
        if matrix.is_square:
            return SquareMatrix(matrix, _aliases(labels, sides[:side] + sides[side + 1 : first]))
    return None


def without_totals(matrix: LabelledMatrix, notices: list[Notice]) -> LabelledMatrix:
    """The matrix without a last row or column of totals, which would hide an empty half.

    A site may be called Total too: it is on both sides, with no distance to itself.
    """

    def is_total(label: str) -> bool:
        if fold(label) not in TOTALS:
            return False
        if label not in matrix.row_labels or label not in matrix.column_labels:
            return True
        row = matrix.cells[matrix.row_labels.index(label)]
        return not _is_no_distance(_labels([row], matrix.column_labels.index(label))[0])

    has_row, has_column = is_total(matrix.row_labels[-1]), is_total(matrix.column_labels[-1])
    if not (has_row or has_column):
        return matrix
    notices.append(Notice("Its totals were left out.", matrix.sheet.place))
    rows = slice(-1 if has_row else None)
    columns = slice(len(matrix.column_labels) - 1 if has_column else None)
    return replace(
        matrix,
        row_labels=matrix.row_labels[rows],
        column_labels=matrix.column_labels[columns],
        cells=[cells[columns] for cells in matrix.cells[rows]],
        row_numbers=matrix.row_numbers[rows],
    )


def _is_no_distance(text: str) -> bool:
    return text.lower() in BARRED or not text.strip("0.,")


def _labels(rows: Sequence[Sequence[Cell]], index: int) -> list[str]:
    return [plain_label(cell_text(row[index])) if index < len(row) else "" for row in rows]


def _is_text(labels: Sequence[str]) -> bool:
    """Whether most cells are names, so that one mistyped distance does not hide its column."""
    names = [x for x in labels if x.lower() not in BARRED and any(map(str.isalpha, x))]
    return len(names) > len(labels) / 2


def _has_ids_on_top_only(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> bool:
    if len(rows) != len(header) or not header[0] or _is_text(_labels(rows, 0)):
        return False
    diagonal = (_labels([row], index)[0] for index, row in enumerate(rows))
    return all(map(_is_no_distance, diagonal))


def _aliases(ids: Sequence[str], columns: Sequence[Sequence[str]]) -> dict[str, str]:
    """Row numbers are left out: a site called 2 need not be the second row."""
    counts = [[str(n) for n in range(start, start + len(ids))] for start in (0, 1)]
    usable = [c for c in columns if c not in counts and len(set(c)) == len(ids) and all(c)]
    return {alias: own for column in usable for alias, own in zip(column, ids, strict=True)}
