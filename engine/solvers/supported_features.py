"""The features that each method supports. A problem with any other feature is refused.

A new `Feature` is in none of these sets. Add it to one once that method keeps the rule, and has a
test that shows it.
"""

from engine.solvers.features import Feature

_BY_EVERY_METHOD = frozenset(
    {
        Feature.CAPACITY,
        Feature.MIXED_FLEET,
        Feature.SEVERAL_DEPOTS,
        Feature.WINDOWS,
        Feature.SHIFTS,
        Feature.SEVERAL_LOADS,
        Feature.PICKUPS,
        Feature.RELEASE_TIMES,
        Feature.SEVERAL_TURNS,
        Feature.BREAKS,
        Feature.MAX_KM,
    }
)

SEARCH = _BY_EVERY_METHOD | {
    Feature.OPEN_ROUTES,
    Feature.RELOADS,
    Feature.STOCKS,
    Feature.DEPOT_STOCKS,
    Feature.UNLIKE_BREAKS,
    Feature.PRIORITIES,
    Feature.SPLITS,
    Feature.EVEN_HOURS,
    Feature.LOCKED_ROUTES,
    Feature.PAIRS,
    Feature.RESERVED_VANS,
    Feature.EXPOSURE,
    Feature.ARRIVALS,
    Feature.KEYS,
    Feature.CURFEW,
    Feature.WALKS,
    Feature.FULL_MACHINES,
}

PYVRP = _BY_EVERY_METHOD | {Feature.RELOADS, Feature.STOCKS}

# The papers' heuristics that build a plan, and those that improve one.
CONSTRUCTIONS = _BY_EVERY_METHOD | {
    Feature.RELOADS,
    Feature.STOCKS,
    Feature.DEPOT_STOCKS,
    Feature.UNLIKE_BREAKS,
    Feature.PRIORITIES,
    Feature.LOCKED_ROUTES,
    Feature.PAIRS,
    Feature.EXPOSURE,
    Feature.KEYS,
    Feature.CURFEW,
    Feature.WALKS,
    Feature.FULL_MACHINES,
}
IMPROVERS = _BY_EVERY_METHOD | {
    Feature.RELOADS,
    Feature.STOCKS,
    Feature.DEPOT_STOCKS,
    Feature.UNLIKE_BREAKS,
    Feature.PRIORITIES,
    Feature.SPLITS,
    Feature.LOCKED_ROUTES,
    Feature.PAIRS,
    Feature.RESERVED_VANS,
    Feature.EXPOSURE,
    Feature.ARRIVALS,
    Feature.KEYS,
    Feature.CURFEW,
    Feature.WALKS,
    Feature.FULL_MACHINES,
}

THRESHOLD = _BY_EVERY_METHOD | {Feature.UNLIKE_BREAKS, Feature.PRIORITIES, Feature.SPLITS}

# Set covering and the MILP.
ARC_MODELS = _BY_EVERY_METHOD | {
    Feature.RELOADS,
    Feature.STOCKS,
    Feature.DEPOT_STOCKS,
    Feature.UNLIKE_BREAKS,
    Feature.PRIORITIES,
    Feature.LOCKED_ROUTES,
}
