"""Model SC (4.1): the neighbourhoods that cover all stops, and lie closest round their centres."""

import numpy as np

from engine.integer_program import Clock, IntegerProgram, Rows
from engine.travel.source import Floats, Indices


def central_sets(km: Floats, threshold: float, clock: Clock) -> Indices | None:
    """The centres. None if the time ran out first."""
    covers, program = km <= threshold, IntegerProgram()
    program.add_variables((km * covers).sum(axis=1), upper=1, is_whole=True)
    program.add_rows(Rows.of(covers.T, 1, np.inf))
    chosen = program.solve(clock).values
    return None if chosen is None else np.flatnonzero(chosen > 0.5)
