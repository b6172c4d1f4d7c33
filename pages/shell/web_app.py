"""What the web server needs before its first request, however it was started."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from threading import Thread
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from streamlit import cli_util
from streamlit.web.server import server_util

from engine.base import certificates, log, settings
from engine.base.errors import InputError
from engine.base.sign_in import read_document
from pages.shell.download_guard import DownloadGuard


def prepare() -> dict[str, Any]:
    """Starts the log, and returns the arguments of `st.App`."""
    log.start()
    arguments: dict[str, Any] = {"lifespan": _opening_a_browser}
    if path := settings.sign_in_file():
        arguments["middleware"] = [Middleware(DownloadGuard)]
        try:
            # Streamlit's own reader of the file fails on a byte-order mark.
            arguments["secrets"] = read_document(path)
            _trust_authorities()
        except InputError as error:
            log.record("failure", what="setting up sign-in", why=str(error))
    return arguments


def _trust_authorities() -> None:
    """Streamlit makes the client for the provider itself, and only this variable reaches it."""
    if not settings.ca_file() and os.environ.keys() & {"SSL_CERT_FILE", "SSL_CERT_DIR"}:
        return  # whoever runs the server has chosen
    try:
        os.environ["SSL_CERT_FILE"] = str(certificates.bundle())
    except OSError as error:
        log.failure("writing the trusted authorities to the cache folder", error)


@asynccontextmanager
async def _opening_a_browser(_app: object) -> AsyncIterator[None]:
    """Streamlit opens one for a plain script, but not for an `st.App`."""
    if not st.get_option("server.headless"):
        host = server_util.get_display_address(st.get_option("server.address") or "localhost")
        Thread(target=cli_util.open_browser, args=[server_util.get_url(host)], daemon=True).start()
    yield
