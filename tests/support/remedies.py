"""Applies the remedies that an evaluation offers, and has the evaluator judge the whole plan."""

from engine import evaluate
from engine.model.evaluator.reasons.changes import with_changes
from engine.model.evaluator.unserved import Explainer


def hard_faults(evaluation):
    return {(f.rule, f.vehicle, f.id) for f in evaluation.violations if f.rule != "arrival"}


def explainer_of(evaluation):
    return Explainer(
        evaluation.problem, evaluation.plan, evaluation.journeys, evaluation.violations
    )


def checked_explanations(evaluation):
    """The explanation of each unserved stop, once every remedy has been seen to work."""
    problem, explainer, explanations = evaluation.problem, explainer_of(evaluation), []
    for stop in explainer.unserved:
        explanations.append(explanation := explainer.explain(stop))
        for remedy in explanation.remedies:
            after = evaluate(with_changes(problem, remedy.changes), explainer.plan_with(remedy))
            assert after.served >= evaluation.served | {stop.id}, remedy.advice
            assert hard_faults(after) <= hard_faults(evaluation), (remedy.advice, after.violations)
            for change in remedy.changes:
                assert with_changes(problem, [change]) != problem, f"{change.advice} is in force"
    return explanations
