"""The list of pages, and what runs before any of them."""

from functools import partial
from importlib import import_module
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from engine.base import log
from engine.base.visitor import Visitor
from pages.shell import gate, presence, reader
from pages.state.address import current_session, put_in_address
from pages.widgets.links import HOME, TITLES, page
from pages.widgets.redraw import redraw

_ASSETS = Path(__file__).parent / "assets"
_FOR_MANAGERS = ("routes", "saved")
_FOLDERS = {"carrier": "carrier_loads", "saved": "saved_plans"}  # where not as the address


def show_app() -> None:
    """Draws the dashboard: the sign-in check, the navigation bar and the chosen page."""
    icon = (_ASSETS / "icon.svg").read_text(encoding="utf-8")
    st.set_page_config(page_title="Cashroute", page_icon=icon, layout="wide")
    who = gate.admit()
    chosen = _navigation(who if isinstance(who, Visitor) else None)
    st.logo((_ASSETS / "logo.svg").read_text(encoding="utf-8"))
    st.html(_ASSETS / "style.css")
    if not isinstance(who, Visitor):
        gate.turn_away(who)
    try:
        reader.recall()
        session = current_session()
        reader.follow(session)
        with st.container(key="who", horizontal=True, vertical_alignment="center", wrap=False):
            reader.chooser(session)
            gate.badge(who)
        presence.watch(session.workspace)
        session.collect_results()
        put_in_address(session)
        chosen.run()
    except Exception as error:
        log.failure(f"the page {chosen.title}", error, user=who.name)
        st.error("This page could not be drawn. Your data is kept; the server's log has details.")


def recover_deep_link() -> None:
    """Sends a direct link to a page through app.py.

    A fresh server runs the numbered files in `pages` in place of app.py. Declaring the navigation
    ends that mode, and the rerun then goes through app.py.
    """
    _navigation(None)
    redraw()


def _navigation(who: Visitor | None) -> StreamlitPage:
    # Streamlit gives the home page no address of its own, so /routes is a hidden twin.
    twin = st.Page(_go_home, title="Cashroute", url_path=HOME, visibility="hidden")
    addresses = _FOR_MANAGERS if who and who.is_manager else TITLES
    pages = [page(address, partial(_show, address)) for address in addresses]
    return st.navigation([*pages, twin], position="top" if who else "hidden")


def _show(address: str) -> None:
    """Draws a page. Its code is imported only when it is first opened."""
    import_module(f"pages.{_FOLDERS.get(address, address)}.page").show()


def _go_home() -> None:
    st.switch_page(page(HOME))
