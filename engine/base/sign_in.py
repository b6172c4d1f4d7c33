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
_ACCESS_KEYS = (
    *("planners", "managers", "planner_groups", "manager_groups"),
    *("name_claim", "groups_claim", "hours"),
)
_ROLES: tuple[Role, ...] = ("planner", "manager")  # whoever has both is a planner
_NAME_CLAIMS = ("email", "upn", "preferred_username", "unique_name", "oid", "sub")


class NoRoleError(InputError):
    """Someone has signed in, but may not use this server. The message says what is missing."""


@dataclass(frozen=True)
class Access:
    """The names and the groups that may sign in, by role, and the claims that hold them.

    A sign-in lasts for `hours`. `host` is the name under which browsers reach the server.
    """

    names: Mapping[Role, frozenset[str]]
    groups: Mapping[Role, frozenset[str]]
    name_claim: str
    groups_claim: str
    hours: float
    host: str

    def name_of(self, claims: Mapping[str, Any]) -> str:
        """The name in an ID token, in lower case, or "" if it has no single one."""
        name = claims.get(self.name_claim)
        return _folded(str(name)) if type(name) in (str, int) else ""

    def role_of(self, claims: Mapping[str, Any]) -> Role:
        """The role of an ID token's name, or else of its groups. Raises `NoRoleError`."""
        if not (name := self.name_of(claims)):
            others = [key for key in _NAME_CLAIMS if key != self.name_claim and claims.get(key)]
            raise NoRoleError(
                f'Your sign-in has no name in the claim "{self.name_claim}".'
                + (f" It has {', '.join(others)}, which name_claim can choose." if others else "")
            )
        if self.name_claim == "email" and str(claims.get("email_verified", True)).lower() != "true":
            raise NoRoleError(f"The sign-in provider marks {name} as not verified.")
        groups = self._groups_of(claims)
        by_name = [role for role in _ROLES if name in self.names[role]]
        if roles := by_name or [role for role in _ROLES if groups & self.groups[role]]:
            return roles[0]
        raise NoRoleError(f"{name} is not on this server's lists{self._missing_group(claims)}.")

    def has_lapsed(self, claims: Mapping[str, Any]) -> bool:
        """Whether the ID token was issued over `hours` ago, or does not say when."""
        issued = claims.get("iat")
        return not isinstance(issued, int | float) or time.time() > issued + 3600 * self.hours

    def _groups_of(self, claims: Mapping[str, Any]) -> set[str]:
        groups = claims.get(self.groups_claim)
        # AD FS sends a single group as a string.
        return {g for g in (groups if isinstance(groups, list) else [groups]) if isinstance(g, str)}

    def _missing_group(self, claims: Mapping[str, Any]) -> str:
        """The end of a refusal, which says why no group gave a role."""
        if not (wanted := sorted(self.groups["planner"] | self.groups["manager"])):
            return ""
        if self._groups_of(claims):
            return f", and is in none of the groups {', '.join(wanted)}"
        # Past 200 groups, Entra ID sends one of these in their place.
        if claims.get("hasgroups") or self.groups_claim in (claims.get("_claim_names") or ()):
            return (
                ", and is in too many groups for the provider to send. "
                "It should send only those that are assigned to Cashroute"
            )
        return f', and the sign-in has no group in the claim "{self.groups_claim}"'


def read_document(path: str) -> dict[str, Any]:
    """The sign-in file's TOML, with or without Notepad's byte-order mark. Raises `InputError`."""
    place = Place(path)
    try:
        return tomllib.loads(Path(path).read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"The sign-in file cannot be read: {error.strerror}.", place) from error
    except UnicodeError as error:
        raise InputError("The sign-in file must be saved as UTF-8.", place) from error
    except ValueError as error:
        raise InputError(f"The sign-in file is not TOML: {error}.", place) from error


def read_access(path: str) -> Access:
    """Reads and checks the sign-in file, or raises `InputError`.

    Its table `auth` is Streamlit's own, and `access` is Cashroute's.
    """
    place, document = Place(path), read_document(path)
    auth, access = (_table(document, name, place) for name in ("auth", "access"))
    for key in _AUTH_KEYS:
        if not (isinstance(auth.get(key), str) and auth[key]):
            raise InputError(f"[auth] needs {key}.", place)
    if len(auth["cookie_secret"]) < _SHORTEST_SECRET:
        raise InputError(f"cookie_secret needs {_SHORTEST_SECRET} random characters.", place)
    if unknown := access.keys() - set(_ACCESS_KEYS):
        raise InputError(
            f'[access] takes {", ".join(_ACCESS_KEYS)}, and not "{min(unknown)}".', place
        )
    name_claim = _claim(access, "name_claim", "email", place)
    names = {role: _names(access, f"{role}s", name_claim, place) for role in _ROLES}
    groups = {role: _texts(access, f"{role}_groups", "groups", place) for role in _ROLES}
    if not (names["planner"] or groups["planner"]):
        raise InputError("[access] needs at least one of planners or planner_groups.", place)
    if not (isinstance(hours := access.get("hours", _DEFAULT_HOURS), int | float) and hours > 0):
        raise InputError("hours must be a number above 0.", place)
    groups_claim = _claim(access, "groups_claim", "groups", place)
    host = urlsplit(auth["redirect_uri"]).hostname or ""
    return Access(names, groups, name_claim, groups_claim, hours, host)


def _table(document: Mapping[str, Any], name: str, place: Place) -> dict[str, Any]:
    if not isinstance(table := document.get(name), dict):
        raise InputError(f"The sign-in file has no table [{name}].", place)
    return table


def _claim(access: Mapping[str, Any], key: str, default: str, place: Place) -> str:
    if not (isinstance(claim := access.get(key, default), str) and claim):
        raise InputError(f'{key} must be the name of a claim, such as "{default}".', place)
    return claim


def _names(access: Mapping[str, Any], key: str, claim: str, place: Place) -> frozenset[str]:
    names = _texts(access, key, "email addresses" if claim == "email" else "names", place)
    if claim == "email" and not all("@" in name for name in names):
        raise InputError(f"{key} must be a list of email addresses, or set name_claim.", place)
    return frozenset(map(_folded, names))


def _texts(access: Mapping[str, Any], key: str, noun: str, place: Place) -> frozenset[str]:
    texts = access.get(key, [])
    if not (isinstance(texts, list) and all(isinstance(t, str) and t.strip() for t in texts)):
        raise InputError(f"{key} must be a list of {noun}.", place)
    return frozenset(texts)


def _folded(name: str) -> str:
    # Only A to Z are folded, so that no other letter can pass for one of a listed name.
    return name.strip().encode().lower().decode()
