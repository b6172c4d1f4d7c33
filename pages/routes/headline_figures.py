"""The row of figures above the map, which asks for the rates and the currency that they lack."""

from pathlib import Path

import streamlit as st

from engine.base import visitor
from engine.base.errors import Place
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.headlines import EXPOSURE, exposure_in_words, headlines
from engine.tables.values.typed import typed_value
from engine.workspace import units
from pages.state.address import current_session
from pages.state.session import Session
from pages.widgets import metric, text

_STYLE = Path(__file__).parent / "assets" / "headline_figures.css"
_CODES = "such as TRY"


def show(evaluation: Evaluation) -> None:
    session = current_session()
    st.html(_STYLE)
    with st.container(
        key="headlines",
        horizontal=True,
        horizontal_alignment="distribute",
        vertical_alignment="center",
    ):
        if not visitor.current().is_manager:
            if not session.draft.units.has_rates:
                _ask_for_rates(session)
            elif session.draft.lacks_currency:
                _ask_for_currency(session)
        for figure in headlines(evaluation):
            metric.show(figure, exposure_in_words(evaluation) if figure.label == EXPOSURE else "")


def _ask_for_rates(session: Session) -> None:
    def save() -> None:
        with session.reporting_errors():
            rates = {
                name: typed_value(st.session_state[f"rate_{name}"], "amount", Place(label))
                for name, label in units.RATES.items()
            }
            units.set_rates(session.workspace, rates, st.session_state["rate_currency"])

    with st.popover("Enter rates"), st.form("rates", border=False, width=380):
        text.show(
            "caption",
            "With no rates, plans are compared by km alone. What does a van cost? These go to "
            "every type; the Fleet tab of the Data page has each type's own.",
        )
        with st.container(horizontal=True):
            for name, label in units.RATES.items():
                st.text_input(label, key=f"rate_{name}", placeholder="0", width=110)
        currency = session.draft.units.currency
        st.text_input("Currency", currency, key="rate_currency", placeholder=_CODES, width=110)
        st.form_submit_button("Use these rates", type="primary", on_click=save)


def _ask_for_currency(session: Session) -> None:
    def save(typed: str | None = None) -> None:
        typed = st.session_state["asked_currency"] if typed is None else typed
        session.attempt(units.set_currency, session.workspace, typed)

    with st.popover("Currency?"), st.form("currency", border=False, width=260):
        st.text_input("Currency of the amounts", key="asked_currency", placeholder=_CODES)
        with st.container(horizontal=True):
            st.form_submit_button("Use it", type="primary", on_click=save)
            st.form_submit_button("Do without", on_click=save, args=[""])
