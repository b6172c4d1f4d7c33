"""The ways by reload sites, including those with a trip that has no stop."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.base.array_types import Floats
from engine.solvers.classic.network import BasedVehicle, Network

_NOISE = 1e-9


def drive(network: Network, van: BasedVehicle, origins: ArrayLike, ends: ArrayLike) -> Floats:
    """The km and the minutes between nodes, stacked. The nodes broadcast against each other."""
    legs = network.between(origins, ends)
    return np.stack([legs.km, network.problem.travel.driving_min(legs, van.vehicle.speed_kmh)])


def least_by_reloads(network: Network, van: BasedVehicle, clients: Sequence[int]) -> Floats:
    """The least km, and the least minutes, between any two clients by one reload or more.

    The last row is from the van's start depot, and the last column to its end depot.
    """
    reloads, count = np.array(network.reloads), len(clients) + 1
    inward = _to_reloads(network, van, [*clients, van.start, *reloads])
    for place in range(len(reloads)):  # Floyd and Warshall, through the reload sites alone
        inward = np.minimum(inward, inward[:, :, [place]] + inward[:, [count + place], :])
    onward = drive(network, van, reloads[:, np.newaxis], [*clients, van.end])
    least = np.full((2, count, count), np.inf)
    for place in range(len(reloads)):
        np.minimum(least, inward[:, :count, [place]] + onward[:, [place], :], out=least)
    return least


def has_shortcuts(network: Network, van: BasedVehicle) -> bool:
    """Whether the way between some two nodes is shorter or quicker with a reload on it."""
    nodes = np.arange(len(network.visits))
    direct = drive(network, van, nodes[:, np.newaxis], nodes)
    inward = _to_reloads(network, van, nodes.tolist())
    return any(
        (inward[:, :, [place]] + direct[:, [node], :] < direct * (1 - _NOISE)).any()
        for place, node in enumerate(network.reloads)
    )


def may_need_further_empty_trips(network: Network, vans: Sequence[BasedVehicle]) -> bool:
    """Whether the best plan may have a trip with no stop, other than a van's first.

    A van may take a short cut, or unload at a depot and then load at a branch. It may also wait for
    a site to open, and so set out too late to owe a fixed break.
    """
    problem = network.problem
    if not network.reloads:
        return False
    loads_elsewhere = problem.limited_sources or any(stop.release_min for stop in problem.stops)
    has_branches = any(site.kind == "branch" for site in problem.loading_sites)
    if problem.pickup_dimensions and has_branches and loads_elsewhere:
        return True

    last_opening_min = max(site.open_min for site in problem.reload_sites)

    def may_miss_its_break(van: BasedVehicle) -> bool:
        first_min = max(van.vehicle.start_min, network.site(van.start).open_min)
        is_held_up = problem.has_several_turns or last_opening_min > first_min
        return van.vehicle.break_min > 0 and van.vehicle.has_fixed_break and is_held_up

    return any(may_miss_its_break(van) or has_shortcuts(network, van) for van in vans)


def _to_reloads(network: Network, van: BasedVehicle, origins: Sequence[int]) -> Floats:
    """The km and the minutes from each origin to the end of a reload at each site."""
    legs = drive(network, van, np.array(origins)[:, np.newaxis], network.reloads)
    legs[1] += [network.problem.reload_min_at(network.site(node)) for node in network.reloads]
    return legs
