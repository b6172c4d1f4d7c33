"""Ranks the places in a plan's routes at which a stop could be inserted.

The figures are estimates for all places at once. They decide only which places get a trial.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.base.array_types import Floats
from engine.model.daily_times import closing_for, windows_for
from engine.model.evaluator.journey import Journey
from engine.model.locks import departures, locked_visit_count
from engine.model.problem import Problem
from engine.model.site import Site
from engine.model.travel.source import Legs

_STOPS_PER_BLOCK = 64  # whose distances are looked up together
_MOST_HOPELESS = 10  # gaps that are sure to fail, and are tried only to find a remedy


class Gap(NamedTuple):
    """The place in a route just before its visit at `position`."""

    journey: Journey
    position: int


class Ranking(NamedTuple):
    """Indices into `Gaps.all`, the likeliest first: for the whole stop, a part, or a trip."""

    for_visit: Sequence[int] = ()
    for_part: Sequence[int] = ()
    for_trip: Sequence[int] = ()


class Gaps:
    """The gaps of these journeys, but for those that are driven already or lie within a pair."""

    def __init__(
        self, problem: Problem, journeys: Sequence[Journey], stops: Sequence[Site]
    ) -> None:
        self._problem, self._stops = problem, stops
        self._places = {stop.id: place for place, stop in enumerate(stops)}
        self._block: tuple[int, Legs, Legs] | None = None
        self.all = [Gap(j, index) for j in journeys for index in _open_positions(problem, j)]
        ends = [gap.journey.halts[gap.position - 1 : gap.position + 1] for gap in self.all]
        self._ends = [halt.site for pair in ends for halt in pair]
        self._left_min = np.array([before.departure_min for before, _ in ends])
        self._due_min = np.array([after.start_min for _, after in ends])
        self._km = np.array([after.leg_km for _, after in ends])
        self._has_onward_leg = np.array([index < len(j.reached) for j, index in self.all])
        self._is_between_trips = np.array(
            [a.purpose != "stop" or b.purpose != "stop" for a, b in ends]
        )

        slacks = {journey.vehicle: _slacks_min(problem, journey) for journey in journeys}
        rooms = {journey.vehicle: _rooms(problem, journey) for journey in journeys}
        locked = {j.vehicle: locked_visit_count(problem.locks, j.vehicle) for j in journeys}
        spare_km = {j.vehicle: j.vehicle_type.max_km - j.distance_km for j in journeys}
        types = {vehicle.name: number for number, vehicle in enumerate(problem.fleet)}
        self._slack_min = np.array([slacks[j.vehicle][index] for j, index in self.all])
        self._room = np.array([rooms[j.vehicle][index - 1] for j, index in self.all])
        self._is_locked = np.array([index < locked[j.vehicle] for j, index in self.all])
        self._spare_km = np.array([spare_km[j.vehicle] for j, _ in self.all])
        self._vehicles = np.array([j.vehicle for j, _ in self.all])
        self._types = np.array([types[j.vehicle_type.name] for j, _ in self.all])

    def room_for(self, stop: Site) -> Floats:
        """For each gap, the share of the stop's loads that the vehicle has room for."""
        names = self._problem.dimensions
        loads = np.array([*map(stop.demand_in, names), *map(stop.pickup_in, names)])
        shares = self._room.reshape(-1, len(loads))[:, loads > 0] / loads[loads > 0]
        return np.asarray(shares.min(axis=1, initial=math.inf))

    def ranked(self, stop: Site, pinned_to: str | None) -> Ranking:
        if not self.all:
            return Ranking()
        there, onward = self._legs(stop)
        fleet, travel = self._problem.fleet, self._problem.travel
        windows = [windows_for(stop, vehicle) for vehicle in fleet]
        opens, closes = np.array([(turns[0][0], turns[-1][1]) for turns in windows])[self._types].T
        pace = np.array([travel.minutes_per_km(each.speed_kmh) for each in fleet])[self._types]
        there_min, onward_min = (
            legs.km * pace if legs.minutes is None else legs.minutes for legs in (there, onward)
        )
        start_min = np.maximum(self._left_min + there_min, opens)
        delay_min = start_min + stop.service_min + onward_min - self._due_min
        late_min = np.maximum(0, np.maximum(start_min - closes, delay_min - self._slack_min))
        detour_km = there.km + onward.km - self._km
        obstacles = np.sum(
            [
                detour_km > self._spare_km,
                self._is_locked,
                np.array([bool(vehicle.lacks_for(stop)) for vehicle in fleet])[self._types],
                (self._vehicles != pinned_to) & (pinned_to is not None),
            ],
            axis=0,
        )
        loss = late_min + detour_km * pace
        for_part = np.lexsort((loss, obstacles + (late_min > 0)))
        obstacles += self.room_for(stop) < 1
        for_visit = np.lexsort((loss, obstacles + (late_min > 0)))
        is_hopeless = obstacles[for_visit] > 0
        return Ranking(
            for_visit[~is_hopeless | (is_hopeless.cumsum() <= _MOST_HOPELESS)].tolist(),
            for_part.tolist(),
            for_part[self._is_between_trips[for_part]].tolist(),
        )

    def _legs(self, stop: Site) -> tuple[Legs, Legs]:
        """The legs from the start of each gap to the stop, and from the stop to its end."""
        number, row = divmod(self._places[stop.id], _STOPS_PER_BLOCK)
        block = self._block
        if block is None or block[0] != number:
            stops = self._stops[number * _STOPS_PER_BLOCK : (number + 1) * _STOPS_PER_BLOCK]
            sites, between = [*self._ends, *stops], self._problem.travel.between
            starts = np.arange(0, len(self._ends), 2)
            rows = len(self._ends) + np.arange(len(stops))[:, np.newaxis]
            block = number, between(sites, starts, rows), between(sites, rows, starts + 1)
            self._block = block
        return block[1][row], block[2][row].only_where(self._has_onward_leg)


def _open_positions(problem: Problem, journey: Journey) -> Iterator[int]:
    departure, leaders = departures(problem.locks).get(journey.vehicle), dict(problem.locks.pairs)
    for index in range(len(departure.driven.visits) if departure else 1, len(journey.halts)):
        before = journey.halts[index - 1]
        if before.purpose != "stop" or before.site.id not in leaders:
            yield index


def _slacks_min(problem: Problem, journey: Journey) -> list[float]:
    """For each halt, how much later it could start with the rest of the day still on time."""
    vehicle, timetable = problem.vehicle_type(journey.vehicle_type.name), journey.timetable
    slack = min(
        vehicle.end_min - timetable.end_min, vehicle.max_duration_min - timetable.duration_min
    )
    slacks = []
    for halt in reversed(journey.halts):
        if vehicle.returns or halt.purpose != "end":
            slack = min(slack, closing_for(halt.site, vehicle, halt.start_min) - halt.start_min)
        slacks.append(slack)
        slack += halt.start_min - halt.arrival_min
    return slacks[::-1]


def _rooms(problem: Problem, journey: Journey) -> Floats:
    """A row for each halt but the last: the room to bring more to there, and to carry more on."""
    limits = np.array([journey.vehicle_type.limit_in(name) for name in problem.dimensions])
    rooms = []
    for trip in journey.trips:
        free = limits - np.array([[h.on_board[name] for name in problem.dimensions] for h in trip])
        least_after = np.minimum.accumulate(free[::-1])[::-1]
        rooms.append(np.hstack([np.minimum.accumulate(free), least_after]))
    return np.vstack(rooms)
