"""The order in which the pool is put back. Each iteration draws one of several."""

from engine.solvers.search.kernel.arrays import Instance, Scratch, Struct
from engine.solvers.search.kernel.jit import compiled, inlined
from engine.solvers.search.kernel.rng import below, uniform

_AT_RANDOM, _LARGEST, _FARTHEST, _NEAREST, _TIGHTEST, _EARLIEST, _LATEST = range(7)
_WITHOUT_TIME = (*[_AT_RANDOM] * 4, *[_LARGEST] * 4, _FARTHEST, _FARTHEST, _NEAREST)
_DRAWS = (*_WITHOUT_TIME, _TIGHTEST, _TIGHTEST, _EARLIEST, _LATEST)


@compiled
def sort_pool(instance: Instance, scratch: Scratch, by_priority: bool) -> None:
    state, pool, keys = scratch.state[0], scratch.pool, scratch.keys
    rule = _DRAWS[below(state, len(_DRAWS) if instance.uses[0].time else len(_WITHOUT_TIME))]
    for index in range(state.pooled):
        order, at = pool[index], index
        level = instance.calls[order].level if by_priority else 0
        key = _key(instance.calls[order], rule, state)
        while at > 0:
            level_before = instance.calls[pool[at - 1]].level if by_priority else 0
            if level_before < level or (level_before == level and keys[at - 1] <= key):
                break
            pool[at], keys[at], at = pool[at - 1], keys[at - 1], at - 1
        pool[at], keys[at] = order, key


@inlined
def _key(call: Struct, rule: int, state: Struct) -> float:
    if state.is_first:
        return float(call.first_rank)
    if rule == _AT_RANDOM:
        return uniform(state)
    keys = (
        0.0,
        -call.size,
        -call.round_trip_km,
        call.round_trip_km,
        call.closes - call.opens,
        call.opens,
        -call.closes,
    )
    return float(keys[rule])
