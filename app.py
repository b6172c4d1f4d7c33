"""Cashroute's dashboard: `streamlit run app.py`."""

from pages.shell.navigation import show_app

show_app()
