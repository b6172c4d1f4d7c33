"""The flags of the security rules."""

from argparse import Namespace
from dataclasses import replace

from engine.base.errors import InputError
from engine.documents.plan_json import read_arrivals
from engine.model.evaluator.past_arrivals import by_site, remembering
from engine.model.security import Security
from engine.tables.source import Source

# Each is also the name under which its flag is parsed.
_FIELDS = (
    *("risk_limit", "curfew_min", "pavement_limit", "walk_min"),
    *("arrival_gap_min", "arrivals_remembered", "slots"),
)


def security_of(arguments: Namespace, own: Security) -> Security:
    """The flags, over the rules that came with the file."""
    given = {name: value for name in _FIELDS if (value := getattr(arguments, name)) is not None}
    given |= {"denominations": tuple(arguments.denomination)} if arguments.denomination else {}
    security, usual = replace(own, **given), Security()
    idle = {
        "--walk-min needs --pavement-limit.": "walk_min" in given
        and security.pavement_limit == usual.pavement_limit,
        "--slots needs --denomination.": "slots" in given and not security.denominations,
        "--recent and --remember need --arrival-gap.": not security.arrival_gap_min
        and (arguments.recent or "arrivals_remembered" in given),
    }
    for cause in (cause for cause, is_idle in idle.items() if is_idle):
        raise InputError(cause)
    if arguments.recent:
        days = (by_site(read_arrivals(Source.from_path(path))) for path in arguments.recent)
        security = remembering(replace(security, past_arrivals={}), days)
    return security
