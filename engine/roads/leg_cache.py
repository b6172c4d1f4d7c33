"""A cache of the latest leg tables for each set of roads, in memory and on disk."""

import json
import time
from collections import deque
from collections.abc import Callable, Iterator, Set
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from uuid import uuid4

import numpy as np

from engine.base.folders import UNREADABLE, atomic_writer, cache_folder
from engine.model.travel.source import Legs
from engine.roads.leg_table import LegAssembly, LegTable
from engine.roads.source import Roads

_EDITION = 2  # raised whenever the same roads would give other legs
_IN_MEMORY, _ON_DISK, _MOST_BYTES = 8, 60, 2 * 1024**3
_SERVER_DAYS = 30  # a server's map may have been updated since


def folder_of(cache_name: str) -> Path:
    """The cache folder of one set of roads, from its `Roads.cache_name`."""
    return cache_folder() / "roads" / f"{cache_name}-{_EDITION}"


def closest(roads: Roads, places: Set[str]) -> LegTable:
    """The cached table that knows the most of these places, or an empty one."""
    folder = folder_of(roads.cache_name)
    fresh = [table for table in list(_recent(folder)) if table.measured_at > _oldest(roads)]
    best = max([LegTable(), *fresh], key=lambda table: len(places & table.known))

    def knows_more(known: Set[str]) -> bool:
        return len(places & known) > len(places & best.known)

    for table in _on_disk(roads, knows_more) if not places <= best.known else ():
        best = table
    if best.known and best not in fresh:
        _recent(folder).append(best)
    return best


def contribute(roads: Roads, assembly: LegAssembly) -> None:
    """Gives the assembly every cached leg that it lacks. Days of one register share many."""
    recent = list(_recent(folder_of(roads.cache_name)))
    for table in recent:
        if table.measured_at > _oldest(roads) and assembly.lacks(table.places):
            assembly.take(table)
    for table in _on_disk(roads, assembly.lacks):
        assembly.take(table)


def remember(roads: Roads, table: LegTable) -> None:
    """Caches a table, and deletes the oldest files that are over the limits."""
    folder = folder_of(roads.cache_name)
    _recent(folder).append(table)
    about = json.dumps([table.places, table.faults, table.measured_at]).encode()
    with suppress(OSError):  # without a cache it is only slower
        with atomic_writer(folder / f"{uuid4().hex}.legs") as file:
            np.savez(file, about=np.frombuffer(about, np.uint8), **table.legs.arrays())
        size = 0
        for count, path in enumerate(_files(folder)):
            size += path.stat().st_size
            if count >= _ON_DISK or (count and size > _MOST_BYTES):
                path.unlink()


def _on_disk(roads: Roads, is_wanted: Callable[[Set[str]], bool]) -> Iterator[LegTable]:
    """The tables whose places are wanted. One that is read counts as the latest, so it stays."""
    for path in _files(folder_of(roads.cache_name)):
        with suppress(*UNREADABLE), np.load(path) as file:
            rows, faults, measured_at = json.loads(file["about"].tobytes())
            if measured_at > _oldest(roads) and is_wanted({*rows, *faults}):
                yield LegTable(
                    tuple(rows), Legs(file["km"], file.get("minutes")), faults, measured_at
                )
                path.touch()


def _oldest(roads: Roads) -> float:
    """The time before which legs are too old to use."""
    return time.time() - _SERVER_DAYS * 86_400 if roads.kind == "server" else 0


def _files(folder: Path) -> list[Path]:
    """The cached tables' files, the latest first."""
    with suppress(OSError):
        return sorted(folder.glob("*.legs"), key=lambda path: -path.stat().st_mtime)
    return []


@lru_cache(maxsize=4)
def _recent(folder: Path) -> deque[LegTable]:
    return deque(maxlen=_IN_MEMORY)
