"""Keeps a link to /week working on a fresh server. The page is in `week/page.py`."""

from pages.shell.navigation import recover_deep_link

recover_deep_link()
