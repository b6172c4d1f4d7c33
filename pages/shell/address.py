"""The tab's session, and the page's address, which names what is open in it."""

import streamlit as st

from engine.editing.history import History
from engine.editing.state import Edit
from engine.errors import InputError
from engine.store.loadings import SavedLoads
from engine.store.work import Work
from pages.shell.session import Session
from pages.shell.welcome import welcome_solve


def current_session() -> Session:
    if "session" not in st.session_state:
        new = st.session_state["session"] = _new_session(st.query_params.get("plan"))
        if week_id := st.query_params.get("week"):
            with new.reporting_errors():
                new.weekly.open_saved(week_id)
        if loading_id := st.query_params.get("loads"):
            with new.reporting_errors():
                new.carrier.open(SavedLoads.reopen(loading_id))
    session: Session = st.session_state["session"]
    return session


def put_in_address(session: Session) -> None:
    """So that a refresh, or a server that was restarted, comes back to what was open."""
    week = session.weekly.saved
    tickets = session.work.ticket, week.ticket if week else None, session.carrier.saved.ticket
    for name, ticket in zip(("plan", "week", "loads"), tickets, strict=True):
        if ticket is None:
            if name in st.query_params:
                del st.query_params[name]
        elif st.query_params.get(name) != ticket.id:
            st.query_params[name] = ticket.id


def _new_session(plan_id: str | None) -> Session:
    error = None
    if plan_id:
        try:
            return Session(Work.reopen(plan_id))
        except InputError as refusal:
            error = str(refusal)
    solve = welcome_solve()
    work = Work(History.opening(Edit("Opened the sample", solve.state)))
    return Session(work, solves={work: solve}, error=error)
