"""The temperatures of a search, scaled from the problem's own distances and costs."""

from dataclasses import dataclass

import numpy as np

from engine.solvers.search.kernel.arrays import Instance

_NEAREST = 7
_LEAST_SHARE_OF_FIXED_COST = 0.02  # or a plan could never change its vehicles

# The temperature, in multiples of `neighbour_cost`, at these fractions of the budget.
_FRACTIONS, _TEMPERATURES = (0, 0.85, 1), (2, 0.13, 0.02)
_ABSENCE_PENALTY = 0.5  # as a share of the temperature
_ABSENCE_PENALTY_UNTIL = 0.6  # a fraction of the budget


@dataclass(frozen=True)
class Cooling:
    """The cooling schedule, by the fraction of the budget that is spent.

    `neighbour_cost` is what it typically costs to drive from a stop to one of its nearest.
    """

    neighbour_cost: float

    @classmethod
    def of(cls, instance: Instance) -> "Cooling":
        """The schedule for an instance's own scale of costs."""
        bases, orders = instance.bases, instance.visits[: len(instance.neighbours)]
        legs = orders["site"][:, np.newaxis], orders["site"][instance.neighbours]
        km, minutes = instance.km[legs], instance.minutes[legs]
        costs = km * bases["per_km"].mean() + minutes * (bases["per_min"] * bases["pace"]).mean()
        # Machines in one lobby say nothing about the scale of the map.
        is_apart = km > 1e-3 * orders["round_trip_km"].mean()
        nearest = costs[is_apart & (is_apart.cumsum(axis=1) <= _NEAREST)]
        fallback = orders["round_trip_km"].mean() * bases["per_km"].mean()
        neighbour_cost = nearest.mean() if nearest.size else fallback
        least = _LEAST_SHARE_OF_FIXED_COST * bases["fixed_cost"].mean()
        return cls(float(max(neighbour_cost, least)))

    def temperature(self, fraction: float) -> float:
        """The temperature. It falls geometrically while most is to be gained, then faster."""
        multiple = np.exp(np.interp(fraction, _FRACTIONS, np.log(_TEMPERATURES)))
        return self.neighbour_cost * float(multiple)

    def absence_penalty(self, fraction: float) -> float:
        """The penalty for each time that an order was left unserved.

        It ends early, so that cost alone decides the last iterations.
        """
        if fraction < _ABSENCE_PENALTY_UNTIL:
            return _ABSENCE_PENALTY * self.temperature(fraction)
        return 0.0
