"""The samples that come with Cashroute, as `sample_data/samples.toml` lists them."""

import datetime as dt
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from engine.folders import SAMPLES
from engine.intake.draft import Draft
from engine.intake.fleet import read_fleet
from engine.intake.options import ReadOptions
from engine.intake.sites_file import SitesFile
from engine.intake.source import Source
from engine.travel import Rounding


@dataclass(frozen=True)
class Sample:
    title: str
    origin: str
    sites: str
    fleet: str
    day: dt.date | None = None
    rounding: Rounding | None = None
    history: str = ""

    @property
    def sites_path(self) -> Path:
        return SAMPLES / self.sites

    @property
    def fleet_path(self) -> Path:
        return SAMPLES / self.fleet

    @property
    def history_path(self) -> Path:
        return SAMPLES / self.history

    def open(self) -> Draft:
        fleet, _ = read_fleet(Source.from_path(self.fleet_path), ReadOptions())
        file = SitesFile(Source.from_path(self.sites_path))
        return Draft(
            file, self.title, self.origin, fleet=fleet, day=self.day, rounding=self.rounding
        )


@cache
def samples() -> tuple[Sample, ...]:
    """The first is the one that the dashboard opens with."""
    return (*(Sample(**entry) for entry in _listing()["sample"]), *thesis_samples())


def thesis_samples() -> list[Sample]:
    """The datasets that Fenerci prints, by her numbers."""
    entry = _listing()["thesis"]
    return [
        Sample(
            entry["title"].format(int(path.stem.rpartition("_")[2])),
            entry["origin"],
            path.relative_to(SAMPLES).as_posix(),
            entry["fleet"],
        )
        for path in sorted(SAMPLES.glob(entry["sites"]))
    ]


def _listing() -> dict[str, Any]:
    return tomllib.loads((SAMPLES / "samples.toml").read_text(encoding="utf-8"))
