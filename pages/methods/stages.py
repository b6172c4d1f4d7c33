"""The Stages tab: one method's plan after each of its stages."""

from typing import Any

import streamlit as st

from engine.editing.resolve_job import ResolveJob
from engine.outputs.cost_curve import cost_curve
from engine.outputs.method_tables import proof_summary, ranking_key, stage_rows
from engine.outputs.scene import Scene, scene_of_plan, with_earlier_routes
from engine.outputs.sweep_chart import sweep_chart
from engine.outputs.threshold_views import (
    clustering_summary,
    fuzzy_chart,
    fuzzy_rows,
    scene_of_clusters,
)
from engine.solvers.proof import Clustering
from engine.solvers.registry import METHODS
from engine.solvers.stages import Stage
from pages.state.session import Session
from pages.widgets import adopting, chart, method_form, site_map, solving, staleness, table, text

_FORM = "stages"
_MAP_HEIGHT, _SWEEP_HEIGHT, _CURVE_HEIGHT, _TABLE_HEIGHT = 500, 270, 170, 200


def show(session: Session) -> None:
    workspace = session.workspace
    study = workspace.methods.stages
    solve = study.job if study else None
    if study:
        _restore(**study.settings)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = method_form.method(_FORM, default="cavrs")
        method_form.improvers(_FORM)
        with st.popover("Parameters"):
            method_form.seconds(_FORM)
            method_form.parameters(_FORM, name)
        is_busy = bool(workspace.obstacle or (solve and solve.is_running))
        st.button("Run", type="primary", on_click=_start, args=[session], disabled=is_busy)
    text.show("hint", f"{workspace.work.name}. {METHODS[name].summary}")

    if study is None or solve is None:
        text.show("info", "Press Run to see the plan after each stage of the method.")
    elif solve.is_running:
        solving.watch(solve)
    elif solve.failure or not solve.stages:
        text.show("error", solve.failure or "It ended before it had a plan.")
    else:
        adopting.say_if_stale(session, study, method_form.chosen(_FORM), "Run")
        _step_through(session, solve, solve.stages)


def _restore(method: str, parameters: dict[str, Any], **settings: Any) -> None:
    own = {f"{method}.{name}": value for name, value in parameters.items()}
    staleness.restore(_FORM, {"method": method, **settings, **own})


def _start(session: Session) -> None:
    with session.reporting_errors():
        session.workspace.methods.run_in_stages(session.state, **method_form.chosen(_FORM))


def _step_through(session: Session, solve: ResolveJob, stages: list[Stage]) -> None:
    on_map, figures = st.columns(2)
    with figures:
        step = _chosen_step(stages, key=f"stage_of_{id(solve)}")
        if clustering := stages[step].clustering:
            _fuzzy_iterations(clustering)
        table.show(stage_rows(stages), _TABLE_HEIGHT)
        for stage in stages:
            if stage.note:
                text.show("warning", stage.note)
            if stage.trials:
                chart.show(sweep_chart(stage.trials, _SWEEP_HEIGHT), "sweep")
            if stage.proof:
                text.show("info", proof_summary(stage.evaluation, stage.proof))
            if stage.proof and stage.proof.cuts:
                chart.show(cost_curve(solve.messages, _CURVE_HEIGHT), "bound")
        adopting.adopt_button(session, solve, "Adopt the plan on the map", stages[step])
    with on_map:
        site_map.of_scene(_scene(stages, step), _MAP_HEIGHT, "stage_map")


def _chosen_step(stages: list[Stage], key: str) -> int:
    steps, names = range(len(stages)), [stage.name for stage in stages]
    if any(stage.clustering for stage in stages):
        best = min(steps, key=lambda step: ranking_key(stages[step].evaluation))
        return st.selectbox("On the map, by cluster", steps, best, names.__getitem__, key=key)
    label = "On the map, with the stage before in dotted lines"
    return st.radio(label, steps, format_func=names.__getitem__, horizontal=True, key=key)


def _fuzzy_iterations(clustering: Clustering) -> None:
    text.show("caption", clustering_summary(clustering))
    rows, curve = st.columns([3, 2])
    with rows:
        table.show(fuzzy_rows(clustering), _CURVE_HEIGHT)
    with curve:
        chart.show(fuzzy_chart(clustering, _CURVE_HEIGHT), "fuzzy")


def _scene(stages: list[Stage], step: int) -> Scene:
    shown = stages[step]
    if shown.clustering:
        return scene_of_clusters(shown.evaluation, shown.clustering)
    scene = scene_of_plan(shown.evaluation)
    if step and not stages[step - 1].clustering:
        return with_earlier_routes(scene, stages[step - 1].evaluation, shown.evaluation, None)
    return scene
