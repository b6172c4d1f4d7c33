"""One method, stage by stage on the map."""

import streamlit as st

from engine.editing.resolving import Resolve
from engine.outputs.method_tables import stage_rows
from engine.outputs.scene import scene_of_plan, with_earlier_routes
from engine.outputs.sweep_chart import sweep_chart
from engine.solvers.registry import METHODS
from engine.solvers.stages import Stage
from pages.shell.session import Session
from pages.studies import results
from pages.widgets import chart, method_form, site_map, solving, table, text

_FORM = "stages"
_MAP_HEIGHT, _SWEEP_HEIGHT = 500, 270


def show(session: Session) -> None:
    solve = session.studies.stages
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = method_form.method(_FORM, default="cavrs")
        method_form.improvers(_FORM)
        with st.popover("Parameters"):
            method_form.seconds(_FORM)
            method_form.parameters(_FORM, name)
        is_busy = bool(session.obstacle or (solve and solve.is_running))
        st.button("Run", type="primary", on_click=_start, args=[session], disabled=is_busy)
    text.show("hint", f"{session.work.name}. {METHODS[name].summary}")

    if solve is None:
        text.show("info", "Press Run to see the plan after each stage of the method.")
    elif solve.is_running:
        solving.watch(solve)
    elif solve.failure or not solve.stages:
        text.show("error", solve.failure or "It ended before it had a plan.")
    else:
        results.say_if_stale(session, solve)
        _step_through(session, solve, solve.stages)


def _start(session: Session) -> None:
    with session.reporting_errors():
        session.studies.stages = Resolve(session.state, is_warm=False, **method_form.chosen(_FORM))


def _step_through(session: Session, solve: Resolve, stages: list[Stage]) -> None:
    on_map, figures = st.columns(2)
    with figures:
        step = st.radio(
            "On the map, with the stage before in dotted lines",
            range(len(stages)),
            format_func=lambda index: stages[index].name,
            horizontal=True,
            key=f"stage_of_{id(solve)}",
        )
        table.show(stage_rows(stages))
        for stage in stages:
            if stage.note:
                text.show("warning", stage.note)
            if stage.trials:
                chart.show(sweep_chart(stage.trials, _SWEEP_HEIGHT), "sweep")
        results.adopt_button(session, solve, "Adopt the plan on the map", stages[step])
    with on_map:
        shown = stages[step].evaluation
        scene = scene_of_plan(shown)
        if step:
            scene = with_earlier_routes(scene, stages[step - 1].evaluation, shown, None)
        site_map.of_scene(scene, _MAP_HEIGHT, "stage_map")
