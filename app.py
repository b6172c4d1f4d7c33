"""Cashroute's dashboard: `streamlit run app.py`.

Streamlit imports this file once, to find the web application, and then runs it for each redraw.
"""

import streamlit as st
from streamlit import runtime

from pages.shell import web_app

if runtime.exists():
    from pages.shell.navigation import show_app

    show_app()
else:
    app = st.App(__file__, **web_app.prepare())
