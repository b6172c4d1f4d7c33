"""The button for the manager's report, and the baselines for the saving in it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from engine.base.errors import InputError
from engine.outputs.downloads import file_name
from engine.outputs.report.document import MEDIA_TYPE, SUFFIX, Report
from engine.solvers.bound_cache import BoundCache
from engine.studies.saving import Baseline, Saving, as_driven, usual_days_a_year
from engine.workspace.baselines import earlier_baselines
from pages.state.session import Session
from pages.widgets import download, text


def report_button(session: Session, saving: Saving | None) -> None:
    make = partial(_with_bound, _report(session, saving), session.workspace.bounds)
    name = file_name(session.workspace.work.name, SUFFIX)
    download.button(
        "Manager's report", make, name, MEDIA_TYPE, download.opened("plan"), type="primary"
    )


def usual_saving(session: Session) -> Saving | None:
    """The saving against the first baseline, or None if there is no baseline."""
    baseline = next(iter(baselines_of(session).values()), None)
    days = usual_days_a_year(session.draft)
    return Saving(baseline, session.state.evaluation, days) if baseline else None


def baselines_of(session: Session) -> dict[str, Baseline]:
    """The baselines by label: the routes driven today, the first plan, and each scenario."""
    baselines = {}
    if driven := session.draft.driven_in_use:
        try:
            baselines["The routes driven today"] = as_driven(session.draft, driven)
        except InputError as error:
            text.show("warning", str(error))
    return baselines | earlier_baselines(session.workspace)


def _report(session: Session, saving: Saving | None) -> Report:
    workspace = session.workspace
    scenarios, grouping = workspace.scenarios, None
    with suppress(InputError):  # the Van-days tab says why
        grouping = scenarios.grouping(session.state, scenarios.cycle) if scenarios.cycle else None
    evaluations = scenarios.evaluations if scenarios.is_about(session.draft) else {}
    report = Report(workspace.work.name, session.state, saving, evaluations, grouping)
    return replace(report, without_arrival_rule=scenarios.without_arrival_rule(session.state))


def _with_bound(report: Report, bounds: BoundCache) -> bytes:
    """The report's HTML, with the bound as it is when the button is pressed: it may have risen."""
    return replace(report, bound=bounds.of(report.state.evaluation)).html()
