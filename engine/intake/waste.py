"""A hospital's waste, from its beds and operations, after Akyüz (1991), section 5.2."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

from engine.base.errors import InputError
from engine.base.translation import _
from engine.base.wording import amount

COLUMNS = frozenset({"beds", "operations", "weekly_kg"})


@dataclass(frozen=True)
class WasteRates:
    """The rates at which a hospital makes waste, and the days between collections.

    Rates are in kg a week: for each bed, and for each operation that the hospital does in a year.
    Akyüz's are 0.16 kg a bed a day and 2 kg an operation, each with a margin of 20%.
    """

    kg_per_bed: float = 1.344
    kg_per_operation: float = 0.046
    interval_days: float = 2.0

    def __post_init__(self) -> None:
        if not (all(0 <= value < math.inf for value in astuple(self)) and self.interval_days):
            raise InputError("Rates of waste must be 0 or more, and the interval above 0.")

    def kg_per_collection(self, row: Mapping[str, Any]) -> float:
        """A hospital's waste over one interval, from its row's `COLUMNS`, to 0.1 kg."""
        weekly = self.kg_per_bed * row.get("beds", 0) + row.get("weekly_kg", 0)
        weekly += self.kg_per_operation * row.get("operations", 0)
        return round(float(weekly * self.interval_days / 7), 1)

    def describe(self) -> str:
        return _(
            "A hospital's demand is {days} days' waste, at {bed} kg a week for each bed and "
            "{operation} for each operation in a year.",
            days=amount(self.interval_days),
            bed=amount(self.kg_per_bed, 6),
            operation=amount(self.kg_per_operation, 6),
        )
