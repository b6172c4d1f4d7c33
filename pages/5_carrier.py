"""Keeps a link to /carrier working on a fresh server. The page is in `carrier_loads/page.py`."""

from pages.shell.navigation import recover_deep_link

recover_deep_link()
