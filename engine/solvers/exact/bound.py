"""A lower bound for any plan: the linear relaxation of the arc model, with its cuts."""

from collections.abc import Callable
from dataclasses import replace

from engine.model.evaluator.evaluation import Evaluation
from engine.model.locks import Locks
from engine.model.plan import Visit
from engine.solvers.classic.network import Network
from engine.solvers.exact.arcs import Arcs
from engine.solvers.exact.relaxation import LinearRelaxation
from engine.solvers.integer_program import Deadline
from engine.solvers.proof import can_be_bounded


def bound_of(
    evaluation: Evaluation,
    seconds: float,
    on_progress: Callable[[float], None] = lambda bound: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> float | None:
    """A lower bound on the cost of serving the evaluated plan's stops within the rules.

    It holds with the locks or without them. None if the plan cannot be bounded. `on_progress` gets
    the bound after each round of cuts.
    """
    if not can_be_bounded(evaluation):
        return None
    deadline, problem = Deadline(seconds, should_stop), replace(evaluation.problem, locks=Locks())
    clients = [(Visit(stop.id),) for stop in problem.stops if stop.id in evaluation.served]
    network = Network(problem, clients, kept=())
    arcs = Arcs(network, network.clients, is_relaxed=True)
    relaxation = LinearRelaxation(arcs, arcs.driven_in(evaluation.plan))
    relaxation.tighten(deadline, evaluation.cost, on_progress)
    return relaxation.bound
