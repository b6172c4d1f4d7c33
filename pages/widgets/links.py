"""The pages by their addresses, for links and for the navigation bar."""

from collections.abc import Callable

import streamlit as st
from streamlit.navigation.page import StreamlitPage

# A released address never changes.
TITLES = {
    "routes": "Routes",
    "data": "Data",
    "week": "Week",
    "scenarios": "Scenarios",
    "carrier": "Carrier loads",
    "methods": "Methods",
    "saved": "Saved plans",
}
HOME = "routes"


def page(address: str, show: Callable[[], None] = lambda: None) -> StreamlitPage:
    """The page at an address. Streamlit knows it by that alone, so a link needs no `show`."""
    is_home = address == HOME
    path = "home" if is_home else address
    return st.Page(show, title=TITLES[address], url_path=path, default=is_home)
