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
    """Streamlit knows a page by its address, so a link to one needs no `show`."""
    is_home = address == HOME
    path = "home" if is_home else address
    return st.Page(show, title=TITLES[address], url_path=path, default=is_home)
