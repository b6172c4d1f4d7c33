"""A cache of the latest leg tables for each set of roads, in memory and on disk."""

import json
import time
from collections import deque
from collections.abc import Set
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from uuid import uuid4

import numpy as np

from engine.base.folders import UNREADABLE, atomic_writer, cache_folder
from engine.model.travel.source import Legs
from engine.roads.leg_table import LegTable
from engine.roads.source import Roads

_EDITION = 1  # raised whenever the same roads would give other legs
_IN_MEMORY, _ON_DISK, _MOST_BYTES = 8, 60, 2 * 1024**3
_SERVER_DAYS = 30  # a server's map may have been updated since


def folder_of(cache_name: str) -> Path:
    """The cache folder of one set of roads, from its `Roads.cache_name`."""
    return cache_folder() / "roads" / f"{cache_name}-{_EDITION}"


def closest(roads: Roads, places: Set[str]) -> LegTable:
    """The cached table that knows the most of these places, or an empty one."""
    folder = folder_of(roads.cache_name)
    oldest = time.time() - _SERVER_DAYS * 86_400 if roads.kind == "server" else 0
    fresh = [table for table in list(_recent(folder)) if table.measured_at > oldest]
    best = max([LegTable(), *fresh], key=lambda table: len(places & table.known))
    for path in _files(folder) if not places <= best.known else ():
        with suppress(*UNREADABLE), np.load(path) as file:
            rows, faults, measured_at = json.loads(file["about"].tobytes())
            if measured_at > oldest and len(places & {*rows, *faults}) > len(places & best.known):
                legs = Legs(file["km"], file.get("minutes"))
                best = LegTable(tuple(rows), legs, faults, measured_at)
    if best.known and best not in fresh:
        _recent(folder).append(best)
    return best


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


def _files(folder: Path) -> list[Path]:
    """The cached tables' files, the latest first."""
    with suppress(OSError):
        return sorted(folder.glob("*.legs"), key=lambda path: -path.stat().st_mtime)
    return []


@lru_cache(maxsize=4)
def _recent(folder: Path) -> deque[LegTable]:
    return deque(maxlen=_IN_MEMORY)
