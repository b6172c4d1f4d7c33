"""Reads a PDF's pages as the pieces of text that are drawn on them."""

import io
from typing import NamedTuple

from pypdf import PdfReader


class Piece(NamedTuple):
    text: str
    x: float
    is_bold: bool


class Page(NamedTuple):
    pieces: list[Piece]

    @property
    def title(self):
        return self.pieces[0].text

    @property
    def text(self):
        return " ".join(piece.text for piece in self.pieces)


def reader(content):
    return PdfReader(io.BytesIO(content))


def pages(content):
    return [_page(page) for page in reader(content).pages]


def text_of(content, title=None):
    """The text of all pages, or of those under this title."""
    return " ".join(page.text for page in pages(content) if title in (None, page.title))


def _page(page):
    pieces = []

    def visit(text, page_matrix, text_matrix, font, size):
        if text.strip():
            is_bold = "Bold" in (font or {}).get("/BaseFont", "")
            pieces.append(Piece(" ".join(text.split()), page_matrix[4] + text_matrix[4], is_bold))

    page.extract_text(visitor_text=visit)
    return Page(pieces)
