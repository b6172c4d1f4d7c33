"""The part of the Routes page that the vault reads: long waits with cash, and the ledger."""

import streamlit as st

from engine.base.wording import load_noun
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs import ledger_tables
from pages.widgets import table, text

_TABLE_HEIGHT = 330


def show(evaluation: Evaluation, van: str | None) -> None:
    if waits := ledger_tables.riskiest_waits(evaluation, van):
        st.markdown(f"**Long waits with {load_noun()} on board**")
        table.show(ledger_tables.wait_rows(waits), _TABLE_HEIGHT)
    ledger = evaluation.ledger
    title = f"{load_noun().capitalize()} ledger: {ledger_tables.ledger_summary(ledger)}"
    with st.expander(text.as_label(title)):
        places, vans = st.columns(2)
        with places:
            table.show(ledger_tables.place_rows(ledger), _TABLE_HEIGHT)
        with vans:
            table.show(ledger_tables.van_rows(ledger), _TABLE_HEIGHT)
