"""Reads a matrix of distances or times between ids. A row is where the leg starts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Literal, NamedTuple

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.base.errors import InputError, Place
from engine.base.wording import listed, quoted
from engine.model.travel.source import CITY_SPEED_KMH, Legs
from engine.roads.source import Unit
from engine.tables.matrix import LabelledMatrix, find_matrix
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
    """The legs between ids, in km and minutes. A leg with no path is infinite."""

    ids: Sequence[str]
    legs: Legs
    notices: Sequence[Notice]
    kind: Literal["matrix"] = "matrix"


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
    matrices = [
        matrix for sheet in sheets if _may_be_square(sheet) and (matrix := find_matrix(sheet))
    ]
    if not (matrices := [matrix for matrix in matrices if matrix.is_square]):
        return None
    if unit and len(matrices) > 1:
        cause = "With two matrices, one unit cannot be chosen. Name each one's in its corner cell."
        raise InputError(cause, matrices[0].sheet.place)
    ids = list(
        dict.fromkeys(i for matrix in matrices for i in (*matrix.row_labels, *matrix.column_labels))
    )
    notices: list[Notice] = []
    by_is_time: dict[bool, Floats] = {}
    for matrix in matrices:
        scale = UNITS[_unit_of(matrix, unit, notices)]
        if scale.is_time in by_is_time:
            cause = 'Two sheets hold a matrix of one kind. Call them "km" and "minutes".'
            raise InputError(cause, matrix.sheet.place)
        by_is_time[scale.is_time] = _by_ids(matrix, ids, options, notices) * scale.factor
    km, minutes = by_is_time.get(False), by_is_time.get(True)
    return _leg_matrix(ids, km, minutes, matrices[0].sheet.place, notices)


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
    above, below = np.triu_indices(len(ids), 1), np.tril_indices(len(ids), -1)
    if np.isinf(values[above]).all() or np.isinf(values[below]).all():
        cause = "One half is blank, so each leg is taken to be the same both ways."
        notices.append(Notice(cause, matrix.sheet.place))
        values = np.minimum(values, values.T)
    return values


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
