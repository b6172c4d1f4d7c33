"""Serves a download's link only to the person who pressed its button, while they are signed in.

Streamlit by itself serves it to anyone.
"""

import json
from collections.abc import Mapping
from typing import Any

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import runtime
from streamlit.auth_util import get_cookie_with_chunks
from streamlit.url_util import make_url_path
from streamlit.web.server.server_util import get_cookie_secret
from streamlit.web.server.starlette.starlette_app_utils import decode_signed_value
from streamlit.web.server.starlette.starlette_routes import BASE_ROUTE_MEDIA
from streamlit.web.server.starlette.starlette_server_config import USER_COOKIE_NAME

from engine.base import log
from engine.workspace import exports
from pages.shell import gate

_REFUSED = "This link is not yours, or is too old. Sign in, and press the download's button again."


class DownloadGuard:
    """Middleware for the address under which Streamlit serves every file that a page has made."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._prefix = make_url_path(st.get_option("server.baseUrlPath"), f"{BASE_ROUTE_MEDIA}/")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_uncached(message: Message) -> None:
            if message["type"] == "http.response.start":  # a proxy would serve its copy to anyone
                MutableHeaders(scope=message)["Cache-Control"] = "no-store"
            await send(message)

        if scope["type"] != "http" or not scope["path"].startswith(self._prefix):
            await self._app(scope, receive, send)
        elif _is_allowed(scope["path"].removeprefix(self._prefix), Request(scope).cookies):
            await self._app(scope, receive, send_uncached)
        else:
            await PlainTextResponse(_REFUSED, 403)(scope, receive, send_uncached)


def _is_allowed(file_id: str, cookies: Mapping[str, str]) -> bool:
    who = gate.identify(_claims(cookies))
    if isinstance(who, gate.Refusal):
        why = who.reason or "Not signed in."
    else:
        file = runtime.get_instance().media_file_mgr.read_file(file_id)
        if file and exports.was_made_for(who, file.content):
            return True
        why = "The link is not theirs, or is too old."
    log.record("refusal", user=who.name, what="a download's link", why=why)
    return False


def _claims(cookies: Mapping[str, str]) -> dict[str, Any]:
    """The claims in Streamlit's signed cookie. There are none if its signature is wrong."""

    def verified(name: str) -> bytes | None:
        value = cookies.get(name)
        return decode_signed_value(get_cookie_secret(), name, value.encode()) if value else None

    return dict(json.loads(get_cookie_with_chunks(verified, USER_COOKIE_NAME) or "{}"))
