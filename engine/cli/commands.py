"""The commands `serve`, `read`, `solve` and `check`, and the table of all commands.

Each command returns its exit status.
"""

import math
import runpy
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.base import notation, windows
from engine.base.errors import InputError
from engine.base.folders import DASHBOARD, data_folder
from engine.base.wording import counted
from engine.cli import printing
from engine.cli.backup import backup, restore
from engine.cli.batch import batch
from engine.cli.carrier import carrier
from engine.cli.inputs import apply_settings, load_baseline, load_problem, load_sites, load_start
from engine.cli.orders import carried_over, day_to_amend, orders_document, save_as_the_day
from engine.cli.output import stop_on_interrupt
from engine.cli.results import PlanResult, check_output
from engine.cli.trend import trend
from engine.cli.week import forecast, week
from engine.documents.plan_json import read_plan
from engine.editing.state import State
from engine.intake.sites import SiteRow
from engine.model.site import SITE_TEXTS
from engine.outputs.input_summary import draft_summary, sites_summary
from engine.outputs.order_tables import OrderSummary
from engine.outputs.report import document
from engine.solvers import runner
from engine.solvers.bounding import lower_bound
from engine.solvers.method import Progress
from engine.solvers.stages import proved_bound, stages_of
from engine.studies.saving import Saving, usual_days_a_year
from engine.tables.notices import Notice
from engine.tables.source import Source


def serve(arguments: Namespace) -> int:
    """Runs the dashboard until it is stopped."""
    apply_settings(arguments)
    if windows.is_on_a_network(folder := data_folder().resolve()):
        printing.remark(
            f"The data folder {folder} is on a network drive, where a lost connection or a second "
            "machine can damage the saved plans. Give --data-dir a local folder."
        )
    server = runpy.run_path(str(DASHBOARD / "pages" / "shell" / "server.py"))
    server["serve"](arguments.host, arguments.port, open_browser=not arguments.no_browser)
    return 0


def read(arguments: Namespace) -> int:
    """Shows how a file of sites is understood. Refuses one with no usable row."""
    draft, notices = load_sites(arguments)
    rows, faults = draft.site_list.rows, draft.site_list.faults
    notices += draft.notices
    if waiting := sum(row.needs_geocoding for row in rows):
        cause = (
            f"{counted(waiting, 'row')} with an address but no position: --geocode looks them up."
        )
        notices.append(Notice(cause, draft.file.source.place))
    elif not any(row.site for row in rows):
        raise InputError(f"No row can be used. {''.join(map(str, faults[:1]))}")
    notices += faults if waiting < len(rows) else []
    notices += OrderSummary(draft, draft.orders).warnings() if draft.orders else []

    printing.remark(sites_summary(draft))
    printing.print_notices(notices, arguments)
    if arguments.json:
        sites = [_site_document(row, draft.file.is_geographic) for row in rows if row.site]
        set_aside = [row.row for row in rows if not row.site]
        warnings = [str(notice) for notice in notices]
        document = {"sites": sites, "warnings": warnings, "set_aside": set_aside}
        printing.print_json(document | orders_document(draft))
    elif draft.orders:
        printing.print_orders(draft)
    else:
        printing.print_sites(draft)
    return 0


def solve(arguments: Namespace) -> int:
    """Plans the routes, prints them and writes `--out`. Returns 1 if the plan is infeasible."""
    ending = check_output(arguments)
    draft, notices = load_problem(arguments)
    before = carried_over(draft, work := day_to_amend(draft))
    draft = before.draft
    problem, start = load_start(arguments, draft.problem)
    if start is None and runner.methods_named(arguments.method, arguments.improve)[0].takes_start:
        start = before.plan
    baseline = load_baseline(arguments, draft, notices)
    printing.remark(draft_summary(draft))
    printing.print_notices(notices, arguments)
    stage_ends: list[Progress] = []

    def on_progress(progress: Progress) -> None:
        if progress.stage:
            stage_ends.append(progress)
        if progress.note:
            printing.remark(progress.note)

    with stop_on_interrupt() as stopped, notation.of(problem):
        plan = runner.solve(
            problem,
            arguments.method,
            improve=arguments.improve,
            seconds=arguments.seconds,
            seed=arguments.seed,
            workers=arguments.workers,
            start=start,
            parameters=dict(arguments.param),
            on_progress=on_progress,
            should_stop=stopped.is_set,
        )
        state = State(replace(draft, locks=problem.locks), plan)
        stages = stages_of(problem, stage_ends)
        bound = proved_bound(stages)
        if bound is None and (arguments.bound or ending == document.SUFFIX):
            bound = lower_bound(problem, plan, should_stop=stopped.is_set) or None
    saving = Saving(baseline, state.evaluation, usual_days_a_year(draft)) if baseline else None
    result = PlanResult(state, notices, stages, saving, bound)
    try:
        with notation.of(problem):
            result.show(as_json=arguments.json)
            result.save(arguments)
    finally:  # a locked file must not cost the register its day
        if draft.register_id:
            save_as_the_day(state, work)
    return result.exit_status


def check(arguments: Namespace) -> int:
    """Evaluates a plan's JSON against the problem, and writes `--out`. Returns 1 if infeasible."""
    check_output(arguments)
    draft, notices = load_problem(arguments)
    plan = read_plan(Source.from_path(arguments.plan), draft.problem)
    printing.remark(draft_summary(draft))
    printing.print_notices(notices, arguments)
    bound = lower_bound(draft.problem, plan) if arguments.bound else None
    result = PlanResult(State(draft, plan), notices, bound=bound)
    with notation.of(draft.problem):
        result.show(as_json=arguments.json)
        result.save(arguments)
    return result.exit_status


BY_NAME: dict[str, Callable[[Namespace], int]] = {
    command.__name__: command
    for command in (
        serve,
        read,
        solve,
        check,
        batch,
        trend,
        week,
        forecast,
        carrier,
        backup,
        restore,
    )
}


def _site_document(row: SiteRow, is_geographic: bool) -> dict[str, Any]:
    site = row.site
    assert site is not None
    return {
        "id": site.id,
        "name": site.name,
        "kind": site.kind,
        **({"lat": site.y, "lon": site.x} if is_geographic else {"x": site.x, "y": site.y}),
        "demand": site.demand,
        "pickup": site.pickup,
        **{f"demand_{name}": value for name, value in site.other_demands.items()},
        **{f"pickup_{name}": value for name, value in site.other_pickups.items()},
        "service_min": site.service_min,
        "open": row.values.get("open"),
        "close": None if site.close_min == math.inf else site.close_min,
        "release": site.release_min,
        "daily": site.is_daily,
        "stock": row.values.get("stock"),
        "priority": site.priority,
        "node": site.node or None,
        "requires": site.requires,
        **{name: getattr(site, name) or None for name in SITE_TEXTS},
        "date": row.date and row.date.isoformat(),
        "row": row.row,
    }
