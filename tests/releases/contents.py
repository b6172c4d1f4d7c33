"""All that a data folder or an exported plan holds, as plain data, once it has been opened."""

import dataclasses
import datetime as dt
import math

from engine import evaluate
from engine.base.visitor import Visitor, acting_for
from engine.editing.importing import open_plan_file
from engine.intake import saved_mappings
from engine.intake.sites_file import SitesFile
from engine.store import plan_list
from engine.store.document_tables import LOADINGS, WEEKS
from engine.store.loadings import SavedLoads
from engine.store.weeks import SavedWeek
from engine.store.working_plan import WorkingPlan
from engine.tables.source import Source
from tests.support.sign_in import PLANNERS

MAPPED_FILE = Source("next day.csv", b"no;east;north;sum\nD;0;0;\nA;3;4;1.500")


def data_folder_contents():
    """What the owner finds, and what each planner may open."""
    with acting_for(Visitor()):
        plans = plan_list.entries()
        found = {
            "plans": {entry.id: _plan(entry) for entry in plans},
            "weeks": {entry.name: _week(entry) for entry in WEEKS.entries()},
            "loadings": {
                entry.name: [_plain(entry), _plain(SavedLoads.reopen(entry.id).day)]
                for entry in LOADINGS.entries()
            },
        }
    for name in ("", *PLANNERS):
        with acting_for(Visitor(name)):
            found[f"for {name or 'the owner'}"] = {
                "may open": sorted(entry.id for entry in plans if _opens(entry.id)),
                "mapping": _plain(saved_mappings.recall(SitesFile(MAPPED_FILE))),
            }
    return found


def exported_contents(path):
    state = open_plan_file(Source.from_path(path))
    return _planned(state.problem, state.plan)


def _opens(plan_id):
    try:
        return bool(WorkingPlan.reopen(plan_id))
    except ValueError:
        return False


def _plan(entry):
    work = WorkingPlan.reopen(entry.id)
    planned = work.history.last_planned
    return {
        "entry": _plain(entry),
        "remark": work.remark,
        "present": work.history.present,
        "steps": [_step(step) for step in work.history.steps],
        "latest": planned and _planned(planned.problem, planned.plan),
    }


def _step(step):
    draft = step.state.draft
    settings = {f.name: getattr(draft, f.name) for f in dataclasses.fields(draft)}
    file = settings.pop("file")
    about = [step.label, step.effect, step.author, step.made_at, file.source.name]
    return _plain([about, file.options, settings, step.state.plan])


def _week(entry):
    saved = SavedWeek.reopen(entry.id)
    week = saved.with_edits()
    days = [
        [_plain([day.date, day.is_open, day.plan_id]), _planned(day.problem, day.plan)]
        for day in (*week.days, *week.baseline)
    ]
    return [_plain(entry), _plain(dataclasses.replace(week, days=(), baseline=())), days]


def _planned(problem, plan):
    parts = problem.name, problem.sites, problem.fleet, problem.rules, problem.locks
    return {
        "problem": _plain([*parts, problem.set_aside, problem.travel.describe()]),
        "plan": _plain(plan),
        "km": round(evaluate(problem, plan).distance_km, 6),
    }


def _plain(value):
    """A dataclass becomes its fields by name, so a renamed or lost field shows."""
    if dataclasses.is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    is_text = isinstance(value, dt.date) or (isinstance(value, float) and math.isinf(value))
    return str(value) if is_text else value
