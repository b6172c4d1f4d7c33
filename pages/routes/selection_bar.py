"""The bar of actions for the selected stop, area or van."""

import streamlit as st

from engine.base.wording import counted
from engine.editing import locking, moves, outages
from engine.editing.roster import Roster
from engine.model.locks import out_of_service
from pages.routes import menu, method_menu, stop_actions
from pages.state.session import Session
from pages.widgets import text


def show(session: Session, roster: Roster) -> None:
    focus = session.focus
    if focus.area:
        _area(session, roster, focus.area)
    elif focus.visit:
        stop_actions.show(session, roster, focus.visit)
    elif focus.van:
        _van(session, roster, focus.van)
    else:
        text.show("hint", "Click a stop or a van to change it, or drag a stop on the board.")
        return
    st.button("✕", key="deselect", type="tertiary", on_click=focus.step_back, help="Deselect")


def _area(session: Session, roster: Roster, stops: list[str]) -> None:
    def vans() -> None:
        for van in roster:
            st.button(
                text.as_label(van),
                on_click=session.edit,
                args=[moves.give, stops, van],
                width="stretch",
            )

    text.show("subject", f"{counted(len(stops), 'stop')} in the area")
    menu.show(session, "Give to", vans)
    st.button("Leave unserved", on_click=session.edit, args=[moves.unserve_all, stops])


def _van(session: Session, roster: Roster, van: str) -> None:
    def other_vans() -> None:
        for other, route in roster.items():
            if other != van:
                label = f"Trade with {other}" if len(route.visits) > 2 else f"Give it to {other}"
                st.button(
                    text.as_label(label),
                    on_click=session.edit,
                    args=[moves.change_van, van, other],
                    width="stretch",
                )

    text.show("subject", van)
    locks = roster.problem.locks
    if van in out_of_service(locks):
        st.button("Back in service", on_click=session.edit, args=[locking.unlock_route, van])
        return
    if len(roster[van].visits) > 2:
        if any(route.vehicle == van for route in locks.routes):
            st.button("Unlock route", on_click=session.edit, args=[locking.unlock_route, van])
        else:
            st.button("Lock route", on_click=session.edit, args=[locking.lock_route, van])
        st.button("Reverse", on_click=session.edit, args=[moves.reverse, van])
        menu.show(session, "Change van", other_vans)
        st.button(
            "Solve it",
            on_click=method_menu.start,
            args=[session, [van]],
            disabled=bool(session.workspace.solve),
        )
    st.button("Out of service", on_click=session.edit, args=[outages.take_out_of_service, van])
