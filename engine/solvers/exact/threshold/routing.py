"""The routing phase: takes one cluster from a first plan to a proof of optimality."""

from dataclasses import dataclass

import numpy as np

from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.evaluator.optimality import proving_bound
from engine.model.plan import Plan, Visit
from engine.solvers.classic.network import Network
from engine.solvers.exact.arcs import Arcs
from engine.solvers.exact.incumbent import rank_of
from engine.solvers.exact.relaxation import LinearRelaxation
from engine.solvers.exact.threshold.circuits import route_by_circuits
from engine.solvers.exact.threshold.splitting import route_with_splits
from engine.solvers.integer_program import Deadline

_RELAXATION_SHARE = 0.3


@dataclass
class ClusterRouting:
    """A cluster's best plan so far, and a lower bound for the stops that this plan serves."""

    best: Evaluation
    bound: float = 0.0

    @property
    def is_proved(self) -> bool:
        return bool(self.bound >= proving_bound(self.best.cost))

    def route(self, deadline: Deadline, workers: int) -> None:
        """Improves `best` and `bound` until they meet or the deadline passes."""
        problem, cost = self.best.problem, self.best.cost
        stops = [stop for stop in problem.stops if stop.id in self.best.served]
        if self.is_proved or deadline.is_over:
            return
        network = Network(problem, [(Visit(stop.id),) for stop in stops], kept=())
        arcs = Arcs(network, network.clients, is_relaxed=True)
        known = arcs.driven_in(self.best.plan)
        relaxation = LinearRelaxation(arcs, known)
        relaxation.tighten(
            deadline.share(_RELAXATION_SHARE), proving_bound(cost), lambda bound: None
        )
        self.bound = max(self.bound, relaxation.bound)
        if self.is_proved or deadline.is_over:
            return
        if arcs.may_split.any():
            bound = route_with_splits(relaxation, cost, deadline, self._offer)
        else:
            among = np.flatnonzero(known | (relaxation.bound + relaxation.reduced_costs < cost))
            bound = route_by_circuits(arcs, among, self.best.plan, deadline, workers, self._offer)
        self.bound = max(self.bound, min(bound, cost))

    def _offer(self, plan: Plan) -> None:
        self.best = min(self.best, evaluate(self.best.problem, plan), key=rank_of)
