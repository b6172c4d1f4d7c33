"""Runs the search against its budget, in rounds, and reports its progress."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.method import Run
from engine.solvers.orders import partly_served
from engine.solvers.search.chain import Chain, Rank
from engine.solvers.search.cooling import Cooling
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.population import Population
from engine.solvers.search.translator import Translator
from engine.solvers.subproblem import Subproblem, with_feasible_beginnings
from engine.solvers.vehicle_names import name_routes

_LONGEST_SLICE_S = 0.04  # for one chain in one round, which is how soon Stop is noticed
_LONGEST_SLICE_ITERATIONS = 4000
_FEWEST_ROUNDS = 100
_SPEED_KNOWN_AT = 0.02
_REPORT_EVERY_S = 0.25
_FULL_LOADS_SETTLED_AT = 0.6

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
    """Anneals within the run's budget, and returns the best plan.

    With full loads, a second phase leaves out the stops that got only some of theirs.
    """
    problem = with_feasible_beginnings(problem, run.start or Plan())
    subproblem = Subproblem(problem)
    has_full_loads = any(order.is_full_load for order in subproblem.free_orders)
    result = _AnnealingPhase(
        subproblem, run, run.start, 0, _FULL_LOADS_SETTLED_AT if has_full_loads else 1
    ).result()
    if not has_full_loads:
        return result

    # A stop gets all its loads or none. Those that fell short give their room back to the others.
    left_out: set[str] = set()
    start, end = _FULL_LOADS_SETTLED_AT, 1.0
    while True:
        short = partly_served(problem, result.plan) - left_out
        if start == 1 and not short:
            return result
        left_out |= short
        result = _AnnealingPhase(
            Subproblem(problem, left_out), run, result.plan, start, end
        ).result()
        start = 1.0


class _AnnealingPhase:
    """One cooling, from hot to cold, in the part of the budget between `start` and `end`."""

    def __init__(
        self, subproblem: Subproblem, run: Run, plan: Plan | None, start: float, end: float
    ) -> None:
        self._subproblem, self._run, self._plan = subproblem, run, plan
        self._start, self._end = start, end
        self._iterations_before = round(start * run.parameters["iterations"])
        self._reported: tuple[float, Rank] = (-math.inf, ())

    def result(self) -> SearchResult:
        encoding = Encoding(self._subproblem)
        if not encoding.orders or not encoding.bases:
            return SearchResult(name_routes(self._subproblem.problem, self._subproblem.kept), 0.0)
        instance = encoding.instance()
        translator = Translator(encoding, instance)
        first = Chain(instance, translator.solution(self._plan))
        if self._subproblem.problem.rules.even_hours:
            _set_balance_weight(first)
        population = Population(first, self._run.seed, self._run.workers)
        self._cool(population, translator)
        best = population.best_chain.best
        return SearchResult(
            translator.plan(best), *best.totals[["cost", "repeated_arrivals"]][0].tolist()
        )

    def _cool(self, population: Population, translator: Translator) -> None:
        """Advances the chains in short rounds, until the phase is over or the run is stopped."""
        run, cooling = self._run, Cooling.of(population.best_chain.instance)
        budget = run.parameters["iterations"]
        done, slice_size, is_grown = 0, 16, False
        began = run.fraction(self._iterations_before)
        with ThreadPoolExecutor(run.workers) as threads:
            while (spent := run.fraction(self._iterations_before + done)) < self._end:
                self._report(spent, population.best_chain, translator)
                if run.should_stop():
                    break
                fraction = (spent - began) / (self._end - began)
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
                slice_size = math.ceil(
                    slice_size * min(4, round_s / (time.perf_counter() - before))
                )

    def _report(self, spent: float, best_chain: Chain, translator: Translator) -> None:
        reported_s, reported_rank = self._reported
        if self._run.elapsed_s - reported_s < _REPORT_EVERY_S * max(
            1, len(self._subproblem.free_orders) / 1000
        ):
            return
        plan, problem = None, self._subproblem.problem
        if best_chain.best_rank != reported_rank:
            plan = translator.plan(best_chain.best)
            plan = None if partly_served(problem, plan) else plan
        self._run.report(spent, plan)
        self._reported = self._run.elapsed_s, best_chain.best_rank


def _set_balance_weight(first: Chain) -> None:
    """Sets the weight of the even-hours penalty from the first solution's cost and hours."""
    (totals,) = first.best.totals
    if totals["minutes"] > 0:
        cost_per_min = totals["cost"] / totals["minutes"]
        mean_min = totals["minutes"] / totals["vehicles"]
        weight = cost_per_min / (2 * _TOLERATED_IMBALANCE * mean_min)
        first.instance.config["balance_weight"] = weight
