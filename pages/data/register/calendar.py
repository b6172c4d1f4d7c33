"""What a register says about certain days: outages, and standing orders."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.base.errors import InputError, Place
from engine.base.wording import cash_unit, date_format
from engine.intake.register.model import WEEKDAYS, Outage, Register, StandingOrder
from engine.intake.register_changes import standing_in_words
from engine.model.vehicle import named_vehicles
from engine.tables.schema import fold
from engine.tables.values.typed import typed_value
from engine.workspace import registers
from pages.state.session import Session
from pages.widgets import text


def outages(session: Session, register: Register) -> None:
    today = session.workspace.registers.today
    with (
        st.form("outage", border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        st.text_input("Site or van", key="outage_id", placeholder="An id or a name")
        st.date_input("From", today, key="outage_first", format=date_format(), width=132)
        st.date_input(
            "Until",
            None,
            key="outage_last",
            format=date_format(),
            width=132,
            help="The last day out of service. Blank is until further notice.",
        )
        st.text_input("Reason", key="outage_reason")
        st.form_submit_button("Add", on_click=_change, args=[session, _with_outage])
    for outage in register.outages:
        if (outage.last or today) >= today:
            _entry(session, outage, f"{outage.in_words()}.")


def standing_orders(session: Session, register: Register) -> None:
    with (
        st.form("standing", border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        st.text_input("Site", key="standing_id", placeholder="An id or a name", width=140)
        st.multiselect("On every", WEEKDAYS, key="standing_days", placeholder="Days")
        st.text_input(text.with_unit("Deliver", cash_unit()), key="standing_demand", width=110)
        st.text_input(text.with_unit("Collect", cash_unit()), key="standing_pickup", width=110)
        st.form_submit_button("Add", on_click=_change, args=[session, _with_standing_order])
    for order in register.standing_orders:
        _entry(session, order, f"{standing_in_words(order)}.")
    text.show("caption", "An order in the day's file takes the place of a standing one.")


def _entry(session: Session, entry: Outage | StandingOrder, words: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show("plain", words)
        remove = partial(Register.without, entry=entry)
        st.button("Remove", key=f"remove_{hash(entry)}", on_click=_change, args=[session, remove])


def _change(session: Session, change: Callable[[Register], Register]) -> None:
    session.attempt(registers.change_register, session.workspace, change)


def _with_outage(register: Register) -> Register:
    typed, first, last, reason = (
        st.session_state[f"outage_{name}"] for name in ("id", "first", "last", "reason")
    )
    if first is None:
        raise InputError("Give the first day out of service.")
    vans = {fold(name): name for name in named_vehicles(register.settings.fleet)}
    van = None if typed.strip() in register.by_id else vans.get(fold(typed))
    return register.with_outage(Outage(van or typed, first, last, reason.strip(), bool(van)))


def _with_standing_order(register: Register) -> Register:
    typed = st.session_state
    demand, pickup = (
        typed_value(typed[f"standing_{name}"], "amount", Place(label)) or 0.0
        for name, label in (("demand", "Deliver"), ("pickup", "Collect"))
    )
    days = tuple(sorted(map(WEEKDAYS.index, typed["standing_days"])))
    return register.with_standing_order(StandingOrder(typed["standing_id"], days, demand, pickup))
