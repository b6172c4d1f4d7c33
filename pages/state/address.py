"""The tab's session, and the page's address, which names what is open in it."""

import datetime as dt

import streamlit as st

from engine.base.errors import InputError
from engine.store.loadings import SavedLoads
from engine.store.weeks import SavedWeek
from engine.store.working_plan import WorkingPlan
from engine.workspace.files import first_workspace
from engine.workspace.workspace import Workspace
from pages.state.session import Session


def current_session() -> Session:
    """This tab's session. A new tab opens the plan, week and loads that its address names."""
    if "session" not in st.session_state:
        new = st.session_state["session"] = _new_session(st.query_params.get("plan"))
        if (offset_min := st.context.timezone_offset) is not None:
            new.workspace.registers.zone = dt.timezone(dt.timedelta(minutes=-offset_min))
        if week_id := st.query_params.get("week"):
            new.attempt(new.workspace.week.open_saved, week_id)
        if loading_id := st.query_params.get("loads"):
            with new.reporting_errors():
                new.workspace.carrier.open(SavedLoads.reopen(loading_id))
    session: Session = st.session_state["session"]
    return session


def saved_ids(session: Session) -> dict[str, str | None]:
    """The ids of the open plan, week and loads. One that is not saved has None."""
    workspace = session.workspace
    items: dict[str, WorkingPlan | SavedWeek | SavedLoads | None] = {
        "plan": workspace.work,
        "week": workspace.week.saved,
        "loads": workspace.carrier.saved,
    }
    return {
        name: item.saved_as.id if item is not None and item.saved_as else None
        for name, item in items.items()
    }


def put_in_address(session: Session) -> None:
    """Writes the ids of what is open into the address, to survive a refresh or a restart."""
    for name, saved_id in saved_ids(session).items():
        if saved_id is None:
            if name in st.query_params:
                del st.query_params[name]
        elif st.query_params.get(name) != saved_id:
            st.query_params[name] = saved_id


def _new_session(plan_id: str | None) -> Session:
    if not plan_id:
        return Session(first_workspace())
    try:
        return Session(Workspace(WorkingPlan.reopen(plan_id)))
    except InputError as refusal:
        session = Session(Workspace.on_the_sample())
        session.report(refusal)
        return session
