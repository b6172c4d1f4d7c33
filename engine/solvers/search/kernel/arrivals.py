"""Counts a route's repeated arrivals: the stops reached at a barred time, at its best timing.

The vehicle may leave later, or have its break on another leg, where that makes its day no longer.
The count tries 63 delays at once, one in each bit of a word.
"""

import math

import numpy as np

from engine.solvers.search.kernel.arrays import NONE, Instance, Solution, Struct
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.timing import duration_with_break

_DELAYS = 63
_ALL, _NO_BITS, _ONE = np.uint64(2**_DELAYS - 1), np.uint64(0), np.uint64(1)
_LONGEST_DELAY_MIN = 620.0
_AS_SHORT_MIN = 1e-8
_MOST_COUNTED = 15


@compiled
def fewest_repeated_arrivals(instance: Instance, solution: Solution, route: Struct) -> int:
    """The fewest repeated arrivals over all departures and breaks. The times must be up to date."""
    base, times, duration = instance.bases[route.base], solution.times, route.minutes
    if not route.has_break:
        end, latest_start = times[route.last].ready, times[route.last].latest_start
        return _count_repeats(instance, solution, route, end - duration, latest_start, NONE)

    fewest, node = _MOST_COUNTED, route.first
    while node != route.last and fewest > 0 and times[node].ready <= base.break_closes:
        here, node = times[node], solution.links[node].next
        own_duration, start, latest = duration_with_break(base, times, route, here, times[node])
        if own_duration <= duration + _AS_SHORT_MIN:
            count = _count_repeats(instance, solution, route, start, latest, node)
            fewest = min(fewest, count)
    return fewest


@compiled
def _count_repeats(
    instance: Instance,
    solution: Solution,
    route: Struct,
    start: float,
    latest_start: float,
    break_before: int,
) -> int:
    """The fewest over all delays of the start, with the break before the given node, or NONE."""
    base, links, times = instance.bases[route.base], solution.links, solution.times
    slack = min(_LONGEST_DELAY_MIN, max(0.0, latest_start - start))
    per_min = (_DELAYS - 1) / max(slack, 1e-9)
    allowed = _ALL
    if base.break_min > 0 and base.break_closes < math.inf and break_before == NONE:
        owed_until = base.break_closes - start
        allowed = _ONE | (
            _ALL & ~_between(owed_until - route.minutes - 1e-3, owed_until + 1e-3, per_min)
        )

    # Each delay's count of repeated arrivals, as four binary digits.
    ones = twos = fours = eights = _NO_BITS
    node, now, worked = route.first, start, 0.0
    while node != route.last:
        here = times[node]
        now += here.worked_before - worked
        if node == break_before:
            now = max(now, base.break_opens, start + base.break_after) + base.break_min
        now, worked, carry = max(now, here.opens), here.worked_before, _NO_BITS
        barred = instance.barred[links[node].visit]
        for index in range(len(barred)):
            if barred[index, 0] >= now + slack:
                break
            if barred[index, 1] > now:
                carry |= _between(barred[index, 0] - now, barred[index, 1] - now, per_min)
        ones, carry = ones ^ carry, ones & carry
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights, node = eights | carry, links[node].next

    fewest = 0
    for digit in (eights, fours, twos, ones):
        without = allowed & ~digit
        fewest, allowed = 2 * fewest + (without == _NO_BITS), without if without else allowed
    return fewest


@inlined
def _between(first_min: float, last_min: float, per_min: float) -> np.uint64:
    """The bit mask of the delays that lie strictly between two times."""
    first = math.floor(min(max(first_min * per_min, -1.0), _DELAYS - 1.0)) + 1
    end = math.ceil(min(max(last_min * per_min, 0.0), float(_DELAYS)))
    return ((_ONE << np.uint64(end)) - _ONE) & ~((_ONE << np.uint64(first)) - _ONE)
