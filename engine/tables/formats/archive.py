"""Guards on zipped files (.xlsx, .ods, .kmz, .zip), which can be small and still exhaust memory."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import number
from engine.tables.sheet import refuse_past_row_limit
from engine.tables.source import Source

ZIP = b"PK\x03\x04"

_MB = 1024**2
_HARMLESS_MB = 20
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)></(?:\w+:)?c>(?:<c [^>]*/>)*</(?:\w+:)?row>")
_CELL_ROW = re.compile(rb' r="[A-Z]{1,3}(\d{5,})"[^>/]*>')
_WIDE_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_ODS_REPEAT = re.compile(
    rb'number-rows-repeated="(\d{4,})"[^>]*>(?:(?!</table:table-row>).){0,2000}?office:value-type'
)


def check_archive(source: Source) -> None:
    """Refuses an archive that is damaged, unpacks to too much or holds too large a sheet."""
    with _opened(source) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()), source)
        for member in archive.infolist():
            # Reading to the end also proves the stated size, through the checksum.
            with archive.open(member) as content:
                _check_extent(iter(lambda: content.read(_MB), b""), source)


def check_nested(source: Source, names: Sequence[str]) -> None:
    """Holds these members, with any workbooks among them unpacked too, to one file's limits."""
    with _opened(source) as archive:
        _check_member_size(sum(archive.getinfo(name).file_size for name in names), source)
        unpacked = 0
        for name in names:
            if (content := archive.read(name)).startswith(ZIP):
                with _opened(Source(f"{source.name}, {name}", content)) as inner:
                    unpacked += sum(member.file_size for member in inner.infolist())
        _check_size(unpacked, source)


def member_names(source: Source) -> list[str]:
    with _opened(source) as archive:
        return list(dict.fromkeys(archive.namelist()))


def read_member(source: Source, name: str) -> bytes:
    """A member's content, which may be no larger than a file that comes unzipped."""
    with _opened(source) as archive:
        _check_member_size(archive.getinfo(name).file_size, source)
        return archive.read(name)


def member_ending(source: Source, suffix: str) -> Source | None:
    """The archive's first file whose name ends in `suffix`, or None."""
    with _opened(source) as archive:
        names = [name for name in archive.namelist() if name.lower().endswith(suffix)]
        return Source(source.name, archive.read(names[0])) if names else None


def _check_size(unpacked: int, source: Source) -> None:
    if unpacked > limits.UNPACKED_MB * _MB:
        cause = f"The file unpacks to more than the limit of {limits.UNPACKED_MB} MB."
        raise InputError(cause, source.place)
    if unpacked > max(_HARMLESS_MB * _MB, limits.UNPACKED_RATIO * len(source.content)):
        cause = f"The file unpacks to over the limit of {limits.UNPACKED_RATIO} times its size."
        raise InputError(cause, source.place)


def _check_member_size(size: int, source: Source) -> None:
    if size > limits.FILE_MB * _MB:
        cause = f"The archive's tables are over the limit of {limits.FILE_MB} MB."
        raise InputError(cause, source.place)


def _check_extent(blocks: Iterator[bytes], source: Source) -> None:
    """Refuses a sheet that has too many rows or spans too many cells.

    A sheet is held as a full grid, so one far-off cell costs as much as a full sheet.
    """
    rows, last_row, last_column, tail = 0, 10_000, 26, b""
    for block in blocks:
        rows += len(_FILLED_ROW.findall(block)) + block.count(b"</table:table-row>")
        rows += sum(map(int, _ODS_REPEAT.findall(block)))
        refuse_past_row_limit(rows, source.place, source.most_rows)
        joined, tail = tail + block, block[-200:]
        last_row = max([last_row, *map(int, set(_CELL_ROW.findall(joined)))])
        last_column = max([last_column, *map(_column_number, set(_WIDE_CELL.findall(joined)))])
        if last_row * last_column > limits.SHEET_CELLS:
            raise InputError(
                f"A sheet spans more than the limit of {number(limits.SHEET_CELLS)} cells. "
                "Delete the cells that lie far outside the table.",
                source.place,
            )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


@contextmanager
def _opened(source: Source) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            yield archive
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        RuntimeError,
        OSError,
        ValueError,
        OverflowError,
    ) as error:
        cause = "The file is damaged or locked with a password. Save it again and retry."
        raise InputError(cause, source.place) from error
