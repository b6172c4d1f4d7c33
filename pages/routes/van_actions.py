"""The actions for one selected van: lock, reverse, change, solve and take out of service."""

from functools import partial

import streamlit as st

from engine.base.errors import InputError
from engine.editing import locking, moves, outages
from engine.editing.changes import effect_in_words
from engine.editing.roster import Roster
from engine.model.locks import withdrawn
from pages.routes import menu, method_menu
from pages.state.session import Session
from pages.widgets import text


def show(session: Session, roster: Roster, van: str) -> None:
    text.show("subject", van)
    locks = roster.problem.locks
    if van in withdrawn(locks):
        st.button("Back in service", on_click=session.edit, args=[locking.unlock_route, van])
        return
    if roster.has_route(van):
        if any(route.vehicle == van for route in locks.routes):
            st.button("Unlock route", on_click=session.edit, args=[locking.unlock_route, van])
        else:
            st.button("Lock route", on_click=session.edit, args=[locking.lock_route, van])
        st.button("Reverse", on_click=session.edit, args=[moves.reverse, van])
        menu.show(session, "Change van", partial(_other_vans, session, roster, van))
        st.button(
            "Solve it",
            on_click=method_menu.start,
            args=[session, [van]],
            disabled=bool(session.workspace.solve),
        )
    if spares := outages.spares_for(roster, van):
        menu.show(session, "Out of service", partial(_replacements, session, van, spares))
    else:
        st.button("Out of service", on_click=_take_out, args=[session, van, None])


def _other_vans(session: Session, roster: Roster, van: str) -> None:
    for other in roster.in_service():
        if other != van:
            label = f"Trade with {other}" if roster.stops_of(other) else f"Give it to {other}"
            st.button(
                text.as_label(label),
                on_click=session.edit,
                args=[moves.change_van, van, other],
                width="stretch",
            )


def _replacements(session: Session, van: str, spares: list[str]) -> None:
    """Offers each spare, and then doing without one, with what each would change."""
    state = session.state
    try:
        outcomes = {s: outages.take_out_of_service(state, van, s).state for s in (*spares, None)}
    except InputError as error:
        text.show("error", str(error))
        return
    useful = [s for s, after in outcomes.items() if not s or moves.roster_of(after).has_route(s)]
    for spare in useful:
        st.button(
            text.as_label(f"Send {spare} in its place" if spare else "Share its stops out"),
            type="primary" if spare == useful[0] else "secondary",
            on_click=_take_out,
            args=[session, van, spare],
            width="stretch",
        )
        text.show("caption", effect_in_words(state.evaluation, outcomes[spare].evaluation))


def _take_out(session: Session, van: str, spare: str | None) -> None:
    """Takes the van out, and turns the view to where its stops have gone."""
    with session.reporting_errors():
        session.workspace.edit(outages.take_out_of_service, van, spare)
        session.focus.zoom(spare)
