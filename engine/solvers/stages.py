"""The stages that a solve went through, as the evaluator finds them."""

from collections.abc import Iterable
from dataclasses import dataclass

from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.problem import Problem
from engine.solvers.method import Progress, SweepPoint
from engine.solvers.proof import Clustering, Proof
from engine.solvers.vehicle_names import with_earlier_names


@dataclass(frozen=True)
class Stage:
    """The outcome of one stage, such as a construction or an improver.

    `elapsed_s` counts from the start of the solve.
    """

    name: str
    evaluation: Evaluation
    elapsed_s: float
    note: str
    trials: tuple[SweepPoint, ...]
    proof: Proof | None
    clustering: Clustering | None


def stages_of(problem: Problem, messages: Iterable[Progress]) -> list[Stage]:
    """Evaluates the plan of each stage in a solve's progress messages.

    A route keeps its vehicle, and so its colour, from one stage to the next.
    """
    stages: list[Stage] = []
    for progress in messages:
        if progress.stage and (plan := progress.plan) is not None:
            plan = with_earlier_names(problem, plan, stages[-1].evaluation.plan if stages else plan)
            result = evaluate(problem, plan)
            details = progress.note, progress.trials, progress.proof, progress.clustering
            stages.append(Stage(progress.stage, result, progress.elapsed_s, *details))
    return stages


def proved_bound(stages: Iterable[Stage]) -> float | None:
    """The highest lower bound that any stage proved, or None.

    An improver that follows serves the same stops, so the bound holds for its plan too.
    """
    return max((stage.proof.bound for stage in stages if stage.proof), default=None)
