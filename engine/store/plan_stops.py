"""Each saved plan's stops in a table, to search by and to remember, without opening the plan."""

import json
import sqlite3
from functools import cache

from engine.editing.state import State
from engine.intake.site_cells import has_load, is_load
from engine.model.evaluator.past_arrivals import arrivals_in
from engine.store.database import transaction
from engine.tables.schema import fold


def write_stops(database: sqlite3.Connection, plan_id: str, planned: State | None) -> None:
    """Replaces the plan's rows, in the caller's transaction."""
    database.execute("DELETE FROM plan_stops WHERE plan_id = ?", [plan_id])
    if planned is None:
        return
    problem, evaluation = planned.problem, planned.evaluation
    starts = {site_id: json.dumps(times) for site_id, times in arrivals_in(evaluation).items()}
    unserved = {stop.id for stop in evaluation.unserved}
    loads = {
        row.values["id"]: json.dumps({k: v for k, v in row.values.items() if is_load(k)})
        for row in planned.draft.rows_of_the_day
        if row.values["id"] in unserved and has_load(row.values)
    }
    stops = [(stop.id, stop.name, stop.demand) for stop in problem.stops]
    stops += [(stop.id, stop.label, 0.0) for stop in problem.set_aside]
    database.executemany(
        "INSERT OR IGNORE INTO plan_stops VALUES (?, ?, ?, ?, ?, ?)",
        [(plan_id, *stop, starts.get(stop[0]), loads.get(stop[0])) for stop in stops],
    )


def plans_with_stop(text: str) -> dict[str, str]:
    """By plan id, a stop that has this id or has the text in its name.

    The caller has to leave out the plans that the visitor may not see.
    """
    wanted = fold(text)

    @cache
    def is_wanted(site_id: str, name: str) -> bool:
        return wanted.lstrip("0") == fold(site_id).lstrip("0") or wanted in fold(name)

    if not wanted:
        return {}
    with transaction() as database:
        rows = database.execute("SELECT plan_id, id, name FROM plan_stops")
        return {
            plan_id: " ".join(dict.fromkeys([site_id, name or site_id]))
            for plan_id, site_id, name in rows
            if is_wanted(site_id, name)
        }
