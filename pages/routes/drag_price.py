"""Tells the map what a drag would cost, without redrawing the page."""

from functools import partial

import streamlit as st

from engine.base.errors import InputError
from engine.editing import offers
from engine.editing.moves import roster_of
from pages.routes.components import component
from pages.state.session import Session

_KEY, _ANSWER = "drag_price", "drag_price_answer"

_component = component("drag_price")


@st.fragment
def listen(session: Session) -> None:
    answer = st.session_state.pop(_ANSWER, None)
    _component(key=_KEY, data=answer, on_question_change=partial(_answer, session))


def _answer(session: Session) -> None:
    if not (question := st.session_state[_KEY].get("question")):
        return
    try:
        offer = offers.for_stops(roster_of(session.state), question["ids"], question["van"] or None)
        words = {"text": offer.description, "fault": offer.fault}
    except InputError as error:
        words = {"text": "", "fault": str(error)}
    st.session_state[_ANSWER] = question | words
