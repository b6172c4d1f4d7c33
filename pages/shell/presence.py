"""Tells the engine what the connected tabs have open, so that it can tend the jobs of the rest."""

import threading
import time
from functools import cache
from weakref import WeakValueDictionary

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine.workspace import upkeep
from engine.workspace.workspace import Workspace

_POLL_S = 1.0

# By Streamlit's session, for as long as it keeps one: a tab that lost its connection may come back.
_tabs: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
_lock = threading.Lock()


def watch(workspace: Workspace | None) -> None:
    """Notes this tab's workspace, or that it has none, and starts the thread that checks on it."""
    if (context := get_script_run_ctx()) and runtime.exists():
        with _lock:
            _tabs.pop(context.session_id, None)
            if workspace:
                _tabs[context.session_id] = workspace
                workspace.mark_open()
                _start_watching()


@cache
def _start_watching() -> None:
    threading.Thread(target=_watch_for_ever, daemon=True).start()


def _watch_for_ever() -> None:
    while True:
        time.sleep(_POLL_S)
        now = time.monotonic()
        _mark_what_is_open()
        upkeep.tend(now)


def _mark_what_is_open() -> None:
    with _lock:
        for session_id, workspace in _tabs.items():
            if runtime.get_instance().is_active_session(session_id):
                workspace.mark_open()
