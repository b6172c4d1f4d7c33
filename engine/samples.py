"""The samples that come with Cashroute, as `sample_data/samples.toml` lists them."""

import datetime as dt
import tomllib
from dataclasses import dataclass
from functools import cache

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

    def open(self) -> Draft:
        fleet, _ = read_fleet(Source.from_path(SAMPLES / self.fleet), ReadOptions())
        file = SitesFile(Source.from_path(SAMPLES / self.sites))
        return Draft(
            file, self.title, self.origin, fleet=fleet, day=self.day, rounding=self.rounding
        )


@cache
def samples() -> tuple[Sample, ...]:
    """The first is the one that the dashboard opens with."""
    listing = tomllib.loads((SAMPLES / "samples.toml").read_text(encoding="utf-8"))
    return tuple(Sample(**entry) for entry in listing["sample"])
