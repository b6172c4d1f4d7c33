"""Reads a matrix of distances or times between ids. A row is where the leg starts."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Literal, NamedTuple

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError, Place
from engine.base.wording import listed, quoted
from engine.model.travel.source import CITY_SPEED_KMH, Legs
from engine.roads.matrix_labels import find_square_matrix, spelt_as, without_totals
from engine.roads.source import Unit
from engine.tables.matrix import LabelledMatrix
from engine.tables.notices import Notice
from engine.tables.options import ReadOptions
from engine.tables.schema import words_of
from engine.tables.sheet import HEADER_SEARCH_ROWS, Sheet
from engine.tables.values.units import HOUR_WORDS, MILE_WORDS, SECOND_WORDS


class UnitScale(NamedTuple):
    """A unit of distance or time: its factor, and the words that name it."""

    is_time: bool
    factor: float  # to km or minutes
    words: str


UNITS: dict[Unit, UnitScale] = {
    "km": UnitScale(False, 1, "km kms kilometres kilometers kilometre kilometer"),
    "m": UnitScale(False, 0.001, "m metres meters metre meter"),
    "miles": UnitScale(False, 1.609344, MILE_WORDS),
    "seconds": UnitScale(True, 1 / 60, SECOND_WORDS),
    "hours": UnitScale(True, 60, HOUR_WORDS),
    "minutes": UnitScale(True, 1, "minutes mins min dakika dk"),
}
_TIME_WORDS = {"time", "times", "duration", "durations", "sure"}
_NO_UNITS = re.compile(r"\b[ap]\.m\b|\b(km|mi|miles|m) ?(/|per) ?[a-z]+|['’]s\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class LegMatrix:
    """The legs between ids, in km and minutes. A leg with no path is infinite.

    `aliases` maps other labels that the file gives, such as codes, to the ids.
    """

    ids: Sequence[str]
    legs: Legs
    notices: Sequence[Notice]
    kind: Literal["matrix"] = "matrix"
    aliases: Mapping[str, str] = field(default_factory=dict)


def unit_named(text: str) -> Unit | None:
    """The unit that a text names, or None unless there is exactly one.

    A speed or an "a.m." names none.
    """
    words = set(words_of(_NO_UNITS.sub(" ", text)))
    named = [unit for unit, scale in UNITS.items() if words & set(scale.words.split())]
    if named == ["m"] and words & _TIME_WORDS:
        return "minutes"
    return named[0] if len(named) == 1 else None


def read_matrices(
    sheets: Sequence[Sheet], options: ReadOptions, unit: Unit | None
) -> LegMatrix | None:
    """Reads the square matrices on the sheets, or returns None if there is none.

    A workbook may have one of distances and one of times. `unit` overrides a single matrix's own.
    """
    found = list(filter(None, map(find_square_matrix, filter(_may_be_square, sheets))))
    if not found:
        return None
    notices: list[Notice] = []
    matrices = [without_totals(_spelt_like(s.matrix, found[0].matrix), notices) for s in found]
    if unit and len(matrices) > 1:
        cause = "With two matrices, one unit cannot be chosen. Name each one's in its corner cell."
        raise InputError(cause, matrices[0].sheet.place)
    ids = list(
        dict.fromkeys(i for matrix in matrices for i in (*matrix.row_labels, *matrix.column_labels))
    )
    by_is_time: dict[bool, Floats] = {}
    for matrix in matrices:
        scale = UNITS[_unit_of(matrix, unit, notices)]
        if scale.is_time in by_is_time:
            cause = 'Two sheets hold a matrix of one kind. Call them "km" and "minutes".'
            raise InputError(cause, matrix.sheet.place)
        by_is_time[scale.is_time] = _by_ids(matrix, ids, options, notices) * scale.factor
    km, minutes = by_is_time.get(False), by_is_time.get(True)
    legs = _leg_matrix(ids, km, minutes, matrices[0].sheet.place, notices)
    return replace(legs, aliases={a: i for a, i in found[0].aliases.items() if i in ids})


def matrix_of_pairs(
    ids: Sequence[str],
    origins: Indices,
    destinations: Indices,
    km: Floats,
    minutes: Floats | None,
    place: Place,
    notices: list[Notice],
) -> LegMatrix:
    """A matrix from a list of legs, whose ends are indices into `ids`.

    Raises `InputError` if a leg is listed twice with different values.
    """

    def spread(values: Floats) -> Floats:
        matrix = np.full((len(ids), len(ids)), np.inf)
        matrix[origins, destinations] = values
        if (conflicts := matrix[origins, destinations] != values).any():
            row = conflicts.argmax()
            leg = f"from {quoted(ids[origins[row]])} to {quoted(ids[destinations[row]])}"
            raise InputError(f"The leg {leg} is listed twice, with different values.", place)
        return matrix

    return _leg_matrix(
        ids, spread(km), None if minutes is None else spread(minutes), place, notices
    )


def _may_be_square(sheet: Sheet) -> bool:
    """A quick check of the sheet's shape, which spares a long list of roads a second reading."""
    width = max(map(len, sheet.rows[:HEADER_SEARCH_ROWS]), default=0)
    return len(sheet.rows) <= 4 * width + HEADER_SEARCH_ROWS


