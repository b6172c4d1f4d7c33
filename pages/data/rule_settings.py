"""The Rules tab: the rules for the whole fleet, and the rates of hospital waste."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.base.errors import InputError
from engine.base.wording import amount, cost_noun, percent
from engine.workspace import units
from pages.state.session import Session
from pages.widgets import bound_inputs, text

_RATES = {
    "kg_per_bed": ("kg a week for each bed", 0.0),
    "kg_per_operation": ("kg a week for each operation in a year", 0.0),
    "interval_days": ("Days between collections", 0.1),
}


def show(session: Session) -> None:
    try:
        has_waste = session.draft.has_waste
    except InputError:
        text.show("caption", "The rules appear when the file can be read.")
        return
    rules, waste = st.columns(2, gap="large")
    with rules:
        _rules(session)
    if has_waste:
        with waste:
            _waste(session)


def _rules(session: Session) -> None:
    rules = session.draft.rules_in_use

    def change(**changes: Any) -> None:
        session.change(rules=replace(rules, **changes))

    st.markdown("**Rules**")
    bound_inputs.number(
        "Minutes at a stop, where the file gives none",
        session.draft.default_service_min,
        lambda minutes: session.change(default_service_min=minutes),
        min_value=0.0,
        max_value=1440.0,
        step=1.0,
        format="%g",
    )
    bound_inputs.line(
        "Unit of the loads, if they are not cash",
        session.draft.units.load_unit,
        partial(session.attempt, units.set_load_unit, session.workspace),
        placeholder="such as kg",
    )
    bound_inputs.switch(
        "Several visits may share a stop's demand or pickup",
        rules.split,
        lambda on: change(split=on),
        help="In whole units. A load above every van's capacity is shared in any case.",
    )
    bound_inputs.switch(
        "Even out the crews' hours",
        rules.even_hours,
        lambda on: change(even_hours=on),
        help=f"Accepts some extra {cost_noun()} for days of more equal length.",
    )
    bound_inputs.switch(
        "Vans may reload for further trips", rules.reload, lambda on: change(reload=on)
    )
    if rules.reload:
        bound_inputs.switch(
            "At branches as well as depots",
            rules.reload_at_branches,
            lambda on: change(reload_at_branches=on),
            help="Each gives up to its stock. One that orders cash and lists no stock has none.",
        )
        bound_inputs.number(
            "Minutes to reload",
            rules.reload_min,
            lambda minutes: change(reload_min=minutes),
            min_value=0.0,
            max_value=1440.0,
            step=5.0,
            format="%g",
            placeholder="The site's service time",
        )


def _waste(session: Session) -> None:
    rates = session.draft.waste_rates

    def change(name: str, value: float) -> None:
        session.change(waste_rates=replace(rates, **{name: value}))

    st.markdown("**Hospital waste**")
    for name, (label, least) in _RATES.items():
        rate = getattr(rates, name)
        bound_inputs.fraction(label, rate, partial(change, name), session.report, (least, 1000))
    start = f"{amount(0.16)} kg a bed a day, 2 kg an operation, and {percent(0.2)} more"
    text.show("caption", f"The rates start as Akyüz's: {start}.")
