"""Keeps a link to /routes working on a fresh server. The page is in `routes/page.py`."""

from pages.shell.navigation import recover_deep_link

recover_deep_link()
