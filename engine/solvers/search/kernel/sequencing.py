"""The sequence in which unassigned orders are inserted. Each iteration draws a sorting rule."""

from engine.solvers.search.kernel.arrays import Instance, Scratch, Struct
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import random_below, uniform

_AT_RANDOM, _LARGEST, _FARTHEST, _NEAREST, _TIGHTEST, _EARLIEST, _LATEST = range(7)
_WITHOUT_TIME = (*[_AT_RANDOM] * 4, *[_LARGEST] * 4, _FARTHEST, _FARTHEST, _NEAREST)
_DRAWS = (*_WITHOUT_TIME, _TIGHTEST, _TIGHTEST, _EARLIEST, _LATEST)


@compiled
def sort_unassigned(instance: Instance, scratch: Scratch, by_priority: bool) -> None:
    """Sorts the unassigned orders by a random rule, within priority levels if `by_priority`."""
    state, unassigned, keys = scratch.state[0], scratch.unassigned, scratch.keys
    choices = len(_DRAWS) if instance.config[0].has_times else len(_WITHOUT_TIME)
    rule = _DRAWS[random_below(state, choices)]
    for index in range(state.unassigned_count):
        order, at = unassigned[index], index
        level = instance.visits[order].level if by_priority else 0
        key = _key(instance.visits[order], instance.timings[0, order], rule, state)
        while at > 0:
            level_before = instance.visits[unassigned[at - 1]].level if by_priority else 0
            if level_before < level or (level_before == level and keys[at - 1] <= key):
                break
            unassigned[at], keys[at], at = unassigned[at - 1], keys[at - 1], at - 1
        unassigned[at], keys[at] = order, key


@inlined
def _key(visit: Struct, timing: Struct, rule: int, state: Struct) -> float:
    if state.is_first:
        return float(visit.first_rank)
    if rule == _AT_RANDOM:
        return uniform(state)
    keys = (
        0.0,
        -visit.size,
        -visit.round_trip_km,
        visit.round_trip_km,
        timing.closes - timing.opens,
        timing.opens,
        -timing.closes,
    )
    return float(keys[rule])
