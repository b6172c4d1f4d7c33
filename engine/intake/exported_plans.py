"""Reads the problem in a plan file that Cashroute exported."""

import json
import math
import re
from typing import Any

from engine.base.errors import InputError, Place
from engine.documents.plan_file import FORMAT, SUFFIX
from engine.documents.problem_record import ProblemRecord
from engine.documents.serialising import from_json
from engine.documents.versions import parse_plan_document
from engine.intake.embedded_problem import EmbeddedProblem
from engine.model.site import Site
from engine.tables.records import Record
from engine.tables.sheet import Cell, Sheet
from engine.tables.values.keys import keys_text
from engine.tables.values.times import PlainMinutes

_SIGNATURE = re.compile(rf'"format"\s*:\s*"{FORMAT}"')


def read_exported(text: str, place: Place) -> EmbeddedProblem | None:
    """Reads an exported plan's problem. None if the text is not an exported plan."""
    if not (place.file.lower().endswith(SUFFIX) or _SIGNATURE.search(text[:2000])):
        return None
    document = parse_plan_document(text, place)
    try:
        problem = from_json(ProblemRecord, json.dumps(document.get("problem"))).problem()
    except InputError as error:
        raise InputError(f"The file is damaged. {error.cause}", place) from None
    axes = ("lon", "lat") if problem.travel.is_geographic else ("x", "y")
    records = [Record(row, cells_of(site, axes)) for row, site in enumerate(problem.sites, start=1)]
    header = list(dict.fromkeys(name for record in records for name in record.values))
    rows: list[list[Cell]] = [[r.values.get(name, "") for name in header] for r in records]
    sheet = Sheet(place, [header, *rows], range(len(rows) + 1))
    given = (problem.fleet, problem.rules, problem.travel, problem.locks)
    return EmbeddedProblem(sheet, *given, problem.name, problem.set_aside, records)


def cells_of(site: Site, axes: tuple[str, str]) -> dict[str, Any]:
    """A site's values by canonical column. Optional ones are left out if they are not set.

    `axes` names the columns of its x and y.
    """
    as_time = float if site.is_daily else PlainMinutes
    optional = {
        "name": site.name,
        "pickup": site.pickup,
        "open": as_time(site.open_min),
        "release": as_time(site.release_min),
        "priority": site.priority,
        "node": site.node,
        "requires": keys_text(site.requires),
        "slots": site.slots,
    }
    return {
        "id": site.id,
        "kind": site.kind,
        axes[0]: site.x,
        axes[1]: site.y,
        "demand": site.demand,
        "service_min": site.service_min,
        **{name: value for name, value in optional.items() if value},
        **({"close": as_time(site.close_min)} if site.close_min < math.inf else {}),
        **({} if site.stock is None else {"stock": site.stock}),
        **{f"demand_{name}": value for name, value in site.other_demands.items()},
        **{f"pickup_{name}": value for name, value in site.other_pickups.items()},
    }
