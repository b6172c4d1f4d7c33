"""Distances and driving times between sites."""

from engine.model.travel.matrix import TravelMatrix
from engine.model.travel.source import Legs, Travel
from engine.model.travel.straight import ROUNDINGS, GreatCircle, Planar, Rounding

__all__ = ["ROUNDINGS", "GreatCircle", "Legs", "Planar", "Rounding", "Travel", "TravelMatrix"]
