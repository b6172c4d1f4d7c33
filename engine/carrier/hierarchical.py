"""The Hierarchical Approach of Koca (2010), section 2.2.2, with the repairs of her chapter 3.

The first stage's cost is a lower bound (Lemma 1), so a loading that needs no repair is optimal
(Proposition 1).
"""

from collections import Counter
from collections.abc import Sequence

from engine.base.wording import counted, listed
from engine.carrier.direct import MOST_VARIABLES, solve_directly, variable_count
from engine.carrier.first_stage import Booking, book_trucks
from engine.carrier.incumbent import LoadingIncumbent
from engine.carrier.loading import Truck, faults_of
from engine.carrier.second_stage import SecondStage, clusters_of, load_cluster, points_of
from engine.carrier.shipment import Shipment
from engine.solvers.integer_program import Deadline

_FIRST_STAGE_SHARE, _SECOND_STAGE_SHARE = 0.75, 0.5
_AFTER_STOP_S = 2.0  # to load the trucks that were chosen by then


def solve_in_stages(
    incumbent: LoadingIncumbent, deadline: Deadline, model: SecondStage = "ssm-2"
) -> None:
    """Books trucks, loads each cluster with whole items, and repairs those that do not fit.

    The loading, the bound and the notes go to the incumbent.
    """
    shipment = incumbent.shipment
    first = book_trucks(
        shipment, deadline.share(_FIRST_STAGE_SHARE), on_bound=incumbent.raise_bound
    )
    clusters = sorted(clusters_of(first.bookings), key=len)
    deadline = Deadline(_AFTER_STOP_S) if deadline.is_over else deadline
    loaded = _loaded(shipment, clusters, model, deadline.share(_SECOND_STAGE_SHARE))
    if clusters:
        trucks = counted(len(first.bookings), "truck")
        incumbent.notes.append(
            f"The first stage hired {trucks}, in {counted(len(clusters), 'cluster')}."
        )

    points = list(map(points_of, clusters))
    infeasible = [
        n for n, own in enumerate(points) if any(faults_of(shipment.only(own, {}), loaded[n]))
    ]
    for place, number in enumerate(infeasible):
        others = (truck for n, trucks in enumerate(loaded) if n != number for truck in trucks)
        repaired = LoadingIncumbent(
            shipment.only(points[number], Counter(t.destination for t in others))
        )
        how = _repair(repaired, clusters[number], deadline.share(1 / (len(infeasible) - place)))
        loaded[number] = list(repaired.trucks)
        incumbent.notes.append(f"Whole items did not fit for {listed(points[number])}. {how}")
        if len(clusters) == 1:
            incumbent.raise_bound(repaired.bound)
    incumbent.offer([truck for trucks in loaded for truck in trucks])
    if (
        not incumbent.trucks
        and not incumbent.is_proved
        and variable_count(shipment) <= MOST_VARIABLES
    ):
        incumbent.notes.append("The limits on trucks left no repair, so the direct model was used.")
        solve_directly(incumbent, deadline)


def _loaded(
    shipment: Shipment,
    clusters: Sequence[Sequence[Booking]],
    model: SecondStage,
    deadline: Deadline,
) -> list[list[Truck]]:
    """Each cluster's trucks from the second stage, with the time shared among the clusters."""
    return [
        load_cluster(shipment, cluster, model, deadline.share(1 / (len(clusters) - place)))
        for place, cluster in enumerate(clusters)
    ]


def _repair(incumbent: LoadingIncumbent, cluster: Sequence[Booking], deadline: Deadline) -> str:
    """Tries each repair in turn, and returns a note on which gave the cheapest loading."""
    shipment, costs = incumbent.shipment, {"They got trucks of their own.": incumbent.cost}
    incumbent.offer(load_cluster(shipment, cluster, "ssm-2", deadline.share(0.2)))
    costs["They fit by (SSM-2)."] = incumbent.cost
    if incumbent.cost <= sum(shipment.price(*booking) for booking in cluster):
        return min(costs, key=costs.__getitem__)

    largest = max(shipment.sizes[item] for order in shipment.orders.values() for item in order)
    if largest <= 0.5:
        smaller = book_trucks(shipment, deadline.share(0.3), capacity=float(1 - largest)).bookings
        loaded = _loaded(shipment, list(clusters_of(smaller)), "ssm-2", deadline.share(0.3))
        incumbent.offer([truck for trucks in loaded for truck in trucks])
        costs["They were booked again with reduced capacity."] = incumbent.cost
    if variable_count(shipment) <= MOST_VARIABLES:
        solve_directly(incumbent, deadline)
        costs["They were loaded by the direct model."] = incumbent.cost
    return min(costs, key=costs.__getitem__)
