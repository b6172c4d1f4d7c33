"""Cashroute's engine. The names exported here are its public API; all else is internal."""

from engine.base.errors import InputError
from engine.intake.reading import read_problem
from engine.model.cassettes import Denomination
from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.evaluator.ledger import Ledger, SiteAccount, VehicleAccount
from engine.model.evaluator.waits import LoadedWait
from engine.model.locks import Locks, Pin
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.rules import Rules
from engine.model.security import Security
from engine.model.site import Site
from engine.model.travel import GreatCircle, Planar, TravelMatrix
from engine.model.vehicle import VehicleType
from engine.solvers.bounding import lower_bound
from engine.solvers.runner import solve

__all__ = [
    "Denomination",
    "Evaluation",
    "GreatCircle",
    "InputError",
    "Ledger",
    "LoadedWait",
    "Locks",
    "Pin",
    "Plan",
    "Planar",
    "Problem",
    "Route",
    "Rules",
    "Security",
    "Site",
    "SiteAccount",
    "TravelMatrix",
    "VehicleAccount",
    "VehicleType",
    "Visit",
    "evaluate",
    "lower_bound",
    "read_problem",
    "solve",
]
