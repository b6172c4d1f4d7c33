"""Runs the search against its budget, in rounds, and reports its progress."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.method import Run
from engine.solvers.search.chain import Chain, Rank
from engine.solvers.search.cooling import Cooling
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.instance import instance_of
from engine.solvers.search.population import Population
from engine.solvers.search.translator import Translator
from engine.solvers.subproblem import Subproblem, with_feasible_beginnings
from engine.solvers.vehicle_names import name_routes

_LONGEST_SLICE_S = 0.04  # for one chain in one round, which is how soon Stop is noticed
_LONGEST_SLICE_ITERATIONS = 4000
_FEWEST_ROUNDS = 100
_SPEED_KNOWN_AT = 0.02
_REPORT_EVERY_S = 0.25

# Evening out the hours is worth a minute's driving when a day is this far from the mean.
_TOLERATED_IMBALANCE = 0.25


@dataclass(frozen=True)
class SearchResult:
    """A plan, with the search's own figures for the routes that were not locked.

    `repeated_arrivals` counts the arrivals at barred times.
    """

    plan: Plan
    cost: float
    repeated_arrivals: int = 0


def search(problem: Problem, run: Run) -> SearchResult:
    """Anneals within the run's budget, and returns the best plan."""
    subproblem = Subproblem(with_feasible_beginnings(problem, run.start or Plan()), is_uncut=True)
    encoding = Encoding(subproblem)
    if not encoding.orders or not encoding.bases:
        return SearchResult(name_routes(subproblem.problem, subproblem.kept), 0.0)
    instance = instance_of(encoding)
    translator = Translator(encoding, instance)
    first = Chain(instance, translator.solution(run.start))
    if problem.rules.even_hours:
        _set_balance_weight(first)
    population = Population(first, run.seed, run.workers)
    _cool(population, run, _Reporter(run, translator, len(subproblem.free_orders)))
    best = population.best_chain.best
    return SearchResult(
        translator.plan(best), *best.totals[["cost", "repeated_arrivals"]][0].tolist()
    )


class _Reporter:
    """Reports progress now and then, with the best plan if it has changed."""

    def __init__(self, run: Run, translator: Translator, orders: int) -> None:
        self._run, self._translator = run, translator
        self._interval_s = _REPORT_EVERY_S * max(1, orders / 1000)
        self._reported_s = -math.inf
        self._reported_rank: Rank = ()

    def report(self, spent: float, best_chain: Chain) -> None:
        if self._run.elapsed_s - self._reported_s >= self._interval_s:
            is_new = best_chain.best_rank != self._reported_rank
            self._run.report(spent, self._translator.plan(best_chain.best) if is_new else None)
            self._reported_s, self._reported_rank = self._run.elapsed_s, best_chain.best_rank


def _cool(population: Population, run: Run, reporter: _Reporter) -> None:
    """Advances the chains in short rounds, from hot to cold, or until the run is stopped."""
    cooling, budget = Cooling.of(population.best_chain.instance), run.parameters["iterations"]
    done, slice_size, is_grown, began = 0, 16, False, run.fraction(0)
    with ThreadPoolExecutor(run.workers) as threads:
        while (spent := run.fraction(done)) < 1:
            reporter.report(spent, population.best_chain)
            if run.should_stop():
                break
            fraction = (spent - began) / (1 - began)
            if not is_grown and fraction > _SPEED_KNOWN_AT:
                population.grow_for(done / fraction)
                is_grown = True
            population.thin_out(fraction)

            chains, before = len(population.chains), time.perf_counter()
            if budget:
                slice_size = math.ceil(
                    min(_LONGEST_SLICE_ITERATIONS, budget / _FEWEST_ROUNDS / chains)
                )
            population.advance(
                threads,
                slice_size,
                cooling.temperature(fraction),
                cooling.absence_penalty(fraction),
            )
            population.update_arrival_penalty(cooling.neighbour_cost)
            done += slice_size * chains
            round_s = min(_LONGEST_SLICE_S * chains / run.workers, run.seconds / _FEWEST_ROUNDS)
            slice_size = math.ceil(slice_size * min(4, round_s / (time.perf_counter() - before)))


def _set_balance_weight(first: Chain) -> None:
    """Sets the weight of the even-hours penalty from the first solution's cost and hours."""
    (totals,) = first.best.totals
    if totals["minutes"] > 0:
        cost_per_min = totals["cost"] / totals["minutes"]
        mean_min = totals["minutes"] / totals["vehicles"]
        weight = cost_per_min / (2 * _TOLERATED_IMBALANCE * mean_min)
        first.instance.config["balance_weight"] = weight
