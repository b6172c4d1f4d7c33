"""Which roads a problem travels on, and where their data is found again."""

import hashlib
import re
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, Self
from urllib.parse import urlsplit

from engine.base import settings
from engine.base.errors import InputError
from engine.base.folders import atomic_writer, road_file
from engine.base.translation import N_, _
from engine.base.wording import amount
from engine.tables.options import DecimalMark

RoadsKind = Literal["junctions", "matrix", "extract", "server"]
Unit = Literal["km", "m", "miles", "minutes", "seconds", "hours"]

_TITLES: dict[RoadsKind, str] = {
    "junctions": N_("Roads from the table {name}"),
    "matrix": N_("The matrix {name}"),
    "extract": N_("OpenStreetMap's roads, from {name}"),
    "server": N_("Roads from the OSRM server {name}"),
}


@dataclass(frozen=True)
class Roads:
    """A reference to a road table, a matrix, a map extract or a server, and how to read it.

    `digest` is the SHA-256 of the file's content or the server's address. `location` is that path
    or address. It is never stored, so that no saved or imported plan can point Cashroute at a file
    or a host. `unit` is that of a matrix which does not name its own. `time_factor` multiplies
    driving times, for traffic.
    """

    kind: RoadsKind
    name: str
    digest: str
    location: str = field(default="", compare=False)
    unit: Unit | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    time_factor: float = field(default=1.0, kw_only=True)
    remarks: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[0-9a-f]{64}", self.digest):
            raise InputError("The roads have no valid digest.")
        if not 0.1 <= self.time_factor <= 10:
            factor = amount(self.time_factor, 6)
            raise InputError(f"The traffic factor is {factor}; it must be {amount(0.1)} to 10.")

    @property
    def title(self) -> str:
        factor = amount(self.time_factor, 5)
        traffic = ", " + _("with driving times × {factor}", factor=factor)
        return _(_TITLES[self.kind], name=self.name) + (traffic if self.time_factor != 1 else "")

    @property
    def cache_name(self) -> str:
        """A key for the data and how it is read. The traffic factor is no part of it."""
        return digest_of(repr((self.digest, self.unit, self.decimal, self.encoding)).encode())[:32]

    def path(self) -> Path:
        """The file at its `location`, or else its copy in the data folder."""
        for path in (Path(self.location), road_file(self.digest)):
            if path.is_file():
                return path
        raise InputError(f'The roads "{self.name}" are not on this machine. Load them again.')

    def address(self) -> str:
        """The server's address: its `location` or the configured one, if the digest matches."""
        for address in (self.location, settings.roads() or ""):
            if digest_of(address.encode()) == self.digest:
                return address
        raise InputError(f"The OSRM server {self.name} is not the one that Cashroute is set to.")

    def unlocated(self) -> Self:
        """A copy without its `location`, for storing."""
        return replace(self, location="")

    def keep(self) -> None:
        """Copies the file into the data folder, for a saved plan to find."""
        is_at_hand = self.kind != "server" and Path(self.location).is_file()
        if is_at_hand and not road_file(self.digest).exists():
            with self.path().open("rb") as file, atomic_writer(road_file(self.digest)) as copy:
                shutil.copyfileobj(file, copy)


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def is_address(location: str) -> bool:
    return "://" in location


def server_at(address: str) -> Roads:
    """The roads of the OSRM server at this address, which is checked but not contacted."""
    try:
        parts = urlsplit(address)
        is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_valid = False
    if not is_valid or parts.query:
        raise InputError("An OSRM server's address looks like http://host:5000.")
    # The name is shown and saved, so it leaves out any password.
    return Roads("server", parts.netloc.rpartition("@")[2], digest_of(address.encode()), address)
