"""What the papers leave out when they build routes: depots, reloads, priorities, too few vans.

A method routes the stops that are nearest to each depot. Its routes are given to the vans, as
further trips if reloading is on. What is left over goes in by cheapest insertion.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from engine.model.evaluation import evaluate
from engine.model.plan import Plan, Visit
from engine.model.problem import Problem
from engine.solvers.brief import Brief
from engine.solvers.classic.garage import Garage
from engine.solvers.classic.insertion import inserted
from engine.solvers.classic.judge import Judge
from engine.solvers.classic.network import Job, Network, Tour, Van
from engine.solvers.classic.pairs import Pairs


@dataclass(eq=False)
class Area:
    """The jobs of one depot, with the largest van that starts there."""

    judge: Judge
    van: Van
    jobs: list[int]

    @cached_property
    def pairs(self) -> Pairs:
        return Pairs(self.judge.network, self.jobs, self.van)


Router = Callable[[Area, Garage], Iterable[Tour]]


class Construction:
    def __init__(self, problem: Problem) -> None:
        brief = Brief(problem)
        orders = [o for o in brief.free_orders if o.site.id not in brief.followers.values()]
        jobs = [_job(brief, order.site.id, order.quantity) for order in orders]
        network = self.network = Network(problem, jobs, brief.kept)
        self.judge, self.garage = Judge(network), Garage(network)
        self.kept_cost = evaluate(problem, Plan(tuple(brief.kept))).cost if brief.kept else 0.0
        self._full_loads = {job for job, order in enumerate(orders) if order.is_full_load}
        self._priorities = [_priority(brief, job) for job in jobs]
        self._homes = {job: home for job in network.jobs if (home := self._home(job)) is not None}
        self._areas: dict[frozenset[int], list[Area]] = {}

    def build(self, router: Router | None) -> list[Tour]:
        """With no router, by insertion alone. A stop gets all its loads or none."""
        wanted = set(self.network.jobs)
        while True:
            tours = self._by_priority(router, wanted) if router else self.filled([], wanted)
            missing = self.missing(tours)
            short = {self.network.site(job).id for job in missing}
            begun = {job for job in wanted - missing if self.network.site(job).id in short}
            if not begun:
                return tours
            wanted -= begun | {job for job in missing if self.is_a_part(job)}

    def missing(self, tours: Iterable[Tour]) -> set[int]:
        return set(self.network.jobs).difference(*(tour.nodes for tour in tours))

    def is_a_part(self, job: int) -> bool:
        return self.network.visits[job][0].quantity is not None

    def rank(self, tours: Sequence[Tour]) -> tuple[list[float], float]:
        """Lower is better: first what is unserved, from the most important down, then the cost."""
        unserved = sorted((self._priorities[job] for job in self.missing(tours)), reverse=True)
        return unserved, round(self.judge.total(tours), 7)

    def filled(self, tours: Sequence[Tour], jobs: Collection[int]) -> list[Tour]:
        """With these jobs inserted: the most important first, then full loads and far stops."""

        def urgency(job: int) -> tuple[float, bool, float]:
            km = self.network.km(self._homes[job], job) if job in self._homes else 0
            return self._priorities[job], job in self._full_loads, float(km)

        return inserted(
            self.judge, tours, sorted(sorted(jobs), key=urgency, reverse=True), self.garage
        )

    def _by_priority(self, router: Router, wanted: set[int]) -> list[Tour]:
        """While a stop is left out for a less important one, the least important wait."""
        possible = wanted & self._homes.keys()
        for floor in sorted({self._priorities[job] for job in possible}):
            jobs = frozenset(job for job in possible if self._priorities[job] >= floor)
            tours = self._dispatched(self._trips(router, jobs))
            tours = self.filled(tours, jobs & self.missing(tours))
            if all(self._priorities[job] == floor for job in jobs & self.missing(tours)):
                return self.filled(tours, wanted - jobs)
        return self.filled([], wanted)

    def _trips(self, router: Router, jobs: frozenset[int]) -> Iterator[Tour]:
        garage = self.garage.after()
        if self.network.reloads:
            garage.stop_counting(garage.largest_first())
        for job in sorted(jobs & self._full_loads):
            trips = (Tour(van, (job,)) for van in garage.largest_first(self._homes[job]))
            if trip := next(filter(self.judge.fits, trips), None):
                garage.take(trip.van)
                yield trip
        if jobs not in self._areas:
            self._areas[jobs] = self._areas_of(jobs - self._full_loads)
        for area in self._areas[jobs]:
            yield from router(area, garage)

    def _dispatched(self, trips: Iterable[Tour]) -> list[Tour]:
        """A trip takes its own van or the smallest that will do, or follows another trip."""
        tours: list[Tour] = []
        garage = self.garage.after()
        for trip in trips:
            vans = [trip.van] * garage.has(trip.van) + garage.largest_first(trip.van.start)[::-1]
            alone = next(filter(self.judge.fits, (Tour(van, trip.nodes) for van in vans)), None)
            options = [*self._following(tours, trip), *([(len(tours), alone)] if alone else [])]
            if len(options) > 1:
                options.sort(
                    key=lambda o: self.judge.cost(o[1]) - self.judge.total(tours[o[0] : o[0] + 1])
                )
            for number, tour in options[:1]:
                if number == len(tours):
                    garage.take(tour.van)
                tours[number : number + 1] = [tour]
        return tours

    def _following(self, tours: Sequence[Tour], trip: Tour) -> Iterator[tuple[int, Tour]]:
        for number, tour in enumerate(tours if self.network.reloads else ()):
            reload = self.network.nearest_reload(tour.nodes[-1], trip.nodes[0])
            longer = tour.through((*tour.nodes, reload, *trip.nodes))
            if self.judge.fits(longer):
                yield number, longer

    def _home(self, job: int) -> int | None:
        """The nearest depot from which some van can serve it."""
        vans = self.garage.largest_first()
        vans.sort(key=lambda van: self.network.km([van.start, job], [job, van.end]).sum())
        return next((van.start for van in vans if self.judge.fits(Tour(van, (job,)))), None)

    def _areas_of(self, jobs: Iterable[int]) -> list[Area]:
        by_depot = defaultdict(list)
        for job in sorted(jobs):
            by_depot[self._homes[job]].append(job)
        largest = self.garage.largest_first
        return [Area(self.judge, largest(depot)[0], own) for depot, own in by_depot.items()]


def _priority(brief: Brief, job: Job) -> float:
    """The rest of a delivery that a locked route has begun comes before all else."""
    own = max(brief.problem.site(visit.id).priority for visit in job)
    return math.inf if job[0].id in brief.begun else own


def _job(brief: Brief, stop_id: str, quantity: float) -> Job:
    visits = [Visit(stop_id, None if quantity == brief.problem.site(stop_id).demand else quantity)]
    while visits[-1].id in brief.followers:
        visits.append(Visit(brief.followers[visits[-1].id]))
    return tuple(visits)
