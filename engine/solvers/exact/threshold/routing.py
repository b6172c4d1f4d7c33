"""The routing phase: one subproblem, from a first plan to a proof."""

from dataclasses import dataclass

import numpy as np

from engine.integer_program import Clock
from engine.model.evaluation import Evaluation, evaluate
from engine.model.plan import Plan, Visit
from engine.solvers.classic.network import Network
from engine.solvers.exact.arcs import Arcs
from engine.solvers.exact.incumbent import standing
from engine.solvers.exact.relaxation import Relaxation
from engine.solvers.exact.threshold.circuits import route_by_circuits
from engine.solvers.exact.threshold.splitting import route_with_splits
from engine.solvers.proof import target_for

_RELAXATION_SHARE = 0.3


@dataclass
class Subproblem:
    """Its best plan so far, and a bound for the stops that this serves."""

    best: Evaluation
    bound: float = 0.0

    @property
    def is_proved(self) -> bool:
        return bool(self.bound >= target_for(self.best.cost))

    def route(self, clock: Clock, workers: int) -> None:
        problem, cost = self.best.problem, self.best.cost
        stops = [stop for stop in problem.stops if stop.id in self.best.served]
        if self.is_proved or clock.is_over:
            return
        network = Network(problem, [(Visit(stop.id),) for stop in stops], kept=())
        arcs = Arcs(network, network.jobs, is_relaxed=True)
        known = arcs.driven_in(self.best.plan)
        relaxation = Relaxation(arcs, known)
        relaxation.tighten(clock.share(_RELAXATION_SHARE), target_for(cost), lambda bound: None)
        self.bound = max(self.bound, relaxation.bound)
        if self.is_proved or clock.is_over:
            return
        if arcs.may_split.any():
            bound = route_with_splits(relaxation, cost, clock, self._offer)
        else:
            among = np.flatnonzero(known | (relaxation.bound + relaxation.surcharges < cost))
            bound = route_by_circuits(arcs, among, self.best.plan, clock, workers, self._offer)
        self.bound = max(self.bound, min(bound, cost))

    def _offer(self, plan: Plan) -> None:
        self.best = min(self.best, evaluate(self.best.problem, plan), key=standing)
