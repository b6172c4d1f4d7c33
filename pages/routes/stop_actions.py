"""The actions for one selected site: move, swap, lock, change and remove."""

from functools import partial

import numpy as np
import streamlit as st

from engine.editing import amendments, locking, moves
from engine.editing.roster import Roster, VisitRef
from engine.model.pruning import is_delivery
from pages.routes import menu, move_menu, site_form
from pages.state.session import Session
from pages.widgets import text


def show(session: Session, roster: Roster, visit: VisitRef) -> None:
    site = roster.problem.site(visit.id)
    text.show("subject", site.label)
    if visit.vehicle and not is_delivery(roster.problem, roster.visit_at(visit)):
        st.button("Drop this reload", on_click=session.edit, args=[moves.unserve, visit])
        return
    if site.is_stop:
        menu.show(session, "Move to", partial(move_menu.for_visit, session, roster, visit))
        menu.show(session, "Swap", partial(_swap, session, roster, visit))
        menu.show(session, "Lock", partial(_locks, session, roster, visit))
    if st.button("Change"):
        site_form.change(session, site)
    st.button("Remove", on_click=session.edit, args=[amendments.remove_site, site.id])


def _swap(session: Session, roster: Roster, visit: VisitRef) -> None:
    if other := _another_stop(roster, visit, "Swap places with"):
        there = roster.find(VisitRef(other))
        st.button(
            "Swap them", on_click=session.edit, args=[moves.swap, visit, there], type="primary"
        )


def _locks(session: Session, roster: Roster, visit: VisitRef) -> None:
    st.caption("A solve keeps these. Lift them under Locks.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        vans = list(roster)
        van = st.selectbox(
            "Serve it only by", vans, vans.index(visit.vehicle or vans[0]) if vans else 0
        )
        st.button("Pin", on_click=session.edit, args=[locking.pin, visit.id, van], disabled=not van)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        following = roster[visit.vehicle].visits[visit.index + 1].id if visit.vehicle else None
        if other := _another_stop(roster, visit, "Keep back to back with", first=following):
            st.button("Pair", on_click=session.edit, args=[locking.pair, visit.id, other])
    if visit.vehicle:
        st.button(
            "Lock the route up to here", on_click=session.edit, args=[locking.lock_up_to, visit]
        )


def _another_stop(
    roster: Roster, visit: VisitRef, label: str, first: str | None = None
) -> str | None:
    """Draws a list of the other stops and returns the chosen id: `first`, then the nearest."""
    problem = roster.problem
    others = [stop for stop in problem.stops if stop.id != visit.id]
    sites, indices = [*others, problem.site(visit.id)], np.arange(len(others))
    km = problem.travel.between(sites, np.array([len(others)]), indices).km
    nearest = sorted((others[n] for n in km.argsort()), key=lambda stop: stop.id != first)
    labels = {stop.id: f"{stop.label} ({stop.id})" for stop in nearest}
    chosen: str | None = st.selectbox(label, labels, format_func=labels.__getitem__)
    return chosen
