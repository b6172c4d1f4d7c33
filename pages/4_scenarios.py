"""Keeps a link to /scenarios working on a fresh server. The page is in `scenarios/page.py`."""

from pages.shell.navigation import recover_deep_link

recover_deep_link()
