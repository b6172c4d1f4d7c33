"""The entry point that loads a shipment by either of Koca's approaches."""

import math
import time
from collections.abc import Callable
from typing import Literal

from engine.base.errors import InputError
from engine.base.wording import number
from engine.carrier.incumbent import LoadingIncumbent, LoadingProgress
from engine.carrier.loading import Loading
from engine.carrier.shipment import Shipment

Approach = Literal["hierarchical", "direct"]
APPROACHES: tuple[Approach, ...] = ("hierarchical", "direct")
SECOND_STAGES: tuple[Literal["ssm-1", "ssm-2"], ...] = ("ssm-2", "ssm-1")
DEFAULT_SECONDS = 30.0


def load_trucks(
    shipment: Shipment,
    approach: Approach = "hierarchical",
    *,
    seconds: float = DEFAULT_SECONDS,
    second_stage: Literal["ssm-1", "ssm-2"] = "ssm-2",
    on_progress: Callable[[LoadingProgress], None] = lambda progress: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Loading:
    """The cheapest loading found within `seconds`, with a lower bound.

    `second_stage` applies only to the hierarchical approach. Raises InputError if the direct model
    would be too large, or if no loading is found within the limits on trucks.
    """
    # Imported here, so that the dashboard does not pay for the solver.
    from engine.carrier import direct, hierarchical
    from engine.solvers.integer_program import Deadline

    began, deadline = time.perf_counter(), Deadline(seconds, should_stop)
    incumbent = LoadingIncumbent(shipment, on_progress)
    if approach == "hierarchical":
        hierarchical.solve_in_stages(incumbent, deadline, second_stage)
    elif (count := direct.variable_count(shipment)) > direct.MOST_VARIABLES:
        limit = f"{number(count)} variables, and the limit is {number(direct.MOST_VARIABLES)}"
        raise InputError(f"The direct model would have {limit}. Use hierarchical.")
    else:
        direct.solve_directly(incumbent, deadline)
    if not incumbent.trucks:
        is_proved = incumbent.bound == math.inf
        cause = (
            "cannot carry the orders" if is_proved else "were not made to carry the orders in time"
        )
        raise InputError(f"The trucks that the limits allow {cause}. Raise a max_trucks.")
    order = list(shipment.rates)
    trucks = sorted(incumbent.trucks, key=lambda t: (order.index(t.destination), -t.fill(shipment)))
    bound, seconds = min(incumbent.bound, incumbent.cost), time.perf_counter() - began
    return Loading(tuple(trucks), bound, seconds, tuple(incumbent.notes))
