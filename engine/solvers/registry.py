"""Every method and improver. Forms, `--method` and the comparison are made from these lists."""

from engine.solvers import supported_features
from engine.solvers.method import Method, Parameter

_ITERATIONS = Parameter(
    "iterations",
    "Iterations",
    "Run this many iterations instead of watching the clock, so that a seed repeats exactly. "
    "With 0, the time limit applies.",
    default=0,
    minimum=0,
    maximum=2_000_000_000,
)

_RESTART = Parameter(
    "restart",
    "Restart the list after each addition",
    "Usually gives shorter routes. The thesis's tables go down the list once.",
    default=False,
)
_ROOT_DEGREE = Parameter(
    "root_degree", "Root degree", "The higher, the less the angle counts.", None, 1, 50
)
_ANGLE_WEIGHT = Parameter(
    "angle_weight", "Angle weight", "Percent more saving for each 10° narrower.", None, 1, 5
)
_DISTANCE_WEIGHT = Parameter(
    "distance_weight", "Distance weight", "Percent more saving for the closest pair.", None, 1, 100
)
_START_ANGLE = Parameter(
    "start_angle", "Start angle", "Degrees anticlockwise from east.", None, 0, 359, step=10
)
_TENURE = Parameter("tenure", "Tenure", "For how many moves a moved stop rests.", 6, 1, 1000)

_WARM = Parameter(
    "warm",
    "Begin with a short search",
    "A good first plan makes the proof quicker. Without it, the first plan is by savings.",
    default=True,
)
_THRESHOLDS = (
    Parameter("first_threshold", "First threshold (km)", "With 0, it is chosen.", 0.0, 0.0, 1e6),
    Parameter("threshold_step", "Step (km)", "With 0, it is chosen.", 0.0, 0.0, 1e6),
    Parameter("cluster_stops", "Most stops in a cluster", "More are slower to prove.", 40, 2, 100),
)

_MOST_STOPS_IN_PAIRS = 3000  # the list of pairs grows with the square


def _heuristic(name: str, label: str, summary: str, *parameters: Parameter) -> Method:
    module, supports = f"engine.solvers.classic.{name}", supported_features.CONSTRUCTIONS
    return Method(
        name, label, summary, module, supports, parameters, most_stops=_MOST_STOPS_IN_PAIRS
    )


def _improver(name: str, label: str, summary: str, file: str) -> Method:
    module, supports = f"engine.solvers.classic.{file}", supported_features.IMPROVERS
    return Method(name, label, summary, module, supports, takes_start=True)


def _by_name(*methods: Method) -> dict[str, Method]:
    return {method.name: method for method in methods}


METHODS = _by_name(
    Method(
        "best",
        "Best search",
        "Cashroute's own search, under every rule. Use it unless you are comparing methods.",
        "engine.solvers.search.best",
        supported_features.SEARCH,
        (_ITERATIONS,),
        takes_start=True,
    ),
    Method(
        "pyvrp",
        "PyVRP",
        "The iterated local search of the open-source PyVRP library.",
        "engine.solvers.pyvrp",
        supported_features.PYVRP,
        (_ITERATIONS,),
    ),
    _heuristic(
        "ssa",
        "SSA",
        "Sequential savings: fills one van at a time with the stops that save most (Fenerci).",
        _RESTART,
    ),
    _heuristic(
        "sard",
        "SARD",
        "Sequential savings that favour stops in the same direction from the depot (Fenerci).",
        _ROOT_DEGREE,
        _RESTART,
    ),
    _heuristic(
        "sadf",
        "SADF",
        "Sequential savings that favour stops in the same direction and close together (Fenerci).",
        _ANGLE_WEIGHT,
        _DISTANCE_WEIGHT,
        _RESTART,
    ),
    _heuristic(
        "savings",
        "Savings",
        "Parallel savings: joins the routes that save most, each on the smallest van (Akyüz).",
    ),
    _heuristic(
        "sweep",
        "Sweep",
        "Gives each van a sector round the depot (Gillett and Miller).",
        _START_ANGLE,
    ),
    _heuristic("cavrs", "CAVRS", "Savings, then 2-opt, interchange and Or-opt (Akyüz)."),
    _heuristic(
        "tabu",
        "Tabu search",
        "Inserts the stops, then resequences, moves and swaps them, with reloads (Koç et al.).",
        _TENURE,
        _ITERATIONS,
    ),
    Method(
        "threshold",
        "Threshold",
        "Cuts the map into clusters, gives each its vans, and routes it exactly (Mızrak Özfırat).",
        "engine.solvers.exact.threshold",
        supported_features.THRESHOLD,
        _THRESHOLDS,
        takes_start=True,
        most_stops=300,
        is_exact=True,
    ),
    Method(
        "set-covering",
        "Set covering",
        "Proves a plan optimal by adding cuts. It suits tight time windows (Mızrak Özfırat).",
        "engine.solvers.exact.set_covering",
        supported_features.ARC_MODELS,
        (_WARM,),
        takes_start=True,
        most_stops=150,
        is_exact=True,
    ),
    Method(
        "milp",
        "MILP",
        "Proves a small plan optimal by one integer program, with reloads (Koç et al.; Akyüz).",
        "engine.solvers.exact.milp",
        supported_features.ARC_MODELS,
        (_WARM,),
        takes_start=True,
        most_stops=60,
        is_exact=True,
    ),
)

IMPROVERS = _by_name(
    _improver("2opt", "2-opt", "Uncrosses each route, in a single pass (Fenerci).", "two_opt"),
    _improver(
        "enhanced-2opt",
        "Enhanced 2-opt",
        "Uncrosses each route, best first, until nothing is gained (Fenerci).",
        "enhanced_two_opt",
    ),
    _improver(
        "interchange",
        "Interchange",
        "Moves and swaps stops between vans, best first (Akyüz).",
        "interchange",
    ),
    _improver("or-opt", "Or-opt", "Moves one or two stops within their route (Akyüz).", "or_opt"),
)
