"""The Compare tab: several methods on the open problem, side by side."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from engine.editing.resolve_job import ResolveJob
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.headlines import plan_summary
from engine.outputs.method_tables import comparison_rows, ranking_key
from engine.outputs.scene import as_overview, scene_of_plan
from engine.solvers.registry import METHODS
from pages.state.session import Session
from pages.widgets import adopting, batch_progress, method_form, site_map, staleness, table, text

_FORM = "compare"
_USUAL = ("best", "ssa", "sard", "sadf", "cavrs", "tabu")
_SECONDS = 5
_MAPS_IN_A_ROW, _MAP_HEIGHT = 3, 290


def show(session: Session) -> None:
    workspace = session.workspace
    if study := workspace.methods.comparison:
        staleness.restore(_FORM, {**study.settings, "seconds": int(study.settings["seconds"])})
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = st.multiselect(
            "Methods",
            METHODS,
            _USUAL,
            lambda name: METHODS[name].label,
            **method_form.kept(_FORM, "methods"),
        )
        with st.container(width=250):
            improve = method_form.improvers(_FORM, "Then improve each with")
        seconds = method_form.seconds(_FORM, _SECONDS, label="Seconds each", width=130)
        start = partial(workspace.methods.compare, session.state, names, improve, seconds)
        is_blocked = bool(not names or workspace.obstacle or (study and study.job.is_running))
        method_form.start_button(session, "Compare", start, is_blocked)

    if study is None:
        text.show(
            "info", f"Press Compare to run these methods on {workspace.work.name}, one core each."
        )
    elif study.job.is_running:
        batch_progress.watch(study.job)
    else:
        settings = {"methods": names, "improve": improve, "seconds": seconds}
        adopting.say_if_stale(session, study, settings, "Compare")
        batch_progress.shortfall(study.job)
        if solves := {name: solve for name, solve in study.job.finished.items() if solve.stages}:
            _side_by_side(session, solves)


def _side_by_side(session: Session, solves: Mapping[str, ResolveJob]) -> None:
    first = next(iter(solves.values()))
    figures: dict[str, tuple[Evaluation, float | None]] = {
        name: (solve.evaluation, solve.stages[-1].elapsed_s) for name, solve in solves.items()
    }
    ranked = sorted(figures, key=lambda name: ranking_key(figures[name][0]))
    if first.state.plan is not None:
        figures["The plan that was open"] = first.state.evaluation, None
    table.show(comparison_rows(figures))

    for row in range(0, len(ranked), _MAPS_IN_A_ROW):
        for name, column in zip(ranked[row:], st.columns(_MAPS_IN_A_ROW), strict=False):
            with column:
                _result(session, name, solves[name])


def _result(session: Session, name: str, solve: ResolveJob) -> None:
    evaluation = solve.evaluation
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            text.show("subject", solve.title)
            text.show("hint", plan_summary(evaluation))
        adopting.adopt_button(session, solve, "Adopt", key=f"adopt_{name}")
    site_map.of_scene(as_overview(scene_of_plan(evaluation)), _MAP_HEIGHT, f"map_of_{name}")
    for caveat in solve.caveats:
        text.show("caption", caveat)
