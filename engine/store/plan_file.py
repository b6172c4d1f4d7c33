"""A plan with its problem, in one file: the plan's JSON, with the keys `format` and `problem`."""

import json
from dataclasses import replace

from engine.editing.state import State
from engine.errors import InputError
from engine.intake.draft import Draft
from engine.intake.formats.exported import FORMAT
from engine.intake.sites_file import SitesFile
from engine.intake.source import Source
from engine.model.evaluation import Evaluation
from engine.model.plan import Plan
from engine.outputs.plan_json import plan_document, read_plan
from engine.store.problem_record import ProblemRecord
from engine.store.serial import to_json
from engine.store.travel_record import TravelRecord


def plan_file(evaluation: Evaluation, name: str = "") -> bytes:
    record = ProblemRecord.of(evaluation.problem, TravelRecord.exported(evaluation))
    problem = json.loads(to_json(replace(record, name=name or record.name)))
    document = {"format": FORMAT, **plan_document(evaluation), "problem": problem}
    return json.dumps(document, indent=1, ensure_ascii=False).encode()


def open_plan_file(source: Source) -> State:
    file = SitesFile(source)
    if not file.is_exported_plan:
        cause = "This is not a plan with its problem. Export one from the Saved plans page."
        raise InputError(cause, source.place)
    draft = Draft(file)
    routes = read_plan(source, draft.problem).routes
    if len({route.vehicle for route in routes}) < len(routes):
        raise InputError("The file is damaged: a van has two routes.", source.place)
    return State(draft, Plan(tuple(route for route in routes if len(route.visits) > 2)))
