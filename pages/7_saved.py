"""Keeps a link to /saved working on a fresh server. The page is in `saved_plans/page.py`."""

from pages.shell.navigation import recover_deep_link

recover_deep_link()
