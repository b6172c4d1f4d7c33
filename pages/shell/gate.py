"""The sign-in check that comes before every page."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NoReturn

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine.base import log, settings, visitor
from engine.base.errors import InputError
from engine.base.sign_in import Access, NoRoleError, read_access
from engine.base.visitor import Visitor
from pages.shell import presence
from pages.widgets import text

_KEY, _LOGGED = "visitor", "logged_at_the_gate"


@dataclass(frozen=True)
class Refusal:
    """Why someone is not let in. It has no `reason` if they have simply not signed in yet."""

    kind: Literal["not set up", "signed out", "no role"]
    reason: str = ""
    name: str = ""


def admit() -> Visitor | Refusal:
    """Identifies this tab's visitor, or returns why they are refused.

    If the visitor or their role has changed, the tab's state is cleared, so it has nothing open.
    """
    visitor.set_finder(_of_this_tab)
    identified = identify(dict(st.user))
    known: Visitor | None = st.session_state.get(_KEY)
    if known and _is_same(known, identified):
        identified = known
    elif known:
        presence.watch(None)
        st.session_state.clear()
    if isinstance(identified, Visitor):
        st.session_state[_KEY] = identified
    _log_once(identified)
    return identified


def turn_away(refusal: Refusal) -> NoReturn:
    """Shows the sign-in screen or the reason for the refusal, and ends the run."""
    with st.columns([1, 2, 1])[1], st.container(border=True):
        st.subheader("Cashroute", anchor=False)
        match refusal.kind:
            case "not set up":
                text.show("error", "This server is not set up for sign-in. Its log says why.")
            case "no role":
                text.show("warning", f"{refusal.reason} Ask whoever runs this server.")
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


def identify(claims: Mapping[str, Any]) -> Visitor | Refusal:
    """The visitor with these claims, by the sign-in file as it is now, or why they are refused."""
    try:
        access = _access()
    except InputError as error:
        return Refusal("not set up", str(error))
    if access is None:
        return Visitor()
    if not claims.get("is_logged_in"):
        return Refusal("signed out")
    name = access.name_of(claims)
    if access.has_lapsed(claims):
        return Refusal("signed out", "The sign-in has lapsed.", name)
    try:
        who = Visitor(name, is_manager=access.role_of(claims) == "manager")
    except NoRoleError as error:
        return Refusal("no role", str(error), name)
    who.is_signed_in = lambda: _is_same(who, identify(claims))
    return who


def _log_once(identified: Visitor | Refusal) -> None:
    """Logs that the tab is let in or refused, but not again at each click."""
    if st.session_state.get(_LOGGED) == identified:
        return
    st.session_state[_LOGGED] = identified
    if isinstance(identified, Refusal):
        if identified.reason:
            log.record("refusal", user=identified.name, why=identified.reason)
    elif identified.name:
        role = "manager" if identified.is_manager else "planner"
        log.record("sign-in", user=identified.name, role=role)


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
