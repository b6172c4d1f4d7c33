"""The Security tab of the Data page."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.base.errors import InputError, Place
from engine.base.wording import (
    cash_unit,
    counted,
    exposure,
    exposure_unit,
    listed,
    load_noun,
    number,
)
from engine.intake.columns import DENOMINATIONS
from engine.intake.fleet import insured_for
from engine.model.cassettes import MOST_SLOTS, Denomination
from engine.model.evaluator.past_arrivals import arrivals_in, with_past_arrivals
from engine.model.evaluator.shortfalls import shortfall_notices
from engine.model.security import MOST_REMEMBERED, Security
from engine.store import plan_list, plans
from engine.store.sharing import SavedEntry
from engine.tables.schema import Content
from engine.tables.values.typed import as_typed, typed_value
from pages.state.session import Session
from pages.widgets import bound_inputs, grid, text

_USUAL_NOTES = (Denomination(200, 60), Denomination(100, 30), Denomination(50, 10))
_COLUMNS = (2, 3)


def show(session: Session) -> None:
    try:
        security = session.draft.rules_in_use.security
        _ = session.draft.fleet_in_use, session.draft.sites
    except InputError:
        text.show("caption", "The rules appear when the file can be read.")
        return
    with st.container(gap="xsmall"):
        with st.container(gap="xsmall"):
            for notice in (
                () if session.workspace.obstacle else shortfall_notices(session.draft.problem)
            ):
                text.show("warning", notice)
        _insured_value(session)
        _limit(
            session,
            "Exposure limit",
            "risk_limit",
            f"On each trip, {load_noun()} on board × km, summed over its legs."
            + _exposure_now(session),
            unit=exposure_unit(),
        )
        _arrivals(session, security)
        _keys(session)
        curfew = "Work at every stop ends by this time: the first after a van's shift starts."
        _limit(session, "Curfew", "curfew_min", curfew, "time")
        _pavement(session, security)
        _cassettes(session, security)


def _change(session: Session, **changes: Any) -> None:
    with session.reporting_errors():
        rules = session.draft.rules_in_use
        session.change(rules=replace(rules, security=replace(rules.security, **changes)))


def _rule(explanation: str) -> Any:
    """Draws a rule's explanation, and returns the container beside it for the rule's input."""
    control, words = st.columns(_COLUMNS, vertical_alignment="center")
    with words:
        text.show("caption", explanation)
    return control.container(horizontal=True, gap="xsmall", wrap=False)


def _optional(
    session: Session,
    label: str,
    value: float,
    change: Callable[[float], None],
    content: Content = "amount",
    placeholder: str = "Off",
    unit: str = "",
) -> None:
    """A text input for a limit that can be off. A blank stands for infinity."""

    def read(typed: str) -> None:
        with session.reporting_errors():
            given = typed_value(typed, content, Place(label))
            change(math.inf if given is None else given)

    shown = as_typed(value, content) if value < math.inf else ""
    bound_inputs.line(text.with_unit(label, unit), shown, read, placeholder=placeholder)


def _limit(
    session: Session,
    label: str,
    field: str,
    explanation: str,
    content: Content = "amount",
    unit: str = "",
) -> None:
    with _rule(explanation):
        value = getattr(session.draft.rules_in_use.security, field)
        _optional(
            session, label, value, lambda new: _change(session, **{field: new}), content, unit=unit
        )


def _insured_value(session: Session) -> None:
    fleet = session.draft.fleet_in_use
    limit, *others = {vehicle.insured_limit for vehicle in fleet}
    words = "on board never passes it. The Fleet tab has a limit for each type of van."
    with _rule(f"{load_noun().capitalize()} {words}"):
        _optional(
            session,
            "Insured value",
            math.inf if others else limit,
            lambda new: session.attempt(session.workspace.set_fleet, insured_for(fleet, new)),
            placeholder="By type" if others else "Off",
            unit=cash_unit(),
        )


def _exposure_now(session: Session) -> str:
    planned = session.workspace.work.history.last_planned
    return (
        f" The plan's highest is {exposure(planned.evaluation.exposure, number)}."
        if planned
        else ""
    )


def _arrivals(session: Session, security: Security) -> None:
    with _rule("Each stop is reached this far from its last arrivals, with no wait at the kerb."):
        bound_inputs.number(
            "Minutes between arrivals",
            security.arrival_gap_min or None,
            lambda minutes: _change(session, arrival_gap_min=minutes or 0.0),
            min_value=0.0,
            max_value=720.0,
            step=5.0,
            format="%g",
            placeholder="Off",
        )
        if security.arrival_gap_min:
            _count(session, "Of the last", "arrivals_remembered", MOST_REMEMBERED)
    with st.container(gap="xsmall"):
        if security.arrival_gap_min:
            _recent_plans(session, security)


def _count(session: Session, label: str, field: str, most: int) -> None:
    value = getattr(session.draft.rules_in_use.security, field)
    style = {"min_value": 1, "max_value": most, "width": 110}
    bound_inputs.number(label, value, lambda new: _change(session, **{field: new}), **style)


def _recent_plans(session: Session, security: Security) -> None:
    if book := session.draft.orders:
        stops = counted(len(book.earlier.arrivals), "stop")
        text.show("caption", f"The register's earlier days give the past arrivals of {stops}.")
        return
    entries: dict[str, SavedEntry] = {}
    with session.reporting_errors():
        entries = {entry.id: entry for entry in plan_list.entries() if entry.is_planned}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        chosen = st.multiselect(
            "Saved plans of earlier days, the earliest first",
            entries,
            format_func=lambda key: f"{entries[key].name}, {text.when(entries[key].saved_at)}",
            max_selections=2 * MOST_REMEMBERED,
        )
        st.button(
            "Take their arrivals", on_click=_recall, args=[session, chosen], disabled=not chosen
        )
    known = sum(site.id in security.past_arrivals for site in session.draft.sites)
    words = f"{counted(known, 'stop')} with past arrivals. A week also uses its own earlier days."
    text.show("caption" if known else "warning", words)


def _recall(session: Session, plan_ids: Sequence[str]) -> None:
    """Takes the past arrivals from these saved plans, the earliest first."""
    with session.reporting_errors():
        days = (plans.load(plan_id).latest for plan_id in plan_ids)
        memory = with_past_arrivals(Security(), (arrivals_in(day) for day in days if day))
        _change(session, past_arrivals=memory.past_arrivals)


def _keys(session: Session) -> None:
    guarded = [site for site in session.draft.sites if site.requires]
    keys = listed(dict.fromkeys(key for site in guarded for key in site.requires), 4)
    with _rule(
        "Fill in Requires on the Sites tab, and Has on the Fleet tab, such as: key A, armed."
    ):
        state = f"{keys}, at {counted(len(guarded), 'site')}" if guarded else "off"
        text.show("plain", f"Keys and crews: {state}")


def _pavement(session: Session, security: Security) -> None:
    with _rule("A larger amount takes several walks from the van, and so longer."):
        change = lambda limit: _change(session, pavement_limit=limit)  # noqa: E731
        _optional(session, "Pavement limit", security.pavement_limit, change, unit=cash_unit())
        if security.pavement_limit < math.inf:
            bound_inputs.number(
                "Minutes a walk",
                security.walk_min,
                lambda minutes: _change(session, walk_min=minutes),
                min_value=0.0,
                max_value=120.0,
                step=1.0,
                format="%g",
                width=110,
            )


def _cassettes(session: Session, security: Security) -> None:
    with _rule("Packs each ATM's cash by denomination, and prints each van's vault order."):
        bound_inputs.switch(
            "Cassettes",
            bool(security.denominations),
            lambda on: _change(session, denominations=_USUAL_NOTES if on else ()),
        )
    if not security.denominations:
        return
    slots, table = st.columns(_COLUMNS)
    with slots:
        _count(session, "In one ATM", "slots", MOST_SLOTS)
    with table:
        rows = [vars(kind) for kind in security.denominations]
        apply = partial(_set_denominations, session, rows)
        current = security.denominations
        grid.edit(
            "notes", DENOMINATIONS, current, lambda: rows, apply, session.report, num_rows="dynamic"
        )


def _set_denominations(session: Session, rows: list[grid.GridRow], changes: grid.Changes) -> object:
    """Applies the grid's changes. A row counts once it has a value and a share."""
    filled = ({k: v for k, v in row.items() if v is not None} for row in changes.applied_to(rows))
    kinds = tuple(Denomination(**row) for row in filled if row.keys() >= {"value", "share"})
    _change(session, denominations=kinds)
    return session.draft.rules_in_use.security.denominations
