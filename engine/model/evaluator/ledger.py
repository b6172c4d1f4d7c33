"""The cash ledger of a plan: what went out of and came into each vault, branch and vehicle."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from engine.model.evaluator.journey import Journey
from engine.model.evaluator.violation import exceeds
from engine.model.problem import Problem
from engine.model.site import MAIN, Site


@dataclass(frozen=True)
class SiteAccount:
    """The cash that left and reached one depot or branch.

    Attributes:
        site: The depot or branch.
        went_out: What vehicles loaded there, and any pickup that it asked for.
        came_in: What vehicles handed in there, and any order that was delivered to it.
    """

    site: Site
    went_out: float
    came_in: float


@dataclass(frozen=True)
class VehicleAccount:
    """One vehicle's cash. `loaded + collected + short` equals `delivered + returned`.

    Attributes:
        vehicle: The name of the vehicle.
        loaded: What it took on at depots and branches.
        collected: What it picked up at stops.
        delivered: What it left at stops.
        returned: What it handed in at depots: its pickups, and cash that it did not deliver.
        short: What it is to deliver beyond what it had loaded by a freeze. That breaks a rule.
    """

    vehicle: str
    loaded: float
    collected: float
    delivered: float
    returned: float
    short: float


@dataclass(frozen=True)
class Ledger:
    """Where each unit of cash, the main load dimension, came from and went to.

    Attributes:
        sites: Each depot, and each branch that gives or gets cash, in the problem's order.
        vehicles: Each vehicle that goes out, in the plan's order.
        delivered_elsewhere: The cash left at all other stops, such as ATMs.
        collected_elsewhere: The cash picked up at those.
    """

    sites: tuple[SiteAccount, ...]
    vehicles: tuple[VehicleAccount, ...]
    delivered_elsewhere: float
    collected_elsewhere: float


def ledger_of(problem: Problem, journeys: Sequence[Journey]) -> Ledger:
    went_out: dict[str, float] = defaultdict(float)
    came_in: dict[str, float] = defaultdict(float)
    for halt in (halt for journey in journeys for halt in journey.halts):
        went_out[halt.site.id] += halt.loaded[MAIN] + halt.collected[MAIN]
        came_in[halt.site.id] += halt.handed_in[MAIN] + halt.delivered[MAIN]
    accounts = [
        SiteAccount(site, went_out.pop(site.id, 0.0), came_in.pop(site.id, 0.0))
        for site in problem.sites
        if site.kind in ("depot", "branch")
    ]
    return Ledger(
        tuple(a for a in accounts if a.site.kind == "depot" or a.went_out or a.came_in),
        tuple(map(_account_of, journeys)),
        sum(came_in.values(), 0.0),
        sum(went_out.values(), 0.0),
    )


def _account_of(journey: Journey) -> VehicleAccount:
    halts = journey.halts
    trips = [(sum(halt.quantity for halt in trip), trip[0].loaded[MAIN]) for trip in journey.trips]
    return VehicleAccount(
        journey.vehicle,
        sum(halt.loaded[MAIN] for halt in halts),
        sum(halt.collected[MAIN] for halt in halts),
        sum(halt.delivered[MAIN] for halt in halts),
        sum(halt.handed_in[MAIN] for halt in halts),
        sum((due - loaded for due, loaded in trips if exceeds(due, loaded)), 0.0),
    )
