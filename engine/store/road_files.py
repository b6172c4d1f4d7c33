"""Clears the data folder of roads and legs that nothing saved refers to any more."""

import re
import sqlite3
import time
from contextlib import suppress

from engine.base.folders import road_file

_GRACE_S = 86_400  # an open page may still be using one
_DIGEST = re.compile(r'digest":"([0-9a-f]{64})"')


def delete_unused_road_files(database: sqlite3.Connection) -> None:
    """Deletes the road files that are over a day old, and that nothing saved names."""
    with suppress(OSError):
        old = [p for p in road_file("").iterdir() if p.stat().st_mtime < time.time() - _GRACE_S]
        texts = database.execute(
            """SELECT problem FROM plans WHERE problem NOTNULL
                UNION ALL SELECT content FROM steps UNION ALL SELECT content FROM weeks
                UNION ALL SELECT content FROM registers"""
        )
        used = {digest for (text,) in (texts if old else ()) for digest in _DIGEST.findall(text)}
        for path in old:
            if path.name in used:
                path.touch()  # it need not be looked for again today
            else:
                path.unlink()
