"""The temperatures of a search, scaled from the problem's own distances and costs."""

from dataclasses import dataclass

import numpy as np

from engine.solvers.search.kernel.arrays import Instance

_NEAREST = 7
_LEAST_SHARE_OF_FIXED_COST = 0.02  # or a plan could never change its vehicles

# The temperature, in steps, at these fractions of the budget.
_FRACTIONS, _STEPS = (0, 0.85, 1), (2, 0.13, 0.02)
_PRESSURE, _PRESSURE_UNTIL = 0.5, 0.6


@dataclass(frozen=True)
class Cooling:
    """`step_cost` is what it typically costs to drive from a stop to one of its nearest."""

    step_cost: float

    @classmethod
    def of(cls, instance: Instance) -> "Cooling":
        bases, orders = instance.bases, instance.calls[: len(instance.neighbours)]
        legs = orders["site"][:, np.newaxis], orders["site"][instance.neighbours]
        km, minutes = instance.km[legs], instance.minutes[legs]
        costs = km * bases["per_km"].mean() + minutes * (bases["per_min"] * bases["pace"]).mean()
        # Machines in one lobby say nothing about the scale of the map.
        is_apart = km > 1e-3 * orders["round_trip_km"].mean()
        nearest = costs[is_apart & (is_apart.cumsum(axis=1) <= _NEAREST)]
        fallback = orders["round_trip_km"].mean() * bases["per_km"].mean()
        step_cost = nearest.mean() if nearest.size else fallback
        return cls(float(max(step_cost, _LEAST_SHARE_OF_FIXED_COST * bases["fixed_cost"].mean())))

    def temperature(self, fraction: float) -> float:
        """Falls evenly on a log scale while most is to be gained, then quickly, to settle."""
        return self.step_cost * float(np.exp(np.interp(fraction, _FRACTIONS, np.log(_STEPS))))

    def pressure(self, fraction: float) -> float:
        """On orders that keep being left out. It ends early, to leave cost the last word."""
        return _PRESSURE * self.temperature(fraction) if fraction < _PRESSURE_UNTIL else 0.0
