"""What the improvement heuristics share: a plan as tours, and the descent within one route."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate

from engine.base.wording import listed
from engine.model.evaluator.evaluation import evaluate
from engine.model.locks import locked_visit_count, whole_routes
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery
from engine.solvers.classic.network import BasedVehicle, Client, Network, Tour
from engine.solvers.classic.tour_checker import TourChecker
from engine.solvers.method import Run

Improver = Callable[[TourChecker, Sequence[Tour], Run], list[Tour]]


def improve(problem: Problem, run: Run, name: str, improver: Improver) -> Plan:
    """Applies an improver to the run's starting plan, as a stage called `name`.

    A route that is locked, or that breaks a rule, stays as it is.
    """
    assert run.start is not None
    broken = {fault.vehicle for fault in evaluate(problem, run.start).violations if fault.vehicle}
    staying = broken | whole_routes(problem.locks).keys()
    kept = [route for route in run.start.routes if route.vehicle in staying]
    routes = [route for route in run.start.routes if route.vehicle not in staying]
    groups = [_visit_groups(problem, route) for route in routes]
    clients = [group for own in groups for group in own if is_delivery(problem, group[0])]
    network = Network(problem, clients, kept)

    numbers = iter(network.clients)
    reloads = {network.site(node).id: node for node in network.reloads}
    tours = [
        Tour(
            _van(network, route, own),
            tuple(next(numbers) if is_delivery(problem, g[0]) else reloads[g[0].id] for g in own),
        )
        for route, own in zip(routes, groups, strict=True)
    ]
    note = f"{name} leaves alone what breaks a rule: {listed(sorted(broken))}." if broken else ""
    return network.plan(as_a_stage(TourChecker(network), tours, run, name, improver, note))


def as_a_stage(
    checker: TourChecker,
    tours: Sequence[Tour],
    run: Run,
    name: str,
    improver: Improver,
    note: str = "",
) -> list[Tour]:
    """Applies an improver to the tours, and reports the result as a finished stage."""
    tours = improver(checker, tours, run)
    notes = [note, f"{name} was cut short." if run.is_over else ""]
    run.finish_stage(name, checker.network.plan(tours), " ".join(filter(None, notes)))
    return tours


def descend(
    checker: TourChecker,
    tour: Tour,
    run: Run,
    shorter_tours: Callable[[Network, Tour], Iterable[Tour]],
) -> Tour:
    """Local search on one tour: takes the first allowed shorter tour, until there is none."""
    while not run.is_over:
        allowed = (
            new for new in shorter_tours(checker.network, tour) if checker.allows_alone(new, tour)
        )
        if (better := next(allowed, None)) is None:
            break
        tour = better
    return tour


def _visit_groups(problem: Problem, route: Route) -> list[Client]:
    """A route's visits between its depots. Those that are locked back to back form one group."""
    groups: list[Client] = []
    for visit in route.visits[1:-1]:
        if groups and _are_paired(problem, groups[-1][-1], visit):
            groups[-1] += (visit,)
        else:
            groups.append((visit,))
    return groups


def _are_paired(problem: Problem, first: Visit, second: Visit) -> bool:
    return (first.id, second.id) in problem.locks.pairs and not (first.reload or second.reload)


def _van(network: Network, route: Route, groups: Sequence[Client]) -> BasedVehicle:
    """The van that drives a route, with the number of its nodes that are locked."""
    problem, start, end = network.problem, route.visits[0].id, route.visits[-1].id
    locked_visits = locked_visit_count(problem.locks, route.vehicle)
    firsts = list(accumulate(map(len, groups), initial=1))[:-1]
    vehicle = problem.vehicle_today(route.vehicle_type, route.vehicle)
    locked = sum(first < locked_visits for first in firsts)
    return BasedVehicle(vehicle, network.depots[start], network.depots[end], route.vehicle, locked)
