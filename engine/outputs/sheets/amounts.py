"""Writes the amounts on the sheets, or keeps them off."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from engine.base import notation
from engine.base.translation import _, ngettext
from engine.base.wording import amount, cash, cash_title, decimals_of, number
from engine.model.cassettes import CASSETTES
from engine.model.evaluator.evaluation import Evaluation
from engine.model.site import MAIN, Site
from engine.tables import currencies
from engine.tables.schema import SCALES

HIDDEN = "•••"

_WORDS = "|".join(["m", *filter(str.isalpha, SCALES), "binlik", currencies.PATTERN])
_DIGITS = r"\d(?:[.,'’\s]?\d)*"
_FIGURE = re.compile(
    rf"(?P<time>(?<![\d.,])\d\d?:\d\d\b|(?<=saat )[012]?\d\.[0-5]\d\b"
    rf"|(?<![\d.,])[012]?\d\.[0-5]\d(?=['’][dt][ae]))"  # Turkish: saat 14.30, or 14.30'dan
    rf"|(?<![^\W\d])(?:{currencies.PATTERN})\s?{_DIGITS}"
    rf"|{_DIGITS}\s?(?:{_WORDS})(?![^\W\d])"
    rf"|\d(?:[.,'’\s]?\d(?!\d?:\d\d)){{2,}}|\d[.,]\d|(?P<short>\d\d?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Amounts:
    """How a plan's sheets show amounts: all with the same `decimals`, or not at all.

    A number of cassettes is always shown, since the crew has to count them.
    """

    are_shown: bool
    decimals: int

    @classmethod
    def of(cls, evaluation: Evaluation, *, are_shown: bool) -> Self:
        halts = (halt for journey in evaluation.journeys for halt in journey.halts)
        loads = (side[MAIN] for h in halts for side in (h.delivered, h.collected, h.loaded))
        decimals = max(map(decimals_of, loads), default=0)
        return cls(are_shown, 2 if decimals and not notation.current().load_unit else decimals)

    @property
    def title(self) -> str:
        """The title of a column of amounts."""
        return cash_title(_("Amount"))

    def figure(self, value: float) -> str:
        """An amount of the main load, for a column whose title has the unit."""
        return number(value, self.decimals) if self.are_shown else ""

    def with_unit(self, value: float) -> str:
        return cash(value, self.figure) if self.are_shown else ""

    def others(self, loads: Mapping[str, float]) -> list[str]:
        """The further loads, such as `4 cassettes`. Any but those may be cash of another kind."""
        return [
            _cassettes(load) if name == CASSETTES else f"{amount(load)} {name}"
            for name, load in loads.items()
            if round(load, 2) and name != MAIN and (self.are_shown or name == CASSETTES)
        ]

    def note(self, site: Site) -> str:
        """The site's note. Without amounts, it loses every figure that could be one.

        That is one of three digits or more, one beside a currency or a word such as `million`, and
        the site's own order.
        """

        def hidden(found: re.Match[str]) -> str:
            is_harmless = found["short"] and int(found["short"]) not in (site.demand, site.pickup)
            return found[0] if found["time"] or is_harmless else HIDDEN

        return site.note if self.are_shown else _FIGURE.sub(hidden, site.note)


def added_up(loads: Iterable[Mapping[str, float]]) -> dict[str, float]:
    """The sum in each load dimension."""
    totals = {MAIN: 0.0}
    for each in loads:
        totals |= {name: totals.get(name, 0.0) + load for name, load in each.items()}
    return totals


def _cassettes(count: float) -> str:
    return ngettext("{count} cassette", "{count} cassettes", round(count), count=amount(count))
