"""Keeps a link to /methods working on a fresh server. The page is in `methods/page.py`."""

from pages.shell.navigation import recover_deep_link

recover_deep_link()
