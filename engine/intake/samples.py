"""The samples that come with Cashroute, as `sample_data/samples.toml` lists them."""

import datetime as dt
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from engine.base.folders import SAMPLES
from engine.intake.draft import Draft
from engine.intake.driven_routes import read_driven
from engine.intake.fleet import read_fleet
from engine.intake.sites_file import SitesFile
from engine.model.rules import Rules
from engine.model.travel import Rounding
from engine.roads.opening import open_roads
from engine.tables.options import ReadOptions
from engine.tables.source import Source


@dataclass(frozen=True)
class Sample:
    """A sample problem: its settings, and its files by their paths in `sample_data`."""

    title: str
    origin: str
    sites: str
    fleet: str
    day: dt.date | None = None
    rounding: Rounding | None = None
    history: str = ""
    roads: str = ""
    driven: str = ""
    rules: Rules | None = None
    currency: str | None = None
    load_unit: str | None = None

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
        driven = self.driven and read_driven(Source.from_path(SAMPLES / self.driven), ReadOptions())
        return Draft(
            file,
            self.title,
            self.origin,
            fleet=fleet,
            day=self.day,
            rules=self.rules,
            rounding=self.rounding,
            roads=open_roads(SAMPLES / self.roads) if self.roads else None,
            driven=driven or None,
            currency=self.currency,
            load_unit=self.load_unit,
        )


@dataclass(frozen=True)
class SampleOrders:
    """A day of the sample's orders, and the register that they are for."""

    title: str
    register: Path
    orders: Path


@cache
def sample_orders() -> tuple[SampleOrders, ...]:
    """The days of the sample's week of orders. Each file's name ends in its date."""
    entry = _listing()["orders"]
    return tuple(
        SampleOrders(
            entry["title"].format(dt.date.fromisoformat(path.stem[-10:])),
            SAMPLES / entry["register"],
            path,
        )
        for path in sorted(SAMPLES.glob(entry["files"]))
    )


@cache
def samples() -> tuple[Sample, ...]:
    """All the samples. The dashboard opens with the first."""
    single = (Sample(**entry) for entry in _listing()["sample"])
    return (*single, *gaziantep_samples(), *thesis_samples())


def gaziantep_samples() -> list[Sample]:
    """Each of Koç et al.'s demand sets, with reloading at branches and without."""
    entry = _listing()["gaziantep"]
    return [
        Sample(
            entry["title"].format(path.stem.upper(), words),
            entry["origin"],
            path.relative_to(SAMPLES).as_posix(),
            entry["fleet"],
            rules=Rules(reload=True, reload_at_branches=at_branches),
            load_unit=entry["load_unit"],
        )
        for path in sorted(SAMPLES.glob(entry["sites"]))
        for at_branches, words in ((True, "branch reloads"), (False, "depot only"))
    ]


def thesis_samples() -> list[Sample]:
    """The datasets printed in Fenerci's thesis, under her numbers."""
    entry = _listing()["thesis"]
    return [
        Sample(
            entry["title"].format(int(path.stem.rpartition("_")[2])),
            entry["origin"],
            path.relative_to(SAMPLES).as_posix(),
            entry["fleet"],
            load_unit=entry["load_unit"],
        )
        for path in sorted(SAMPLES.glob(entry["sites"]))
    ]


def _listing() -> dict[str, Any]:
    return tomllib.loads((SAMPLES / "samples.toml").read_text(encoding="utf-8"))