def _spelt_like(matrix: LabelledMatrix, first: LabelledMatrix) -> LabelledMatrix:
    ids = [*first.row_labels, *first.column_labels]
    rows, columns = (spelt_as(side, ids) for side in (matrix.row_labels, matrix.column_labels))
    return replace(matrix, row_labels=rows, column_labels=columns)


def _unit_of(matrix: LabelledMatrix, chosen: Unit | None, notices: list[Notice]) -> Unit:
    names = (matrix.caption, matrix.sheet.name, PurePath(matrix.sheet.place.file).stem)
    if certain := chosen or unit_named(matrix.caption):
        return certain
    unit = next(filter(None, map(_unit_hinted, names)), None) or "km"
    notices.append(Notice(f"Its numbers were taken to be {unit}.", matrix.sheet.place))
    return unit


def _unit_hinted(text: str) -> Unit | None:
    return unit_named(text) or ("minutes" if _TIME_WORDS & set(words_of(text)) else None)


def _by_ids(
    matrix: LabelledMatrix, ids: Sequence[str], options: ReadOptions, notices: list[Notice]
) -> Floats:
    numbers = {site_id: number for number, site_id in enumerate(ids)}
    rows, columns = (
        [numbers[i] for i in side] for side in (matrix.row_labels, matrix.column_labels)
    )
    values = np.full((len(ids), len(ids)), np.inf)
    values[np.ix_(rows, columns)] = matrix.values(options, notices)
    # The halves are those of this sheet, whose order need not be the other sheet's.
    own = list(dict.fromkeys([*rows, *columns]))
    values[np.ix_(own, own)] = _mirrored(values[np.ix_(own, own)], matrix.sheet.place, notices)
    if free := _free_legs(values):
        pairs = listed((f"{ids[origin]} to {ids[end]}" for origin, end in free), 4)
        cause = f"A leg of 0 is driven for nothing, though the way back is long: from {pairs}."
        notices.append(Notice(f"{cause} Leave it blank if there is no way.", matrix.sheet.place))
    return values


def _mirrored(values: Floats, place: Place, notices: list[Notice]) -> Floats:
    """Fills a half that is blank, or has only zeros, from the other half."""
    is_given = np.isfinite(values) & (values > 0)
    above = np.triu(np.ones(values.shape, dtype=bool), 1)
    for half in (above, above.T):
        if np.isinf(values[half]).all():
            state = "is blank"
        elif not is_given[half].any() and is_given[half.T].any():
            state = "is blank or all zeros"
        else:
            continue
        cause = f"One half {state}, so each leg is taken to be the same both ways."
        notices.append(Notice(cause, place))
        return np.where(half, values.T, values)
    return values


def _free_legs(values: Floats) -> list[list[int]]:
    """The legs of 0 whose way back is too long for two sites at one address."""
    lengths = values[np.isfinite(values) & (values > 0)]
    is_long = np.isfinite(values) & (values > (lengths.mean() / 4 if lengths.size else 0))
    return list(np.argwhere((values == 0) & is_long.T).tolist())


def _leg_matrix(
    ids: Sequence[str],
    km: Floats | None,
    minutes: Floats | None,
    place: Place,
    notices: list[Notice],
) -> LegMatrix:
    if km is None:
        assert minutes is not None
        km = minutes * CITY_SPEED_KMH / 60
        cause = f"It has only times, so the km are estimated at {CITY_SPEED_KMH:g} km/h."
        notices.append(Notice(cause, replace(place, row=None)))
    if minutes is not None:
        km = np.where(np.isinf(minutes), np.inf, km)
        np.fill_diagonal(minutes, 0)
    np.fill_diagonal(km, 0)
    legs = _bridged(Legs(km, minutes))
    if bridged := np.argwhere(np.isinf(km) & np.isfinite(legs.km)).tolist():
        pairs = listed((f"{ids[origin]} to {ids[end]}" for origin, end in bridged), 4)
        cause = f"Where it has no direct way, a van drives past another site: from {pairs}."
        notices.append(Notice(cause, replace(place, row=None)))
    return LegMatrix(ids, legs, notices)


def _bridged(given: Legs) -> Legs:
    """Fills each missing leg via the one other site that makes it quickest, or else shortest."""
    is_missing = np.isinf(given.km)
    effort = given.km if given.minutes is None else np.where(is_missing, np.inf, given.minutes)
    filled = {name: values.copy() for name, values in given.arrays().items()}
    for row in np.flatnonzero(is_missing.any(axis=1)):
        ways, ends = np.flatnonzero(~is_missing[row]), np.flatnonzero(is_missing[row])
        by = ways[(effort[row, ways, np.newaxis] + effort[np.ix_(ways, ends)]).argmin(axis=0)]
        for name, values in given.arrays().items():
            filled[name][row, ends] = values[row, by] + values[by, ends]
    return Legs(**filled)
