"""Opens `Roads` from a path, an address or an upload. A table is read at once, to fail early."""

import hashlib
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from engine.base import limits
from engine.base.errors import InputError, Place
from engine.base.file_access import failure_of
from engine.base.folders import road_file, write_atomically
from engine.roads.routers import table_of
from engine.roads.source import Roads, Unit, digest_of, is_address, server_at
from engine.tables.options import DecimalMark

_OPENING_BYTES = 400


def open_roads(
    location: str | Path,
    *,
    name: str = "",
    unit: Unit | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> Roads:
    """Opens a road table, a matrix, a map extract or an OSRM server's address.

    A file is recognised by its content. A map extract is only read when it is first needed.
    """
    if isinstance(location, str) and is_address(location):
        return server_at(location)
    path, name = Path(location).resolve(), name or Path(location).name
    try:
        status = path.stat()
        if status.st_size > limits.EXTRACT_MB * 1024**2:
            cause = f"The file is over the limit of {limits.EXTRACT_MB} MB. Cut out your region."
            raise InputError(cause, Place(name))
        digest, opening = _fingerprint(path, status.st_size, status.st_mtime_ns)
    except OSError as error:
        cause = f"The file cannot be opened: {failure_of(error, path)}"
        raise InputError(cause, Place(str(location))) from error
    if b"OSMHeader" in opening or b"<osm " in opening or name.lower().endswith(".pbf"):
        return Roads("extract", name, digest, str(path))
    return read_again(Roads("junctions", name, digest, str(path), unit, decimal, encoding))


def open_upload(name: str, content: bytes, *, decimal: DecimalMark | None = None) -> Roads:
    """Stores an uploaded file of roads in the data folder, and opens it."""
    return open_roads(keep_upload(name, content), name=name, decimal=decimal)


def keep_upload(name: str, content: bytes) -> Path:
    """Stores a file of roads in the data folder, where its digest finds it."""
    path = road_file(digest_of(content))
    try:
        if path.is_file() and path.read_bytes() == content:
            path.touch()  # a job may be reading it, and then Windows would not replace it
        else:
            write_atomically(path, content)
    except OSError as error:
        raise InputError(f"The file cannot be kept: {error.strerror}.", Place(name)) from error
    return path


def read_again(roads: Roads) -> Roads:
    """The roads with their kind and remarks read from the table, as after a change of unit."""
    table = table_of(roads)
    return replace(roads, kind=table.kind, remarks=tuple(map(str, table.notices)))


@lru_cache(maxsize=16)
def _fingerprint(path: Path, size: int, changed_ns: int) -> tuple[str, bytes]:
    with path.open("rb") as file:
        opening = file.read(_OPENING_BYTES)
        file.seek(0)
        return hashlib.file_digest(file, "sha256").hexdigest(), opening
