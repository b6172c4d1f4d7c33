"""How the numbers of a table are written: each column has one number of decimals."""

from collections.abc import Iterable, Mapping, Sequence

from engine.base.wording import decimals_of

_LARGE = 1000
_MOST_DECIMALS, _MOST_BESIDE_LARGE = 5, 2  # five are a metre of latitude


def decimals_by_column(rows: Sequence[Mapping[str, object]]) -> dict[str, int]:
    """For each column that has a number, the decimals to write all its numbers with."""
    numbers: dict[str, set[float]] = {}
    for row in rows:
        for name, value in row.items():
            if isinstance(value, int | float) and not isinstance(value, bool):
                numbers.setdefault(name, set()).add(value)
    return {name: decimals_for(values) for name, values in numbers.items()}


def decimals_for(values: Iterable[float]) -> int:
    """The decimals that the finest of these numbers needs."""
    values = list(values)
    most = _MOST_BESIDE_LARGE if any(abs(value) >= _LARGE for value in values) else _MOST_DECIMALS
    return max((decimals_of(value, most) for value in values), default=0)
