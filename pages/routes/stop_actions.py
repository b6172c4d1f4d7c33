"""What can be done with one site."""

from functools import partial

import numpy as np
import streamlit as st

from engine.base.wording import money, signed
from engine.editing import amendments, locking, moves
from engine.editing.insertions import best_insertions
from engine.editing.roster import Roster, VisitRef
from engine.model.pruning import is_delivery
from pages.routes import menu, site_form
from pages.state.session import Session
from pages.widgets import text

_MOST_OFFERS = 6


def show(session: Session, roster: Roster, spot: VisitRef) -> None:
    site = roster.problem.site(spot.id)
    text.show("subject", site.label)
    if spot.vehicle and not is_delivery(roster.problem, roster.visit_at(spot)):
        st.button("Drop this reload", on_click=session.edit, args=[moves.unserve, spot])
        return
    if site.is_stop:
        menu.show(session, "Move to", partial(_places, session, roster, spot))
        menu.show(session, "Swap", partial(_swap, session, roster, spot))
        menu.show(session, "Lock", partial(_locks, session, roster, spot))
    if st.button("Change"):
        site_form.change(session, site)
    st.button("Remove", on_click=session.edit, args=[amendments.remove_site, site.id])


def _places(session: Session, roster: Roster, spot: VisitRef) -> None:
    offers = best_insertions(roster, spot, _MOST_OFFERS)
    for offer in offers:
        effect = f"cost {signed(offer.cost, money)}, {signed(offer.km, '{:,.1f} km'.format)}"
        st.button(
            text.as_label(f"{offer.gap.vehicle}, after {offer.after.label}: {effect}"),
            on_click=session.edit,
            args=[moves.move, spot, offer.gap],
            width="stretch",
        )
        if offer.faults:
            text.show("fault", offer.faults[0].message)
    if not offers:
        st.caption("No van that is free of locks has another place for it.")
    if spot.vehicle:
        st.button("Unserved", on_click=session.edit, args=[moves.unserve, spot], width="stretch")


def _swap(session: Session, roster: Roster, spot: VisitRef) -> None:
    if other := _another_stop(roster, spot, "Swap places with"):
        there = roster.find(VisitRef(other))
        st.button(
            "Swap them", on_click=session.edit, args=[moves.swap, spot, there], type="primary"
        )


def _locks(session: Session, roster: Roster, spot: VisitRef) -> None:
    st.caption("A solve keeps these. Lift them under Locks.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        vans = list(roster)
        van = st.selectbox(
            "Serve it only by", vans, vans.index(spot.vehicle or vans[0]) if vans else 0
        )
        st.button("Pin", on_click=session.edit, args=[locking.pin, spot.id, van], disabled=not van)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        following = roster[spot.vehicle].visits[spot.index + 1].id if spot.vehicle else None
        if other := _another_stop(roster, spot, "Keep back to back with", first=following):
            st.button("Pair", on_click=session.edit, args=[locking.pair, spot.id, other])
    if spot.vehicle:
        st.button(
            "Lock the route up to here", on_click=session.edit, args=[locking.lock_up_to, spot]
        )


def _another_stop(
    roster: Roster, spot: VisitRef, label: str, first: str | None = None
) -> str | None:
    """The nearest come first."""
    problem = roster.problem
    others = [stop for stop in problem.stops if stop.id != spot.id]
    sites, indices = [*others, problem.site(spot.id)], np.arange(len(others))
    km = problem.travel.between(sites, np.array([len(others)]), indices).km
    nearest = sorted((others[n] for n in km.argsort()), key=lambda stop: stop.id != first)
    labels = {stop.id: f"{stop.label} ({stop.id})" for stop in nearest}
    chosen: str | None = st.selectbox(label, labels, format_func=labels.__getitem__)
    return chosen
