"""Distances and driving times between sites."""

from engine.travel.matrix import TravelMatrix
from engine.travel.source import Legs, Travel
from engine.travel.straight import ROUNDINGS, GreatCircle, Planar, Rounding

__all__ = ["ROUNDINGS", "GreatCircle", "Legs", "Planar", "Rounding", "Travel", "TravelMatrix"]
