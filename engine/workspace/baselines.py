"""The plans that were made earlier, against which the open plan's saving can be measured."""

from contextlib import suppress

from engine.base.errors import InputError
from engine.base.translation import N_
from engine.store.provenance import Provenance
from engine.studies.saving import Baseline
from engine.workspace.workspace import Workspace


def earlier_baselines(workspace: Workspace) -> dict[str, Baseline]:
    """The first plan and each scenario, by label. One that is of other data says so."""
    baselines, scenarios = {}, workspace.scenarios
    planned = (step.state for step in workspace.work.history.steps if step.state.plan)
    if (first := next(planned, workspace.state)) is not workspace.state:
        with suppress(InputError):
            name = N_("the first plan that Cashroute made for this day, before any change")
            remarks = _remarks(Provenance.of_draft(first.draft).without("locks"), workspace)
            baselines["The first plan"] = Baseline(name, first.evaluation, remarks)
    if study := scenarios.study:
        remarks = () if scenarios.is_about(workspace.draft) else _remarks(study.data, workspace)
        for name, evaluation in scenarios.evaluations.items():
            phrase = N_("the scenario “{subject}”")
            baselines[f"Scenario: {name}"] = Baseline(phrase, evaluation, remarks, name)
    return baselines


def _remarks(data: Provenance, workspace: Workspace) -> tuple[str, ...]:
    mismatch = data.mismatch(Provenance.of_plan(workspace.work), "the baseline is")
    return (mismatch,) if mismatch else ()
