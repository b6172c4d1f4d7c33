"""The search box, and the actions for the selected stop, stops or van."""

from functools import partial

import streamlit as st

from engine.base.wording import counted, number
from engine.editing import moves
from engine.editing.finding import why_not_found
from engine.editing.roster import Roster, VisitRef
from pages.routes import menu, move_menu, stop_actions, van_actions
from pages.state.session import Session
from pages.widgets import bound_inputs, text

_MOST_LISTED = 12


def search_box(session: Session) -> None:
    with st.container(key="search", width=190):
        bound_inputs.line(
            "Find a stop",
            session.focus.query,
            lambda query: session.attempt(session.focus.search, session.draft.problem, query),
            type="search",
            live="400ms",
            placeholder="Find a stop ( / )",
            label_visibility="collapsed",
        )


def show(session: Session, roster: Roster) -> None:
    focus = session.focus
    if focus.group:
        _group(session, roster, focus.group)
    elif focus.visit:
        stop_actions.show(session, roster, focus.visit)
    elif focus.query.strip():
        text.show("caution", why_not_found(roster.problem, focus.query))
    elif focus.van:
        van_actions.show(session, roster, focus.van)
    else:
        text.show("hint", "Click a stop or a van, or drag a stop to another route.")
        return
    if by_hand := [move.stop for move in session.state.hand_moves if move.stop in focus.site_ids]:
        hint = "Solve keeps what you have moved by hand, until you release it."
        st.button("Release", on_click=session.edit, args=[moves.release, by_hand], help=hint)
    st.button("✕", key="deselect", type="tertiary", on_click=focus.step_back, help="Deselect (Esc)")


def _group(session: Session, roster: Roster, stops: list[str]) -> None:
    text.show("subject", f"{counted(len(stops), 'stop')} selected")
    menu.show(session, "Choose one", partial(_members, session, roster, stops))
    menu.show(session, "Move to", partial(move_menu.for_stops, session, roster, stops))


def _members(session: Session, roster: Roster, stops: list[str]) -> None:
    for site in map(roster.problem.site, stops[:_MOST_LISTED]):
        visit = roster.find(VisitRef(site.id)) or VisitRef(site.id)
        words = filter(None, (f"{site.label} ({site.id})", site.address, visit.vehicle))
        label = text.as_label(", ".join(words))
        st.button(label, on_click=session.focus.select, args=[visit], width="stretch")
    if (more := len(stops) - _MOST_LISTED) > 0:
        text.show("caption", f"And {number(more)} more.")
