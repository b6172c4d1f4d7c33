"""The list of pages, and what runs before any of them."""

import logging
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from engine.visitor import Visitor
from pages.shell import gate
from pages.shell.address import current_session, put_in_address
from pages.widgets.redraw import redraw

_ASSETS = Path(__file__).parent / "assets"
_TITLES = {
    "routes": "Routes",
    "data": "Data",
    "week": "Week",
    "scenarios": "Scenarios",
    "carrier": "Carrier loads",
    "methods": "Methods",
    "saved": "Saved plans",
}
_HOME = "routes"
_FOR_MANAGERS = ("routes", "saved")


def page(name: str) -> StreamlitPage:
    is_home = name == _HOME
    path = "home" if is_home else name
    return st.Page(_shower(name), title=_TITLES[name], url_path=path, default=is_home)


def show_app() -> None:
    icon = (_ASSETS / "icon.svg").read_text(encoding="utf-8")
    st.set_page_config(page_title="Cashroute", page_icon=icon, layout="wide")
    who = gate.admit()
    chosen = _navigation(who if isinstance(who, Visitor) else None)
    st.logo((_ASSETS / "logo.svg").read_text(encoding="utf-8"))
    st.html(_ASSETS / "style.css")
    if not isinstance(who, Visitor):
        gate.turn_away(who)
    try:
        gate.badge(who)
        session = current_session()
        session.collect_results()
        put_in_address(session)
        chosen.run()
    except Exception:
        logging.getLogger(__name__).exception("The page failed")
        st.error("This page could not be drawn. Your data is kept; the server's log has details.")


def recover_deep_link() -> None:
    """A fresh server runs a linked page's file on its own, without app.py.

    Declaring the navigation ends that mode, and the rerun then goes through app.py.
    """
    _navigation(None)
    redraw()


def _navigation(who: Visitor | None) -> StreamlitPage:
    # Streamlit gives the home page no address of its own, so /routes is a hidden twin.
    twin = st.Page(_go_home, title="Cashroute", url_path=_HOME, visibility="hidden")
    names = _FOR_MANAGERS if who and who.is_manager else _TITLES
    return st.navigation([*map(page, names), twin], position="top" if who else "hidden")


def _shower(name: str) -> Callable[[], None]:
    def show() -> None:
        import_module(f"pages.{name}").show()

    return show


def _go_home() -> None:
    st.switch_page(page(_HOME))
