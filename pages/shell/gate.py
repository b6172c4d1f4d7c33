"""The check that comes before every page."""

import logging
from typing import Literal, NoReturn

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine import settings, visitor
from engine.access import Access, email_of, is_loopback, read_access
from engine.errors import InputError
from engine.visitor import Visitor
from pages.shell import presence
from pages.widgets import text

Refusal = Literal["not set up", "signed out", "not listed"]

_KEY = "visitor"


def admit() -> Visitor | Refusal:
    visitor.find_with(_of_this_tab)
    comer, known = _identified(), st.session_state.get(_KEY)
    if known and isinstance(comer, Visitor) and _role(known) == _role(comer):
        comer = known
    elif known:
        known.leave()
        st.session_state.clear()
    if isinstance(comer, Visitor):
        st.session_state[_KEY] = comer
        presence.watch(comer)
    return comer


def turn_away(refusal: Refusal) -> NoReturn:
    with st.columns([1, 2, 1])[1], st.container(border=True):
        st.subheader("Cashroute", anchor=False)
        match refusal:
            case "not set up":
                text.show("error", "This server is not set up for sign-in. Its log says why.")
            case "not listed":
                who = email_of(st.user) or "This account, which has no email address,"
                text.show("warning", f"{who} is not on this server's lists. Ask whoever runs it.")
                st.button("Sign out", on_click=st.logout)
            case "signed out":
                text.show("plain", "Sign in with your work account.")
                st.button("Sign in", type="primary", on_click=st.login)
    st.stop()


def badge(who: Visitor) -> None:
    if who.name:
        with st.container(key="who", horizontal=True, vertical_alignment="center", wrap=False):
            text.show("hint", who.name + " (read only)" * who.is_manager)
            st.button("Sign out", type="tertiary", on_click=st.logout)


def _identified() -> Visitor | Refusal:
    try:
        access = _access()
    except InputError as error:
        logging.getLogger(__name__).error(error)
        return "not set up"
    if access is None:
        return Visitor()
    if not st.user.get("is_logged_in") or access.has_lapsed(st.user):
        return "signed out"
    role = access.role_of(st.user)
    return Visitor(email_of(st.user), is_manager=role == "manager") if role else "not listed"


def _access() -> Access | None:
    """The file is read on every run, so that a change to its lists takes effect at once."""
    if path := settings.sign_in_file():
        return read_access(path)
    if not is_loopback(st.get_option("server.address")) and not settings.is_open_to_all():
        raise InputError("Listening beyond loopback needs --sign-in FILE, or else --no-sign-in.")
    return None


def _role(who: Visitor) -> tuple[str, bool]:
    return who.name, who.is_manager


def _of_this_tab() -> Visitor | None:
    return st.session_state.get(_KEY) if get_script_run_ctx(suppress_warning=True) else None
