"""Makes the file for a download, logs that, and remembers for whom it was made."""

import hashlib
import threading
import time
from collections.abc import Callable

from engine.base import log, visitor
from engine.base.visitor import Visitor

_CLAIMED_WITHIN_S = 300  # the browser asks for the file at once

_made_at: dict[tuple[str, bytes], float] = {}  # by the visitor's name and the file's digest
_lock = threading.Lock()


def export(make: Callable[[], bytes], what: str, form: str) -> bytes:
    """Returns `make()`, if the visitor is still signed in. `what` and `form` are for the log."""
    who = visitor.current()
    try:
        who.require_signed_in()
        content = make()
    except Exception as error:
        log.failure(f"an export of {what}", error, user=who.name)
        raise
    with _lock:
        _forget_old_files()
        _made_at[_key(who, content)] = time.monotonic()
    log.record("export", user=who.name, what=what, form=form)
    return content


def was_made_for(who: Visitor, content: bytes) -> bool:
    """Whether this visitor has exported the file in the last five minutes."""
    with _lock:
        _forget_old_files()
        return _key(who, content) in _made_at


def _key(who: Visitor, content: bytes) -> tuple[str, bytes]:
    return who.name, hashlib.sha256(content).digest()


def _forget_old_files() -> None:
    for key, made_at in list(_made_at.items()):
        if time.monotonic() - made_at > _CLAIMED_WITHIN_S:
            del _made_at[key]
