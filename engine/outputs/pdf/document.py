"""Lays out sections on A4 pages. Each section has its own header, and counts its own pages."""

import io
import threading
from collections.abc import Sequence
from dataclasses import dataclass

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    NextPageTemplate,
    PageBreak,
    PageTemplate,
)
from reportlab.platypus.flowables import CallerMacro

from engine.base import translation
from engine.base.translation import _
from engine.outputs.pdf.blocks import MARGIN, NORMAL, WIDTH
from engine.outputs.pdf.fonts import BOLD, REGULAR, UNPRINTABLE, printable, width_of

_TOP, _RIGHT = A4[1] - MARGIN, MARGIN + WIDTH
_HEADER_HEIGHT, _FOOTER_HEIGHT = 12.5 * mm, 4 * mm
_DATE_WIDTH, _SMALLEST_TITLE, _FOOTER_SIZE = 70 * mm, 9, 6.5
_ONE_AT_A_TIME = threading.Lock()  # ReportLab shares its fonts' state between threads
rl_config.useA85 = 0  # streams in plain ASCII are larger, and slow to write


@dataclass(frozen=True)
class Section:
    """Pages that are handed to one reader.

    With no `date`, the header has a box to write it in. The `legend` is at the foot of each page.
    """

    title: str
    subtitle: str
    date: str
    blocks: Sequence[Flowable]
    legend: Sequence[str] = ()


def pdf_of(sections: Sequence[Section], title: str, footer: str) -> bytes:
    """A PDF in which each section starts a page, and has a bookmark."""
    content = io.BytesIO()
    templates = [_Pages(str(n), section, footer) for n, section in enumerate(sections)]
    document = BaseDocTemplate(
        content,
        pagesize=A4,
        pageTemplates=[*templates],
        title=printable(title),
        author="",
        subject="",
        creator="Cashroute",
        lang=translation.language().replace("_", "-"),
        initialFontName=REGULAR,
    )
    story: list[Flowable] = []
    for pages in templates:
        story += [NextPageTemplate(pages.id), PageBreak()] if story else []
        story += [*pages.section.blocks, CallerMacro(pages.write_page_numbers)]
    with _ONE_AT_A_TIME:
        document.build(story)
    return content.getvalue()


class _Pages(PageTemplate):
    """Draws the header and the footer on each page of a section."""

    id: str

    def __init__(self, key: str, section: Section, footer: str) -> None:
        height = A4[1] - 2 * MARGIN - _HEADER_HEIGHT - _FOOTER_HEIGHT
        super().__init__(key, [Frame(MARGIN, MARGIN + _FOOTER_HEIGHT, WIDTH, height, 0, 0, 0, 0)])
        self.section, self._footer, self._count = section, footer, 0

    def beforeDrawPage(self, canv: Canvas, doc: BaseDocTemplate) -> None:  # noqa: N802
        section, room = self.section, WIDTH - _DATE_WIDTH - 4 * mm
        self._count += 1
        if self._count == 1:
            canv.bookmarkPage(self.id)
            canv.addOutlineEntry(printable(section.title), self.id)
        size = max(_SMALLEST_TITLE, min(16, room / (width_of(section.title, BOLD, 1) or 1)))
        _write(canv, section.title, (MARGIN, _TOP - 14), BOLD, size, room)
        _write(canv, section.subtitle, (MARGIN, _TOP - 26), REGULAR, NORMAL, WIDTH - 32 * mm)
        canv.setFont(BOLD, min(10, _DATE_WIDTH / (width_of(section.date, BOLD, 1) or 1)))
        if section.date:
            canv.drawRightString(_RIGHT, _TOP - 14, printable(section.date))
        else:
            canv.drawRightString(_RIGHT - 42 * mm, _TOP - 11, printable(_("Date")))
            canv.rect(_RIGHT - 40 * mm, _TOP - 17, 40 * mm, 19)
        canv.line(MARGIN, _TOP - 30, _RIGHT, _TOP - 30)
        # The number of pages is not known yet, so this refers to a form that is written later.
        canv.doForm(f"page_{self.id}_{self._count}")

    def afterDrawPage(self, canv: Canvas, doc: BaseDocTemplate) -> None:  # noqa: N802
        legend = list(self.section.legend)
        headers = printable(self.section.title + self.section.subtitle + self.section.date)
        if vars(canv).pop(UNPRINTABLE, False) or UNPRINTABLE in headers:
            legend.append(_("{mark} stands for a letter that cannot be printed.", mark=UNPRINTABLE))
        _write(canv, " ".join(legend), (MARGIN, MARGIN + 3), REGULAR, _FOOTER_SIZE, WIDTH)
        _write(canv, self._footer, (MARGIN, MARGIN - 6), REGULAR, _FOOTER_SIZE, WIDTH)

    def write_page_numbers(self, last: CallerMacro, *_size: float) -> None:
        canvas = last.canv
        for page in range(1, self._count + 1):
            canvas.beginForm(f"page_{self.id}_{page}")
            canvas.setFont(BOLD, NORMAL)
            words = _("Page {page} of {pages}", page=page, pages=self._count)
            canvas.drawRightString(_RIGHT, _TOP - 26, printable(words))
            canvas.endForm()


def _write(
    canvas: Canvas, words: str, at: tuple[float, float], font: str, size: float, room: float
) -> None:
    """Writes one line, which ends in `…` if it has to be cut short."""
    words = printable(words)[: int(room)]
    while width_of(words, font, size) > room + 0.01:
        words = words[:-2] + "…"
    canvas.setFont(font, size)
    canvas.drawString(*at, words)
