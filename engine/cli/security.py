"""Reads the security rules from the command line's flags."""

from argparse import Namespace
from dataclasses import replace

from engine.base.errors import InputError
from engine.documents.plan_json import read_arrivals
from engine.model.evaluator.past_arrivals import by_site, with_past_arrivals
from engine.model.security import Security
from engine.tables.source import Source

# Fields of `Security`. Each is also the name under which its flag is parsed.
_FIELDS = (
    *("risk_limit", "curfew_min", "pavement_limit", "walk_min"),
    *("arrival_gap_min", "arrivals_remembered", "slots"),
)


def security_of(arguments: Namespace, own: Security) -> Security:
    """The file's `own` rules, overridden by the flags. Refuses a flag that would do nothing."""
    given = {name: value for name in _FIELDS if (value := getattr(arguments, name)) is not None}
    given |= {"denominations": tuple(arguments.denomination)} if arguments.denomination else {}
    given |= {"is_curfew_daily": True} if "curfew_min" in given else {}
    security, usual = replace(own, **given), Security()
    if "walk_min" in given and security.pavement_limit == usual.pavement_limit:
        raise InputError("--walk-min needs --pavement-limit.")
    if "slots" in given and not security.denominations:
        raise InputError("--slots needs --denomination.")
    if not security.arrival_gap_min and (arguments.recent or "arrivals_remembered" in given):
        raise InputError("--recent and --remember need --arrival-gap.")
    if arguments.recent:
        days = (by_site(read_arrivals(Source.from_path(path))) for path in arguments.recent)
        security = with_past_arrivals(replace(security, past_arrivals={}), days)
    return security
