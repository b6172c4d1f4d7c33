"""Keeps a link to /data working on a fresh server. The page is in `data/page.py`."""

from pages.shell.navigation import recover_deep_link

recover_deep_link()
