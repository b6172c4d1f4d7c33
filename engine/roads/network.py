"""The road network that road tables and map extracts are both read into."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.base.array_types import Floats, Indices


@dataclass(frozen=True, eq=False)
class RoadNetwork:
    """Roads between numbered junctions. A one-way road runs from its tail to its head."""

    tails: Indices
    heads: Indices
    km: Floats
    minutes: Floats | None
    is_one_way: NDArray[np.bool_]

    @property
    def junction_count(self) -> int:
        return int(max(self.tails.max(), self.heads.max())) + 1
