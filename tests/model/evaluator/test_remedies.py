"""Every remedy works, on seeded problems that mix all the rules."""

from collections import Counter
from dataclasses import replace

import pytest

from engine import Locks, Plan, Route, Visit, evaluate
from engine.model.evaluator.reasons.changes import Setting
from engine.model.evaluator.shortfalls import _shortfalls
from engine.model.freeze import Departure, Freeze, PastLoading
from tests.support.random_problems import (
    Dice,
    random_problem,
    with_random_locks,
    with_random_security,
)
from tests.support.remedies import checked_explanations, explainer_of, hard_faults


def with_stocks_and_nights(problem, rng):
    """Also breaks that go by the crew's day, and for some, times that come round every day."""
    cash, is_daily = sum(stop.demand for stop in problem.stops), rng.random() < 0.5
    later = rng.choice([0, 420, 1300]) * is_daily

    def site_of(site):
        stock = rng.choice([None, None, cash * 0.4]) if site.kind in ("depot", "branch") else None
        times = {"open_min": site.open_min, "close_min": site.close_min}
        times = {} if site.close_min > 1440 else times
        times |= {"release_min": site.release_min} if site.release_min else {}
        moved = {name: time + later for name, time in times.items()}
        return replace(site, stock=stock, is_daily=is_daily, **moved)

    def vehicle_of(vehicle):
        shift = later + rng.choice([0, 0, 720]) * is_daily
        times = {"start_min": vehicle.start_min + shift, "end_min": vehicle.end_min + shift}
        own_break = {"break_from_min": None, "break_until_min": None}
        return replace(vehicle, **times, **(own_break if is_daily else {}))

    security = problem.rules.security
    security = replace(security, curfew_min=security.curfew_min + later, is_curfew_daily=is_daily)
    return replace(
        problem,
        sites=tuple(map(site_of, problem.sites)),
        fleet=tuple(map(vehicle_of, problem.fleet)),
        rules=replace(problem.rules, security=security),
    )


def filled(problem, stops):
    """A plan into which each of these stops is put in turn, if it fits."""
    evaluation = evaluate(problem, Plan())
    for stop in stops:
        explainer = explainer_of(evaluation)
        if stop.id not in evaluation.served and explainer.fits(stop):
            (as_it_is,) = explainer.explain(stop).remedies
            evaluation = evaluate(problem, explainer.plan_with(as_it_is))
    assert not hard_faults(evaluation)
    return evaluation


def frozen(evaluation, until_min):
    departures = []
    for journey, route in zip(evaluation.journeys, evaluation.plan.routes, strict=True):
        if begun := [halt for halt in journey.halts if halt.start_min < until_min]:
            loadings = [PastLoading(h.start_min, h.loaded) for h in begun if h.number is None]
            departures.append(
                Departure(
                    replace(route, visits=route.visits[: len(begun)]),
                    begun[0].start_min,
                    is_finished=len(begun) == len(route.visits),
                    loadings=tuple(loadings[: len(journey.trips)]),
                )
            )
    return Locks(freeze=Freeze(until_min, tuple(departures)))


def random_evaluation(seed):
    rng = Dice(seed)
    problem = with_random_security(random_problem(seed, 3 + seed % 7), seed)
    problem = with_stocks_and_nights(problem, rng)
    evaluation = filled(problem, problem.stops[seed % 2 :])
    if seed % 5 == 0:
        problem = with_random_locks(problem, evaluation.plan, seed)
    elif seed % 5 == 1 and evaluation.journeys:
        until_min = evaluation.journeys[0].timetable.start_min + rng.choice([1, 60])
        problem = replace(problem, locks=frozen(evaluation, until_min))
    elif seed % 5 == 2:
        vehicle = problem.fleet[0]
        depots = tuple(Visit(depot.id) for depot in problem.depot_pairs(vehicle)[0])
        problem = replace(problem, locks=Locks(routes=(Route("Spare", vehicle.name, depots),)))
    return evaluate(problem, evaluation.plan)


@pytest.mark.slow
def test_every_remedy_lets_its_stop_in_and_keeps_the_others():
    explanations = [e for seed in range(70) for e in checked_explanations(random_evaluation(seed))]
    offered = Counter(s for e in explanations for remedy in e.remedies for s in remedy.settings)
    assert len(offered) >= len(Setting) * 3 // 4
    assert all(each.reason for each in explanations)
    assert sum(not each.remedies for each in explanations) < len(explanations) / 20


@pytest.mark.slow
def test_no_stop_of_a_notice_can_be_served_unless_that_limit_is_eased():
    checked = 0
    for seed in range(150):
        problem = with_random_security(random_problem(seed, 5, is_tiny=True), seed)
        problem = with_stocks_and_nights(problem, Dice(seed))
        explainer = explainer_of(evaluate(problem, Plan()))
        for stop in {stop.id for needs in _shortfalls(problem).values() for stop in needs}:
            assert not explainer.fits(problem.site(stop)), seed
            checked += 1
    assert checked > 30
