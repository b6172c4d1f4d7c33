"""Who may use the dashboard: the sign-in file, and its lists of planners and managers."""

import time
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from urllib.parse import urlsplit

from engine.base.errors import InputError, Place

Role = Literal["planner", "manager"]

_AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_SHORTEST_SECRET = 32
_DEFAULT_HOURS = 12


@dataclass(frozen=True)
class Access:
    """The email addresses that may sign in, by role.

    A sign-in lasts for `hours`. `host` is the name under which browsers reach the server.
    """

    planners: frozenset[str]
    managers: frozenset[str]
    hours: float
    host: str

    def role_of(self, claims: Mapping[str, Any]) -> Role | None:
        """The role of an ID token's email. None if it is not listed, or is marked unverified."""
        if str(claims.get("email_verified", True)).lower() != "true":
            return None
        email = email_of(claims)
        return (
            "planner" if email in self.planners else "manager" if email in self.managers else None
        )

    def has_lapsed(self, claims: Mapping[str, Any]) -> bool:
        """Whether the ID token was issued over `hours` ago, or does not say when."""
        issued = claims.get("iat")
        return not isinstance(issued, int | float) or time.time() > issued + 3600 * self.hours


def email_of(claims: Mapping[str, Any]) -> str:
    """An ID token's email in lower case, or "" if it has none."""
    # Only A to Z are folded, so that no other letter can pass for one of a listed address.
    return str(claims.get("email") or "").strip().encode().lower().decode()


def read_access(path: str) -> Access:
    """Reads and checks the sign-in file, or raises `InputError`.

    The file is TOML. Its table `auth` is Streamlit's own, and `access` is Cashroute's.
    """
    place = Place(path)
    try:
        document = tomllib.loads(Path(path).read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"The sign-in file cannot be read: {error.strerror}.", place) from error
    except ValueError as error:
        raise InputError(f"The sign-in file is not TOML: {error}.", place) from error
    auth, access = (_table(document, name, place) for name in ("auth", "access"))
    for key in _AUTH_KEYS:
        if not (isinstance(auth.get(key), str) and auth[key]):
            raise InputError(f"[auth] needs {key}.", place)
    if len(auth["cookie_secret"]) < _SHORTEST_SECRET:
        raise InputError(f"cookie_secret needs {_SHORTEST_SECRET} random characters.", place)
    if unknown := access.keys() - {"planners", "managers", "hours"}:
        key = next(iter(unknown))
        raise InputError(f'[access] takes planners, managers and hours, and not "{key}".', place)
    planners, managers = (_emails(access, key, place) for key in ("planners", "managers"))
    if not planners:
        raise InputError("[access] needs at least one of planners.", place)
    if not (isinstance(hours := access.get("hours", _DEFAULT_HOURS), int | float) and hours > 0):
        raise InputError("hours must be a number above 0.", place)
    return Access(planners, managers, hours, urlsplit(auth["redirect_uri"]).hostname or "")


def _table(document: Mapping[str, Any], name: str, place: Place) -> dict[str, Any]:
    if not isinstance(table := document.get(name), dict):
        raise InputError(f"The sign-in file has no table [{name}].", place)
    return table


def _emails(access: Mapping[str, Any], key: str, place: Place) -> frozenset[str]:
    emails = access.get(key, [])
    if not (isinstance(emails, list) and all(isinstance(e, str) and "@" in e for e in emails)):
        raise InputError(f"{key} must be a list of email addresses.", place)
    return frozenset(email_of({"email": email}) for email in emails)
