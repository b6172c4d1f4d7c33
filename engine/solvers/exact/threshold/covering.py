"""Model SC (4.1): the neighbourhoods that cover all stops, and lie closest round their centres."""

import numpy as np

from engine.base.array_types import Floats, Indices
from engine.solvers.integer_program import Constraints, Deadline, IntegerProgram


def central_sets(km: Floats, threshold: float, deadline: Deadline) -> Indices | None:
    """The centres of a cheapest cover, as indices of stops. None if the time ran out first.

    A centre's set is the stops within `threshold` km of it, and costs the sum of their distances.
    """
    covers, program = km <= threshold, IntegerProgram()
    program.add_variables((km * covers).sum(axis=1), upper=1, is_whole=True)
    program.add_rows(Constraints.of(covers.T, 1, np.inf))
    chosen = program.solve(deadline).values
    return None if chosen is None else np.flatnonzero(chosen > 0.5)
