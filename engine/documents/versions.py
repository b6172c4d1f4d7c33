"""The outer form of a plan's JSON, and its version."""

import json
from typing import Any

from engine.base.errors import InputError, Place

# Raised whenever a plan or its problem can say something that an older Cashroute would miss.
VERSION = 5


def parse_plan_document(text: str, place: Place) -> dict[str, Any]:
    """Parses a plan's JSON. Raises `InputError` if it is damaged, too new, or has no `routes`."""
    damaged = "The file is damaged, or is not a plan's JSON"
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{damaged}: {error.msg}.", Place(place.file, error.lineno)) from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"{damaged}.", place) from error
    version = document.get("version", VERSION) if isinstance(document, dict) else VERSION
    if type(version) is not int or version < 1:
        raise InputError(f"{damaged}: its version is not a whole number above 0.", place)
    if version > VERSION:
        raise InputError("The plan comes from a newer Cashroute. Upgrade to open it.", place)
    if not isinstance(document, dict) or not isinstance(document.get("routes"), list):
        raise InputError('A plan needs a list called "routes".', place)
    return document
