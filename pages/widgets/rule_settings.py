"""The rules that hold for the whole fleet, and how distances are measured."""

from dataclasses import replace
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.travel import ROUNDINGS, GreatCircle, Planar
from pages.shell.session import Session
from pages.widgets import bound, text


def show(session: Session) -> None:
    try:
        _ = session.draft.travel
    except InputError:
        text.show("caption", "The rules appear when the file can be read.")
        return
    rules, distances = st.columns(2, gap="large")
    with rules:
        _rules(session)
    with distances:
        _distances(session)


def _rules(session: Session) -> None:
    rules = session.draft.rules_in_use

    def change(**changes: Any) -> None:
        session.change(rules=replace(rules, **changes))

    st.markdown("**Rules**")
    bound.number(
        "Minutes at a stop, where the file gives none",
        session.draft.default_service_min,
        lambda minutes: session.change(default_service_min=minutes),
        min_value=0.0,
        max_value=1440.0,
        step=1.0,
        format="%g",
    )
    bound.switch(
        "Several visits may share a stop's demand",
        rules.split,
        lambda on: change(split=on),
        help="In whole units. A demand above every van's capacity gets full loads in any case.",
    )
    bound.switch(
        "Even out the crews' hours",
        rules.even_hours,
        lambda on: change(even_hours=on),
        help="Accepts some extra cost for days of more equal length.",
    )
    bound.switch("Vans may reload for further trips", rules.reload, lambda on: change(reload=on))
    if rules.reload:
        bound.switch(
            "At branches as well as depots",
            rules.reload_at_branches,
            lambda on: change(reload_at_branches=on),
        )
        bound.number(
            "Minutes to reload",
            rules.reload_min,
            lambda minutes: change(reload_min=minutes),
            min_value=0.0,
            max_value=1440.0,
            step=5.0,
            format="%g",
            placeholder="The site's service time",
        )


def _distances(session: Session) -> None:
    draft = session.draft
    st.markdown("**Distances**")
    st.caption(draft.travel.describe())
    if isinstance(draft.travel, GreatCircle):
        bound.number(
            "Detour factor",
            draft.travel.detour_factor,
            lambda factor: session.change(detour_factor=factor),
            min_value=1.0,
            max_value=10.0,
            step=0.05,
            help="How much longer the road is than the straight line.",
        )
    if isinstance(draft.travel, GreatCircle | Planar):
        labels = {rounding: words.capitalize() for rounding, words in ROUNDINGS.items()}
        bound.choice(
            "Each leg is", labels, draft.travel.rounding, lambda r: session.change(rounding=r)
        )
