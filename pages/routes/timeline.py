"""The Gantt chart, on which a click chooses a stop."""

from functools import partial

import streamlit as st

from engine.editing.roster import VisitRef
from engine.editing.state import State
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.gantt import chosen_journeys, gantt_chart
from pages.state.focus import Focus
from pages.widgets import chart

GAP = 6
_KEY = "gantt"
_FRAME_HEIGHT, _ROW_HEIGHT, _LOWEST, _HIGHEST = 56, 28, 120, 250
_WHOLE_HEIGHT = 585


def show(state: State, focus: Focus, is_whole: bool) -> int:
    """Draws the chart, and returns the height that it took with its gap, in pixels."""
    evaluation = state.evaluation
    van = focus.van_on_the_road(evaluation)
    rows = len(chosen_journeys(evaluation, van))
    height = max(_LOWEST, min(_HIGHEST, _FRAME_HEIGHT + _ROW_HEIGHT * rows))
    if is_whole:
        height = min(_FRAME_HEIGHT + 80 * rows, max(_WHOLE_HEIGHT, 18 * rows))
    by_hand = {move.stop for move in state.hand_moves}
    figure = gantt_chart(evaluation, van, height, focus.site_ids, by_hand)
    chart.show(figure, _KEY, on_click=partial(_select, evaluation, van, focus))
    return height + GAP


def _select(evaluation: Evaluation, van: str | None, focus: Focus) -> None:
    for point in st.session_state[_KEY]["selection"]["points"][-1:]:
        journey, index = chosen_journeys(evaluation, van)[round(point["y"])], point["customdata"]
        focus.select(VisitRef(journey.halts[index].site.id, journey.vehicle, index))
