"""Ends the jobs of a tab that has been closed."""

import threading
import time
from functools import cache

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine.base import settings
from engine.base.visitor import Visitor

_POLL_S = 1.0

_seen: dict[Visitor, tuple[str, float]] = {}  # each one's session, and when it was last connected


def watch(visitor: Visitor) -> None:
    """Notes that the visitor's tab is connected, and starts the thread that checks on it."""
    if (context := get_script_run_ctx()) and runtime.exists():
        _seen[visitor] = context.session_id, time.monotonic()
        _start_watching()


@cache
def _start_watching() -> None:
    threading.Thread(target=_watch_for_ever, daemon=True).start()


def _watch_for_ever() -> None:
    while True:
        time.sleep(_POLL_S)
        for visitor, (session_id, seen_at) in list(_seen.items()):
            if runtime.get_instance().is_active_session(session_id):
                _seen[visitor] = session_id, time.monotonic()
            elif time.monotonic() > seen_at + settings.abandoned_after_s():
                del _seen[visitor]
                visitor.leave()
