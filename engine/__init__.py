"""Cashroute's engine. The names exported here are its public API; all else is internal."""

from engine.errors import InputError
from engine.intake.reading import read_problem
from engine.model.cassettes import Denomination
from engine.model.evaluation import Evaluation, evaluate
from engine.model.locks import Locks, Pin
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem, Rules
from engine.model.security import Security
from engine.model.site import Site
from engine.model.vehicle import VehicleType
from engine.solvers.running import lower_bound, solve
from engine.travel import GreatCircle, Planar, TravelMatrix

__all__ = [
    "Denomination",
    "Evaluation",
    "GreatCircle",
    "InputError",
    "Locks",
    "Pin",
    "Plan",
    "Planar",
    "Problem",
    "Route",
    "Rules",
    "Security",
    "Site",
    "TravelMatrix",
    "VehicleType",
    "Visit",
    "evaluate",
    "lower_bound",
    "read_problem",
    "solve",
]
