"""The cutting-plane loop: solves an arc model until the evaluator agrees with its optimum.

A route that breaks a rule is cut off. One that costs more than its arcs, through waiting or a
break, gets a charge for the difference. Before that the relaxation is tightened, and arcs that no
cheaper plan could use are dropped.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError
from engine.base.wording import number
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.optimality import proving_bound
from engine.model.evaluator.rule_checks import route_violations
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.travel import GreatCircle, Planar
from engine.solvers.classic.construction import Construction
from engine.solvers.classic.network import Tour
from engine.solvers.classic.savings import parallel_savings
from engine.solvers.exact.arcs import Arcs
from engine.solvers.exact.bound import bound_of
from engine.solvers.exact.cuts import Cut, CutKind, RouteCut, entry_cuts, rows_of
from engine.solvers.exact.incumbent import (
    Incumbent,
    deadline_of,
    warm_start_plan,
    with_the_search_ready,
)
from engine.solvers.exact.relaxation import LinearRelaxation
from engine.solvers.exact.reloads import may_need_further_empty_trips
from engine.solvers.exact.rows import routing_rows
from engine.solvers.exact.separation import only_violated, violated_cuts
from engine.solvers.integer_program import IntegerProgram
from engine.solvers.method import Run
from engine.solvers.proof import Proof

Extension = Callable[[IntegerProgram, Arcs, Indices], None]

_MOST_ARCS = 150_000
_SEARCH_SHARE, _RELAXATION_SHARE, _HOPEFUL_SHARE = 0.2, 0.4, 0.3
_SECONDS_FOR_A_BOUND = 1.0
_MOST_CUTS_AT_ONCE = 30
_CUT_KIND_BY_RULE: dict[str, CutKind] = {
    "capacity": "capacity",
    "insured": "capacity",
    "window": "window",
    "shift": "overtime",
    "max_km": "overtime",
}


def prove(problem: Problem, run: Run, name: str, extend: Extension | None = None) -> Plan:
    """Finds a first plan, then improves it and proves it optimal as far as time allows.

    It tries to serve every stop that some van can serve, and failing that the first plan's stops.
    `extend` adds a method's own variables and constraints, over the arcs that are given. Raises
    InputError if the model would have too many arcs.
    """
    _refuse_if_too_large(problem)
    run = with_the_search_ready(run) if run.parameters["warm"] else run
    construction, incumbent = Construction(problem), Incumbent(problem, run)
    network = construction.network
    if run.parameters["warm"]:
        first = warm_start_plan(problem, run.seed, deadline_of(run, _SEARCH_SHARE), run.start)
    else:
        first = network.plan(construction.build(parallel_savings))
    incumbent.offer(first, may_break_rules=True)  # a locked route may
    run.finish_stage("First plan", incumbent.evaluation.plan)

    # The model's bound is one for every plan only if the model has every kind of plan.
    has_full_loads = _has_full_loads(construction, incumbent.evaluation)
    lacks_trips = may_need_further_empty_trips(network, construction.spare_vehicles.largest_first())
    quiet = replace(run, on_progress=lambda progress: None)
    loop_run = quiet if has_full_loads or lacks_trips else run
    proof, note = None, ""
    for clients, share in _attempts(construction, incumbent.evaluation).items():
        if clients and not run.is_over:
            own_run = replace(loop_run, seconds=run.elapsed_s + deadline_of(run, share).left_s)
            loop = _CuttingPlaneLoop(construction, clients, incumbent, own_run, extend)
            if (proof := loop.solve()) is not None:
                break
            note = "No plan that serves every stop was found. This is for the stops that it serves."
    best = incumbent.evaluation
    if has_full_loads or best.violations:
        proof = None
        note = "Nothing is proved, since full loads were fixed beforehand or a lock breaks a rule."
    elif proof and lacks_trips:
        if proof.bound >= proving_bound(best.cost):
            note = f"{note} No plan with a stop on every trip costs less.".strip()
        bound = bound_of(best, _SECONDS_FOR_A_BOUND, should_stop=run.should_stop)
        proof = None if bound is None else replace(proof, bound=bound)
    run.finish_stage(name, best.plan, note, proof=proof)
    return best.plan


def _attempts(construction: Construction, first: Evaluation) -> dict[tuple[int, ...], float]:
    """The sets of clients to try to serve, the largest first, with their shares of the time left.

    On roads, clients that no van can serve alone may yet be served together.
    """
    network = construction.network
    served = {client for client in network.clients if network.site(client).id in first.served}
    servable = served | {c for c in network.clients if _can_go_alone(construction, c)}
    is_straight = isinstance(network.problem.travel, GreatCircle | Planar)
    hopeful = (
        {} if is_straight and not network.reloads else {tuple(network.clients): _HOPEFUL_SHARE}
    )
    return hopeful | {tuple(sorted(servable)): 1.0, tuple(sorted(served)): 1.0}


def _has_full_loads(construction: Construction, best: Evaluation) -> bool:
    """Whether a stop is served in parts. The model has them fixed, and a plan may cut it anyhow."""
    problem = best.problem
    return any(map(construction.is_partial_delivery, construction.network.clients)) or any(
        problem.may_split(problem.site(stop_id)) for stop_id in best.served
    )


def _refuse_if_too_large(problem: Problem) -> None:
    vans = sum(len(problem.depot_pairs(vehicle)) for vehicle in problem.fleet)
    if (count := vans * len(problem.stops) ** 2 * (1 + len(problem.reload_sites))) > _MOST_ARCS:
        raise InputError(
            f"With these vans, depots and places to reload, the model would have "
            f"{number(count)} arcs, and the limit is {number(_MOST_ARCS)}. Use best."
        )


def _can_go_alone(construction: Construction, client: int) -> bool:
    vans = construction.spare_vehicles.largest_first()
    return any(construction.checker.fits(Tour(van, (client,))) for van in vans)


class _CuttingPlaneLoop:
    """Looks for the optimal plan that serves exactly these clients.

    Its costs and bounds leave out the routes that are locked.
    """

    def __init__(
        self,
        construction: Construction,
        clients: Sequence[int],
        incumbent: Incumbent,
        run: Run,
        extend: Extension | None,
    ) -> None:
        self._arcs, self._kept_cost = Arcs(construction.network, clients), construction.kept_cost
        self._incumbent, self._run, self._extend = incumbent, run, extend
        self._stocks = construction.checker.stocks
        self._cuts: dict[Cut, None] = {}
        self._extra_costs: dict[tuple[int, ...], float] = {}
        self._bound = 0.0

    def solve(self) -> Proof | None:
        """Runs to optimality or the time limit. None if it ends with no plan for its clients."""
        arcs, run = self._arcs, self._run
        relaxation = LinearRelaxation(arcs, arcs.driven_in(self._incumbent.evaluation.plan))
        relaxation.tighten(deadline_of(run, _RELAXATION_SHARE), self._target, self._raise_bound)
        self._raise_bound(relaxation.bound)
        self._cuts = dict.fromkeys(relaxation.cuts)
        known = None
        while self._bound < self._target and not run.is_over:
            if known == (known := (len(self._cuts), len(self._extra_costs), self._cost)):
                break  # only rounding parts the model from the evaluator
            among = np.flatnonzero(relaxation.bound + relaxation.reduced_costs < self._cost)
            on_solution, cutoff = partial(self._check_solution, among), self._cost
            bound = (
                self._model(among)
                .solve(deadline_of(run), cutoff, on_solution, self._raise_bound)
                .bound
            )
            self._raise_bound(min(bound, cutoff))
        return self._proof() if self._cost < math.inf else None

    @property
    def _cost(self) -> float:
        """The incumbent's cost, or infinity if it leaves out one of these clients."""
        best = self._incumbent.evaluation
        serves_all = all(site.id in best.served for site in self._arcs.sites)
        return best.cost - self._kept_cost if serves_all else math.inf

    @property
    def _target(self) -> float:
        """The bound that would prove the incumbent optimal."""
        return proving_bound(self._cost)

    def _proof(self) -> Proof:
        cuts = Counter(cut.kind for cut in self._cuts)
        return Proof(min(self._bound, self._cost) + self._kept_cost, dict(cuts.most_common()))

    def _raise_bound(self, bound: float) -> None:
        if bound > self._bound:
            self._bound = bound
            if self._cost < math.inf:
                self._run.report(self._run.fraction(), proof=self._proof())

    def _model(self, among: Indices) -> IntegerProgram:
        """The integer program over these arcs, with the cuts and the extra costs found so far."""
        program = IntegerProgram()
        program.add_variables(self._arcs.cost[among], upper=1, is_whole=True)
        program.add_rows(routing_rows(self._arcs).among(among))
        program.add_rows(rows_of(list(self._cuts), self._arcs, among))
        for path, extra in self._extra_costs.items():
            (is_driven,) = program.add_variables([extra], upper=1)
            terms = dict.fromkeys(np.flatnonzero(np.isin(among, path)).tolist(), 1.0)
            program.add_row(terms | {is_driven: -1}, upper=len(path) - 1)
        if self._extend:
            self._extend(program, self._arcs, among)
        return program

    def _check_solution(self, among: Indices, values: Floats) -> None:
        """Adds the cuts and extra costs that an integer solution calls for.

        If it needs no cut, it is offered to the incumbent.
        """
        arcs, problem = self._arcs, self._arcs.network.problem
        used = among[values[: len(among)] > 0.5]
        routes, subtours = arcs.paths(used)
        sets = (frozenset(arcs.head[subtour].tolist()) for subtour in subtours)
        cuts = only_violated(
            (cut for stops in sets for cut in entry_cuts(arcs, stops)),
            arcs,
            used,
            np.ones(len(used)),
        )
        cuts += violated_cuts(arcs, used, np.ones(len(used)), _MOST_CUTS_AT_ONCE)
        for path in routes:
            journey = evaluate_route(problem, arcs.network.route(arcs.tour(path)))
            if faults := route_violations(problem, journey):
                cuts.append(RouteCut(_CUT_KIND_BY_RULE.get(faults[0].rule, "other"), tuple(path)))
            elif (extra := journey.cost - arcs.cost[path].sum()) > 1e-9 * journey.cost:
                self._extra_costs[tuple(path)] = extra
        if not cuts and not self._stocks.cover(map(arcs.tour, routes)):
            cuts.append(RouteCut("other", tuple(used.tolist())))
        self._cuts |= dict.fromkeys(cuts)
        if not cuts:
            self._incumbent.offer(arcs.network.plan(map(arcs.tour, routes)))
