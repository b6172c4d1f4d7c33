"""A problem's distances as they are stored."""

import base64
import io
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from engine.base import limits
from engine.base.errors import InputError
from engine.base.folders import UNREADABLE, road_file, write_atomically
from engine.model.evaluator.evaluation import Evaluation
from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.travel import GreatCircle, Planar, Rounding, Travel, TravelMatrix
from engine.model.travel.source import Legs, Trace
from engine.roads.road_travel import RoadTravel
from engine.roads.source import Roads, digest_of

_MOST_SITES_PACKED = 1200  # the legs of more would take a file past the limit of an upload


@dataclass(frozen=True)
class TravelRecord:
    """A stored travel source: straight lines, a matrix `km` in the order of the sites, or `roads`.

    The legs that were measured on roads are stored too, so that a plan opens as it was even if the
    roads have changed or gone. They are in the data folder under `legs_digest`, or `legs_packed`
    in an exported file, which also has the `traces` of its routes.
    """

    surface: Literal["globe", "plane"]
    detour_factor: float = 1.0
    rounding: Rounding = "none"
    km: list[list[float]] | None = None
    minutes: list[list[float]] | None = None
    roads: Roads | None = None
    legs_digest: str = ""
    legs_packed: str = ""
    traces: tuple[tuple[str, str, Trace], ...] = ()

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """The record of the problem's travel source, without any legs measured on roads."""
        travel = problem.travel
        record = cls("globe" if travel.is_geographic else "plane")
        match travel:
            case GreatCircle():
                return replace(record, detour_factor=travel.detour_factor, rounding=travel.rounding)
            case Planar():
                return replace(record, rounding=travel.rounding)
            case RoadTravel():
                return replace(record, roads=travel.roads.unlocated())
        legs = travel.matrix(problem.sites)
        return replace(record, **{name: values.tolist() for name, values in legs.arrays().items()})

    @classmethod
    def for_database(cls, problem: Problem) -> Self:
        """The record for the database. Writes any roads and measured legs to the data folder."""
        if not isinstance(travel := problem.travel, RoadTravel):
            return cls.of(problem)
        content = _as_bytes(travel, problem.sites, is_packed=False)
        digest = digest_of(content)
        store_roads(travel.roads, {digest: content})
        return replace(cls.of(problem), legs_digest=digest)

    @classmethod
    def exported(cls, evaluation: Evaluation) -> Self:
        """The record for an exported file, with the routes' traces and, if they fit, the legs."""
        problem = evaluation.problem
        if not isinstance(travel := problem.travel, RoadTravel):
            return cls.of(problem)
        legs = [leg for journey in evaluation.journeys for leg in journey.legs]
        traced = zip(legs, travel.traces(legs), strict=True)
        traces = tuple((a.id, b.id, trace) for (a, b), trace in traced if not trace.failure)
        is_small = len(problem.sites) <= _MOST_SITES_PACKED
        content = _as_bytes(travel, problem.sites, is_packed=True) if is_small else b""
        return replace(
            cls.of(problem), legs_packed=base64.b64encode(content).decode(), traces=traces
        )

    def travel(self, sites: Sequence[Site]) -> Travel:
        """Rebuilds the travel source. `sites` must be in the order in which they were stored."""
        is_geographic = self.surface == "globe"
        if self.roads:
            return RoadTravel(
                self.roads.unlocated(),
                sites,
                is_geographic=is_geographic,
                stored=self._legs(len(sites)),
                stored_traces={(origin, end): trace for origin, end, trace in self.traces},
            )
        if self.km is not None:
            ids = [site.id for site in sites]
            return TravelMatrix(ids, self.km, self.minutes, is_geographic=is_geographic)
        if is_geographic:
            return GreatCircle(detour_factor=self.detour_factor, rounding=self.rounding)
        return Planar(rounding=self.rounding)

    def _legs(self, size: int) -> Legs | None:
        """The stored legs between `size` sites, or None if they have to be measured again."""
        if self.legs_packed:
            with suppress(*UNREADABLE):
                return _from_bytes(base64.b64decode(self.legs_packed), size)
            raise InputError("Its measured legs cannot be read.")
        with suppress(*UNREADABLE):
            if self.legs_digest.isalnum():
                return _from_bytes(road_file(self.legs_digest).read_bytes(), size)
        return None


def store_roads(roads: Roads, contents: dict[str, bytes] | None = None) -> None:
    """Stores the roads, and `contents` by digest, in the data folder, or raises `InputError`."""
    try:
        roads.keep()
        for digest, content in (contents or {}).items():
            if not road_file(digest).exists():
                write_atomically(road_file(digest), content)
            road_file(digest).touch()  # so that it is not swept away before it is referred to
    except OSError as error:
        raise InputError(f"Its roads cannot be kept: {error.strerror}.") from error


def _as_bytes(travel: RoadTravel, sites: Sequence[Site], *, is_packed: bool) -> bytes:
    every, content = np.arange(len(sites)), io.BytesIO()
    legs = travel.as_measured(sites, every[:, np.newaxis], every)
    (np.savez_compressed if is_packed else np.savez)(content, **legs.arrays())
    return content.getvalue()


def _from_bytes(content: bytes, size: int) -> Legs:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if any(member.file_size > 8 * size**2 + 1024 for member in archive.infolist()):
            raise ValueError("larger than the sites need")
    with np.load(io.BytesIO(content)) as file:
        legs = Legs(**{name: values.astype(float) for name, values in file.items()})
    for values in legs.arrays().values():
        if (
            values.shape != (size, size)
            or not ((values >= 0) & (values < limits.LARGEST_NUMBER)).all()
        ):
            raise ValueError("not the legs of these sites")
    return legs
