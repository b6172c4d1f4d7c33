"""What a backup holds: a zip file of the data folder's lasting files, with a list of them."""

import datetime as dt
import re

VERSION = 1
MANIFEST = "cashroute-backup.json"

# The data folder may hold more: on Windows, the cache folder is inside it.
ENTRIES = ("plans.sqlite", "roads", "planners", "mappings", "preferences.json", "geocoded.sqlite")

# No other name is restored, so none can lead out of the folder, or be a device on Windows.
MEMBER = re.compile(
    r"""plans\.sqlite
    | roads/[0-9a-f]{64}
    | (planners/[0-9a-f]{32}/)? (mappings/[0-9a-f]{32}\.json | preferences\.json | geocoded\.sqlite)
    """,
    re.VERBOSE,
)


def time_stamp() -> str:
    """The local time for a name: it sorts, and has no colon, which Windows forbids."""
    return f"{dt.datetime.now():%Y-%m-%d-%H%M%S}"
