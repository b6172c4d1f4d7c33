"""The menu "Move to": every van, with what it would cost to give it the selected stops."""

import streamlit as st

from engine.editing import moves, offers
from engine.editing.offers import Offer
from engine.editing.roster import Roster, VisitRef
from pages.state.session import Session
from pages.widgets import text

_MOST_PRICED = 400  # stops times vans; more would keep the menu from opening for seconds


def for_visit(session: Session, roster: Roster, visit: VisitRef) -> None:
    for offer in offers.ranked(offers.for_visit(roster, visit, v) for v in roster.in_service()):
        _entry(session, offer, moves.move, visit, offer.place)
    if visit.vehicle:
        st.button("Unserved", on_click=session.edit, args=[moves.unserve, visit], width="stretch")


def for_stops(session: Session, roster: Roster, stops: list[str]) -> None:
    vans = roster.in_service()
    unpriced: list[str | None] = [None]
    if len(stops) * len(vans) > _MOST_PRICED:
        unpriced[:0] = vans
    else:
        for offer in offers.ranked(offers.for_stops(roster, stops, van) for van in vans):
            if offer.routes:
                _entry(session, offer, moves.give, stops, offer.vehicle)
    for van in unpriced:
        label = text.as_label(van or "Unserved")
        st.button(label, on_click=session.edit, args=[moves.give, stops, van], width="stretch")


def _entry(session: Session, offer: Offer, *edit: object) -> None:
    st.button(text.as_label(offer.description), on_click=session.edit, args=edit, width="stretch")
    if offer.fault:
        text.show("fault", offer.fault)
