"""Packs an amount of cash as notes of each denomination, in the cassettes of one ATM."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

from engine.base.errors import InputError
from engine.base.wording import amount

CASSETTES = "cassettes"  # the load dimension that counts them
MOST_SLOTS, _MOST_DENOMINATIONS = 10, 6
_MOST_NOTES_CHANGED = 9  # for smaller ones, to make up an amount exactly
_NOISE = 1e-7


@dataclass(frozen=True)
class Denomination:
    """A banknote, and its share of every delivery.

    Attributes:
        value: The value of one note, in the unit of the sites' `demand`.
        share: Its part of an amount, by value. It counts in proportion to the other
            denominations' shares, so percents will do.
        notes_per_cassette: The notes that one cassette holds.

    Raises:
        InputError: If any of the three is not finite and above 0.
    """

    value: float
    share: float
    notes_per_cassette: int = 2000

    def __post_init__(self) -> None:
        if not all(0 < number < math.inf for number in vars(self).values()):
            raise InputError("A denomination's value, share and notes must be above 0.")

    @property
    def cassette_value(self) -> float:
        """The value of a full cassette, in the unit of `value`."""
        return self.value * self.notes_per_cassette


class Bundle(NamedTuple):
    """The notes of one denomination in a delivery."""

    denomination: Denomination
    notes: int

    @property
    def value(self) -> float:
        """The value of the notes, in the unit of the sites' `demand`."""
        return self.notes * self.denomination.value

    @property
    def cassettes(self) -> int:
        """The number of cassettes that the notes need."""
        return math.ceil(self.notes / self.denomination.notes_per_cassette)


def check_denominations(denominations: Sequence[Denomination]) -> None:
    """Raises `InputError` if there are too many denominations, or a value is repeated."""
    if len(denominations) > _MOST_DENOMINATIONS:
        raise InputError(f"There can be up to {_MOST_DENOMINATIONS} denominations.")
    for value, count in Counter(each.value for each in denominations).items():
        if count > 1:
            raise InputError(f"The denomination {amount(value)} is given {count} times.")


def check_slots(slots: int) -> None:
    """Raises `InputError` if no ATM holds this number of cassettes."""
    if not 1 <= slots <= MOST_SLOTS:
        raise InputError(f"A machine holds 1 to {MOST_SLOTS} cassettes, and not {slots}.")


def fewest_slots(amount: float, denominations: Sequence[Denomination]) -> int:
    """The fewest cassettes that could hold the amount, whatever the shares."""
    return math.ceil(amount / max(each.cassette_value for each in denominations) - 1e-12)


@lru_cache(maxsize=20_000)
def pack(
    amount: float, denominations: tuple[Denomination, ...], slots: int | None = None
) -> tuple[Bundle, ...]:
    """Splits an amount into notes, the largest first, as near to the shares as the slots allow.

    What is too small for a note stays in the vault. An amount that fits in no way is packed as if
    the ATM had room.
    """
    kinds = sorted(denominations, key=lambda each: -each.value)
    total = sum(each.share for each in kinds)
    wanted = [amount * each.share / total for each in kinds]
    bundles = _filled(amount, kinds, wanted, [math.inf] * len(kinds))
    if slots is None or not fewest_slots(amount, kinds) <= slots < sum(
        b.cassettes for b in bundles
    ):
        return bundles

    def displaced(counts: Sequence[int]) -> float:
        rooms = (count * kind.cassette_value for count, kind in zip(counts, kinds, strict=True))
        return round(sum(max(0.0, due - room) for due, room in zip(wanted, rooms, strict=True)), 6)

    counts = min(_layouts(amount, kinds, slots), key=displaced)
    rooms = [count * kind.notes_per_cassette for count, kind in zip(counts, kinds, strict=True)]
    return _filled(amount, kinds, wanted, rooms)


def _layouts(amount: float, kinds: Sequence[Denomination], slots: int) -> Iterator[list[int]]:
    """Each way to fill all the slots that holds the amount, as cassettes of each denomination."""
    for chosen in combinations_with_replacement(kinds, slots):
        if sum(kind.cassette_value for kind in chosen) >= amount * (1 - 1e-12):
            yield [chosen.count(kind) for kind in kinds]


def _filled(
    amount: float, kinds: Sequence[Denomination], wanted: Sequence[float], rooms: Sequence[float]
) -> tuple[Bundle, ...]:
    """Gives each denomination its share, and makes up the rest with the largest notes that fit.

    `wanted` is the value due to each, and `rooms` the most notes of each. If something is left, a
    few notes of one denomination are changed for others, so as to leave the least.
    """
    by_share = [
        int(min(room, due / kind.value + _NOISE))
        for kind, due, room in zip(kinds, wanted, rooms, strict=True)
    ]

    def made_up(changed: int, fewer: int) -> tuple[float, list[int]]:
        notes = [n - fewer if index == changed else n for index, n in enumerate(by_share)]
        left = amount - sum(count * kind.value for count, kind in zip(notes, kinds, strict=True))
        for index, kind in enumerate(kinds):
            more = int(min(rooms[index] - notes[index], max(0.0, left) / kind.value + _NOISE))
            more = max(0, more - fewer) if index == changed and more >= fewer else more
            notes[index], left = notes[index] + more, left - more * kind.value
        return round(left, 6), notes

    left, notes = made_up(0, 0)
    changes = (
        made_up(index, fewer)
        for fewer in range(1, _MOST_NOTES_CHANGED + 1)
        for index in range(len(kinds))
        if by_share[index] >= fewer
    )
    if left:
        _, notes = min([(left, notes), *changes], key=lambda outcome: outcome[0])
    return tuple(Bundle(*entry) for entry in zip(kinds, notes, strict=True) if entry[1])
