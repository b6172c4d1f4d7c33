"""Text, tables and boxes for a page, in black and white. Sizes are in points.

Every text is escaped here, so that nothing in it is read as markup.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple
from xml.sax.saxutils import escape

from reportlab.lib.colors import Color, black, white
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Paragraph, Spacer, Table

from engine.outputs.pdf.fonts import BOLD, REGULAR, UNPRINTABLE, printable, width_of

MARGIN = 10 * mm
WIDTH = A4[0] - 2 * MARGIN
SMALL, NORMAL, LARGE = 7.25, 8.5, 10.5
PADDING = 2.5
RULE, SHADE = Color(0.45, 0.45, 0.45), Color(0.9, 0.9, 0.9)

Align = Literal["left", "center", "right"]
TableCell = Sequence[Flowable]

_ALIGNMENTS: dict[Align, Literal[0, 1, 2]] = {"left": 0, "center": 1, "right": 2}


class TableColumn(NamedTuple):
    """A table's column. Those with no `width` share what the others leave."""

    title: str
    width: float | None = None
    align: Align = "left"


class TableRow(NamedTuple):
    """A table's row, with a cell for each column."""

    cells: Sequence[TableCell]
    is_shaded: bool = False


class _Text(Paragraph):
    def draw(self) -> None:
        super().draw()
        if UNPRINTABLE in self.getPlainText():
            vars(self.canv)[UNPRINTABLE] = True  # for the page's footer, which explains the mark


def text(
    words: str, size: float = NORMAL, *, bold: bool = False, align: Align = "left"
) -> Flowable:
    """A paragraph. It wraps, within a word if it has to."""
    return _Text(escape(printable(words)), _style(size, bold, align))


def mixed(parts: Iterable[tuple[str, str]], size: float = NORMAL) -> Flowable:
    """One paragraph of several parts, each of which has a start in bold and a plain rest."""
    escaped = ([escape(printable(words)) for words in part] for part in parts)
    markup = " ".join(f'<font name="{BOLD}">{start}</font> {rest}' for start, rest in escaped)
    return _Text(markup, _style(size, False, "left"))


def heading(words: str) -> Flowable:
    """A title that stays with what follows it."""
    style = _style(LARGE, True, "left").clone("", spaceBefore=9, spaceAfter=3, keepWithNext=True)
    return _Text(escape(printable(words)), style)


def room_to_write() -> TableCell:
    """An empty cell that makes its row tall enough for handwriting."""
    return [Spacer(0, 6.5 * mm)]


def width_for(texts: Sequence[str], size: float, *, bold: bool = False) -> float:
    """The width of a column that holds each of the texts on one line."""
    widths = (width_of(words, BOLD if bold else REGULAR, size) for words in texts)
    return max(widths, default=0) + 2 * PADDING + 1


def table(
    columns: Sequence[TableColumn], rows: Sequence[TableRow], width: float = WIDTH
) -> Flowable:
    """A ruled table. Its header, if its columns have titles, is repeated on each page."""
    has_header = any(column.title for column in columns)
    if has_header:
        titles = [[text(column.title, SMALL, bold=True, align=column.align)] for column in columns]
        rows = [TableRow(titles), *rows]
    style: list[tuple[Any, ...]] = [
        *_padded(PADDING, 1.5),
        ("GRID", (0, 0), (-1, -1), 0.4, RULE),
        *[("LINEBELOW", (0, 0), (-1, 0), 1, black)] * has_header,
        *(("BACKGROUND", (0, n), (-1, n), SHADE) for n, row in enumerate(rows) if row.is_shaded),
    ]
    return Table(
        [[list(cell) or "" for cell in row.cells] for row in rows],
        _widths([column.width for column in columns], width),
        style=style,
        repeatRows=int(has_header),
        splitInRow=1,  # only where the page has no room for one whole row
        spaceAfter=6,
    )


def side_by_side(left: TableCell, right: Flowable, right_width: float) -> Flowable:
    style = [*_padded(0, 0), ("RIGHTPADDING", (0, 0), (0, 0), 8)]
    widths = _widths([None, right_width], WIDTH)
    return Table([[list(left), right]], widths, style=style, splitInRow=1, spaceAfter=6)


def warning(title: str, lines: Sequence[TableCell]) -> Flowable:
    """A heavy box under a black bar, which stands out without colour."""
    style = [
        *_padded(4, 1.5),
        ("BOX", (0, 0), (-1, -1), 1.5, black),
        ("BACKGROUND", (0, 0), (0, 0), black),
    ]
    bar = _Text(escape(printable(title)), _style(NORMAL, True, "left").clone("", textColor=white))
    rows: list[list[Any]] = [[bar], *([list(line)] for line in lines)]
    return Table(rows, [WIDTH], style=style, repeatRows=1, splitInRow=1, spaceAfter=6)


def boxes_to_fill(labels: Sequence[str]) -> Flowable:
    """A row of boxes to write or sign in, each with its label in the corner."""
    cells = [[text(label, SMALL), Spacer(0, 8 * mm)] for label in labels]
    return table([TableColumn("")] * len(labels), [TableRow(cells)])


@cache
def _style(size: float, bold: bool, align: Align) -> ParagraphStyle:
    font, alignment = BOLD if bold else REGULAR, _ALIGNMENTS[align]
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=size * 1.15, alignment=alignment
    )


def _padded(across: float, down: float) -> list[tuple[Any, ...]]:
    sides = {"LEFT": across, "RIGHT": across, "TOP": down, "BOTTOM": down + 0.5 if down else 0}
    commands = [("VALIGN", "TOP"), ("FONTNAME", REGULAR), ("LEADING", 1)]
    commands += [(f"{side}PADDING", size) for side, size in sides.items()]
    return [(name, (0, 0), (-1, -1), value) for name, value in commands]


def _widths(given: Sequence[float | None], total: float) -> list[float]:
    share = (total - sum(filter(None, given))) / max(1, given.count(None))
    return [width or share for width in given]
