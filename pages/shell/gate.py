"""The check that comes before every page."""

import logging
from typing import NoReturn

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine import settings, visitor
from engine.access import email_of, is_loopback, read_access
from engine.errors import InputError
from engine.visitor import Visitor
from pages.shell import presence
from pages.widgets import text

_KEY = "visitor"


def admit() -> Visitor | None:
    """Returns nobody if the visitor may not come in. `turn_away` then says why."""
    visitor.find_with(_of_this_tab)
    newcomer, known = _identified(), st.session_state.get(_KEY)
    if (
        known
        and newcomer
        and (known.name, known.is_manager) == (newcomer.name, newcomer.is_manager)
    ):
        newcomer = known
    elif known:
        known.leave()
        st.session_state.clear()
    if newcomer:
        st.session_state[_KEY] = newcomer
        presence.watch(newcomer)
    return newcomer


def turn_away() -> NoReturn:
    with st.columns([1, 2, 1])[1], st.container(border=True):
        st.subheader("Cashroute", anchor=False)
        if fault := _fault():
            logging.getLogger(__name__).error(fault)
            text.show("error", "This server is not set up for sign-in. Its log says why.")
        elif _is_signed_in():
            who = email_of(st.user) or "This account, which has no email address,"
            text.show("warning", f"{who} is not on this server's lists. Ask whoever runs it.")
            st.button("Sign out", on_click=st.logout)
        else:
            text.show("plain", "Sign in with your work account.")
            st.button("Sign in", type="primary", on_click=st.login)
    st.stop()


def badge(who: Visitor) -> None:
    if who.name:
        with st.container(key="who", horizontal=True, vertical_alignment="center", wrap=False):
            text.show("hint", who.name + " (read only)" * who.is_manager)
            st.button("Sign out", type="tertiary", on_click=st.logout)


def _identified() -> Visitor | None:
    if _fault():
        return None
    if not (path := settings.sign_in_file()):
        return Visitor()
    role = read_access(path).role_of(st.user) if _is_signed_in() else None
    return Visitor(email_of(st.user), is_manager=role == "manager") if role else None


def _is_signed_in() -> bool:
    path = settings.sign_in_file()
    return bool(path and st.user.get("is_logged_in") and not read_access(path).has_lapsed(st.user))


def _fault() -> str:
    """The file is read on every run, so that a change to its lists takes effect at once."""
    if path := settings.sign_in_file():
        try:
            read_access(path)
        except InputError as error:
            return str(error)
    elif not is_loopback(st.get_option("server.address")) and not settings.is_open_to_all():
        return "Listening beyond loopback needs --sign-in FILE, or else --no-sign-in."
    return ""


def _of_this_tab() -> Visitor | None:
    return st.session_state.get(_KEY) if get_script_run_ctx(suppress_warning=True) else None
