"""What the improvers share: a plan as tours, and the descent within one route."""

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
    """A route that is locked, or that breaks a rule, stays as it is."""
    assert run.start is not None
    broken = {fault.vehicle for fault in evaluate(problem, run.start).violations if fault.vehicle}
    staying = broken | whole_routes(problem.locks).keys()
    kept = [route for route in run.start.routes if route.vehicle in staying]
    routes = [route for route in run.start.routes if route.vehicle not in staying]
    calls = [_calls(problem, route) for route in routes]
    clients = [call for own in calls for call in own if is_delivery(problem, call[0])]
    network = Network(problem, clients, kept)

    numbers = iter(network.clients)
    reloads = {network.site(node).id: node for node in network.reloads}
    tours = [
        Tour(
            _van(network, route, own),
            tuple(next(numbers) if is_delivery(problem, c[0]) else reloads[c[0].id] for c in own),
        )
        for route, own in zip(routes, calls, strict=True)
    ]
    note = f"{name} leaves alone what breaks a rule: {listed(sorted(broken))}." * bool(broken)
    return network.plan(as_a_stage(TourChecker(network), tours, run, name, improver, note))


def as_a_stage(
    checker: TourChecker,
    tours: Sequence[Tour],
    run: Run,
    name: str,
    improver: Improver,
    note: str = "",
) -> list[Tour]:
    tours = improver(checker, tours, run)
    notes = [note, f"{name} was cut short." * run.is_over]
    run.finish_stage(name, checker.network.plan(tours), " ".join(filter(None, notes)))
    return tours


def descend(
    checker: TourChecker,
    tour: Tour,
    run: Run,
    shorter_ones: Callable[[Network, Tour], Iterable[Tour]],
) -> Tour:
    """Takes the first shorter tour that is allowed, again and again, until there is none."""
    while not run.is_over:
        allowed = (
            new for new in shorter_ones(checker.network, tour) if checker.allows([new], [tour])
        )
        if (better := next(allowed, None)) is None:
            break
        tour = better
    return tour


def _calls(problem: Problem, route: Route) -> list[Client]:
    """The visits between its depots, with those that are locked back to back as one."""
    calls: list[Client] = []
    for visit in route.visits[1:-1]:
        if calls and _are_paired(problem, calls[-1][-1], visit):
            calls[-1] += (visit,)
        else:
            calls.append((visit,))
    return calls


def _are_paired(problem: Problem, first: Visit, second: Visit) -> bool:
    return (first.id, second.id) in problem.locks.pairs and not (first.reload or second.reload)


def _van(network: Network, route: Route, calls: Sequence[Client]) -> BasedVehicle:
    problem, start, end = network.problem, route.visits[0].id, route.visits[-1].id
    locked_visits = locked_visit_count(problem.locks, route.vehicle)
    firsts = list(accumulate(map(len, calls), initial=1))[:-1]
    vehicle = problem.vehicle_today(route.vehicle_type, route.vehicle)
    locked = sum(first < locked_visits for first in firsts)
    return BasedVehicle(vehicle, network.depots[start], network.depots[end], route.vehicle, locked)
