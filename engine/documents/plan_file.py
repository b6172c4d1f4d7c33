"""A plan with its problem, in one file: the plan's JSON, with the keys `format` and `problem`."""

import json
from dataclasses import replace

from engine.documents.plan_json import plan_document
from engine.documents.problem_record import ProblemRecord
from engine.documents.serialising import to_json
from engine.documents.travel_record import TravelRecord
from engine.model.evaluator.evaluation import Evaluation
from engine.model.problem_name import renamed


def plan_file(evaluation: Evaluation, name: str = "") -> bytes:
    """The content of a `.cashroute` file. A `name` replaces the problem's, but not its date."""
    record = ProblemRecord.of(evaluation.problem, TravelRecord.exported(evaluation))
    problem = json.loads(to_json(replace(record, name=renamed(record.name, name or record.name))))
    document = {"format": FORMAT, **plan_document(evaluation), "problem": problem}
    return json.dumps(document, indent=1, ensure_ascii=False).encode()


FORMAT = "cashroute"
SUFFIX = ".cashroute"
