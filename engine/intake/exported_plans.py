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
from engine.intake.columns import IS_DAILY, IS_URGENT
from engine.intake.embedded_problem import EmbeddedProblem, sheet_of
from engine.model.site import SITE_TEXTS, Site
from engine.tables.records import Record
from engine.tables.values.keys import keys_text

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
    cells = [(cells_of(site, axes), site.is_daily) for site in problem.sites]
    records = [Record(row, {**c, IS_DAILY: daily}) for row, (c, daily) in enumerate(cells, start=1)]
    given = (problem.fleet, problem.rules, problem.travel, problem.locks)
    return EmbeddedProblem(
        sheet_of(records, place),
        *given,
        problem.name,
        problem.set_aside,
        records,
        currency=problem.currency,
        load_unit=problem.load_unit,
    )


def cells_of(site: Site, axes: tuple[str, str]) -> dict[str, Any]:
    """A site's values by canonical column. Optional ones are left out if they are not set.

    `axes` names the columns of its x and y.
    """
    optional = {
        "name": site.name,
        "pickup": site.pickup,
        "open": site.open_min,
        "release": site.release_min,
        "priority": site.priority,
        "node": site.node,
        "requires": keys_text(site.requires),
        "slots": site.slots,
        IS_URGENT: site.is_urgent,
        **{name: getattr(site, name) for name in SITE_TEXTS},
    }
    return {
        "id": site.id,
        "kind": site.kind,
        axes[0]: site.x,
        axes[1]: site.y,
        "demand": site.demand,
        "service_min": site.service_min,
        **{name: value for name, value in optional.items() if value},
        **({"close": site.close_min} if site.close_min < math.inf else {}),
        **({} if site.stock is None else {"stock": site.stock}),
        **{f"demand_{name}": value for name, value in site.other_demands.items()},
        **{f"pickup_{name}": value for name, value in site.other_pickups.items()},
    }
