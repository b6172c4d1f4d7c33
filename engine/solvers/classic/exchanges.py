"""The 2-opt exchange: two legs of a route are cut, and the part between them is reversed."""

from collections.abc import Iterator

import numpy as np

from engine.base.array_types import Floats
from engine.solvers.classic.insertion_points import LEAST_GAIN
from engine.solvers.classic.network import Network, Tour


def changes_km(network: Network, tour: Tour) -> Floats:
    """The change in km from each exchange, as a matrix by the two legs' positions.

    An entry is infinite where the exchange would move a locked visit, or saves nothing.
    """
    path = np.array(tour.path)
    tails, heads = path[:-1], path[1:]
    forwards = network.km(tails, heads)
    turning = np.concatenate([[0], np.cumsum(network.km(heads, tails) - forwards)])
    changes = network.km(tails[:, np.newaxis], tails) + network.km(heads[:, np.newaxis], heads)
    changes -= forwards[:, np.newaxis] + forwards
    changes += turning[:-1] - turning[1:, np.newaxis]
    is_useful = np.triu(changes < -LEAST_GAIN, 2)
    is_useful[: tour.van.locked] = False
    return np.where(is_useful, changes, np.inf)


def exchanged(network: Network, tour: Tour, first_leg: int, second_leg: int) -> Tour:
    """The tour with the nodes between two of its legs reversed."""
    nodes = tour.nodes
    turned = (*nodes[:first_leg], *nodes[first_leg:second_leg][::-1], *nodes[second_leg:])
    return network.without_empty_trips(tour.through(turned))


def in_route_order(network: Network, tour: Tour) -> Iterator[Tour]:
    """The tour after each exchange that saves km, in the order of the legs."""
    for legs in np.argwhere(changes_km(network, tour) < np.inf):
        yield exchanged(network, tour, *legs)
