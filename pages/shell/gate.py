"""The sign-in check that comes before every page."""

import logging
from collections.abc import Mapping
from typing import Any, Literal, NoReturn

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine.base import settings, visitor
from engine.base.errors import InputError
from engine.base.sign_in import Access, email_of, read_access
from engine.base.visitor import Visitor
from pages.shell import presence
from pages.widgets import text

Refusal = Literal["not set up", "signed out", "not listed"]

_KEY = "visitor"


def admit() -> Visitor | Refusal:
    """Identifies this tab's visitor, or returns why they are refused.

    If the visitor or their role has changed, the tab's state is cleared, so it has nothing open.
    """
    visitor.set_finder(_of_this_tab)
    identified = _identified(dict(st.user))
    known: Visitor | None = st.session_state.get(_KEY)
    if known and _is_same(known, identified):
        identified = known
    elif known:
        presence.watch(None)
        st.session_state.clear()
    if isinstance(identified, Visitor):
        st.session_state[_KEY] = identified
    return identified


def turn_away(refusal: Refusal) -> NoReturn:
    """Shows the sign-in screen or the reason for the refusal, and ends the run."""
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
    """Shows who is signed in, with the Sign out button."""
    if who.name:
        text.show("hint", f"{who.name} (read only)" if who.is_manager else who.name)
        st.button("Sign out", type="tertiary", on_click=st.logout)


def _identified(claims: Mapping[str, Any]) -> Visitor | Refusal:
    try:
        access = _access()
    except InputError as error:
        logging.getLogger(__name__).error(error)
        return "not set up"
    if access is None:
        return Visitor()
    if not claims.get("is_logged_in") or access.has_lapsed(claims):
        return "signed out"
    if (role := access.role_of(claims)) is None:
        return "not listed"
    who = Visitor(email_of(claims), is_manager=role == "manager")
    who.is_signed_in = lambda: _is_same(who, _identified(claims))
    return who


def _access() -> Access | None:
    """The sign-in file's lists, or None if the server needs no sign-in.

    The file is read on every run, so that a change to its lists takes effect at once.
    """
    if path := settings.sign_in_file():
        return read_access(path)
    if not (settings.is_loopback(st.get_option("server.address")) or settings.is_open_to_all()):
        raise InputError("Listening beyond loopback needs --sign-in FILE, or else --no-sign-in.")
    return None


def _is_same(known: Visitor, identified: Visitor | Refusal) -> bool:
    role = known.name, known.is_manager
    return isinstance(identified, Visitor) and (identified.name, identified.is_manager) == role


def _of_this_tab() -> Visitor:
    is_in_a_tab = get_script_run_ctx(suppress_warning=True) is not None
    return st.session_state.get(_KEY, visitor.NOBODY) if is_in_a_tab else visitor.NOBODY
