"""How fast a planner's export is read, beside pandas; and how fast a huge one is refused.

python -m benchmarks.reading
"""

import io
import random
import time
import zipfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import median

import pandas as pd
import xlsxwriter

from benchmarks.machine import describe_machine
from engine.base.errors import InputError
from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.tables.source import Source

HEADER = ("Kod", "ATM Adı", "Enlem", "Boylam", "Tutar", "Çalışma Saatleri", "Tarih")
REPEATS = 5
MB = 1024**2


def synthetic_rows(count: int) -> Iterator[tuple[str, ...]]:
    """As a Turkish Excel saves them: decimal commas, lira signs and day-first dates."""
    rng = random.Random(0)
    yield HEADER
    for number in range(count):
        yield (
            f"{number:06d}",
            f"Şişli Çarşı {number}",
            f"{rng.uniform(41.0, 41.1):.6f}".replace(".", ","),
            f"{rng.uniform(28.7, 29.0):.6f}".replace(".", ","),
            f"{rng.randrange(100_000, 3_000_000, 50):,} TL".replace(",", "."),
            f"{rng.randint(7, 10):02d}:00-{rng.randint(16, 20)}:30",
            f"{rng.randint(1, 28):02d}.03.2026",
        )


def as_csv(count: int) -> bytes:
    return "\r\n".join(map(";".join, synthetic_rows(count))).encode("cp1254")


def as_xlsx(count: int) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(synthetic_rows(count)):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def swelling_workbook() -> bytes:
    content = io.BytesIO()
    archive = zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
        sheet.writelines([b" " * MB] * 600)
    return content.getvalue()


def read(content: bytes) -> int:
    return len(Draft(SitesFile(Source("export", content))).sites)


def refusal(content: bytes) -> str:
    try:
        return f"NOT REFUSED: {read(content)} sites"
    except InputError as error:
        return error.cause


def medians_s(works: Sequence[Callable[[], object]]) -> list[float]:
    """They take turns, so that a slow spell of the machine falls on all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(REPEATS):
        for work, own in zip(works, times, strict=True):
            began = time.perf_counter()
            work()
            own.append(time.perf_counter() - began)
    return [median(own) for own in times]


def main() -> None:
    print(describe_machine())
    peers: dict[Callable[[int], bytes], Callable[[bytes], object]] = {
        as_csv: lambda data: pd.read_csv(io.BytesIO(data), sep=";", decimal=",", encoding="cp1254"),
        as_xlsx: lambda data: pd.read_excel(io.BytesIO(data), engine="calamine"),
    }
    for save, peer in peers.items():
        files = {count: save(count) for count in (5_000, 50_000)}
        assert all(read(content) == count for count, content in files.items())
        works = [partial(reader, content) for content in files.values() for reader in (read, peer)]
        seconds = iter(medians_s(works))
        for count, ours, theirs in zip(files, seconds, seconds, strict=True):
            print(f"{save.__name__:8} {count:7,} rows  {ours:6.3f} s   pandas {theirs:6.3f} s")

    too_large = {
        "51 MB of text": b"41,29\n" * (51 * MB // 6),
        "250,000 rows of CSV": as_csv(250_000),
        "250,000 rows of Excel": as_xlsx(250_000),
        "a workbook that unpacks to 600 MB": swelling_workbook(),
    }
    for name, content in too_large.items():
        print(f"{name}: {medians_s([partial(refusal, content)])[0]:.2f} s. {refusal(content)}")


if __name__ == "__main__":
    main()
