"""The arrays that the kernel works on.

A *call* is something that can be done at a site: an order to deliver, a reload, or the start or
end of a day. A *node* is a call placed in a route, which is a doubly linked list of them. A *base*
is a vehicle type with one start and one end depot.

The first routes, one for each base, stay empty for ever. An offer to join one of these *blanks*
is an offer to send out another vehicle, so that needs no code of its own.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Struct = Any  # one element of a structured array, whose fields read as attributes

NONE = -1

# What a route must keep, for the sake of a lock.
KEEPS_NOTHING, KEEPS_TYPE, KEEPS_BASE = 0, 1, 2


def _record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# The orders come first among the calls.
CALL = _record(
    site="u4",
    exit_site="u4",  # where the last of the orders tied behind it is
    opens="f8",
    closes="f8",
    service="f8",  # like `closes`, for the whole order
    window_closes="f8",  # without the curfew
    walks_per_unit="f8",
    release="f8",
    units="f8",  # what is delivered in all, or 1 where the main demand is 0
    load_per_unit="f8",  # in the main dimension
    bulk="f8",  # the main load, with that of the orders tied behind it
    size="f8",  # the share of a van that it takes, by which orders are sorted
    round_trip_km="f8",  # to the nearest depot
    first_rank="i4",  # its turn when the first plan is built
    first_route="i4",  # the blank with which it then starts a route, or NONE
    level="i4",  # of priority; 0 matters most
    pinned_route="i4",
    leader="i4",  # the first of the orders that are tied back to back, or itself
    follower="i4",
    can_split="?",
    is_fixed="?",
)

BASE = _record(
    vehicle_type="i4",
    start_call="i4",
    end_call="i4",
    capacity="f8",  # in the main dimension
    fixed_cost="f8",
    per_km="f8",
    per_min="f8",
    pace="f8",  # turns an entry of `Instance.minutes` into this vehicle's minutes
    max_km="f8",
    max_min="f8",
    break_min="f8",
    break_opens="f8",
    break_closes="f8",
)

# A rule that is not used costs one well-predicted branch.
USES = _record(
    orders="i8",
    parts="i8",  # nodes for each order: more than one with split deliveries
    first_reload_node="i8",
    time="?",
    own_minutes="?",  # driving times do not follow from distances
    releases="?",
    durations="?",  # the length of a day limits or costs
    load_profile="?",  # one sum for each route is not enough
    reloads="?",
    locks="?",
    priorities="?",
    vehicle_choice="?",  # the types differ, or they are few or dear enough to save on
    keys="?",
    exposure="?",
    arrivals="?",
    part_walks="?",  # a part of an order may take fewer walks than the whole
    balance="f8",  # the cost of a squared minute between a crew's day and the mean
    clash_cost="f8",  # of an arrival at a barred time
    risk_limit="f8",
    curfew="f8",
    walk_min="f8",
)

LINK = _record(next="u4", previous="u4", site="u4", call="u4", route="i4", leg_km="f8", units="f8")

# `worked` counts driving and service from the start of the day, with no waiting and no break.
TIMES = _record(
    opens="f8",  # with the release of the trip that is loaded here
    ready="f8",  # the earliest departure
    latest="f8",  # the latest start of service
    worked_before="f8",
    worked="f8",
    start_cap="f8",  # the latest start of the day that the calls up to here allow
    end_floor="f8",  # the earliest end of the day that the calls from here allow
    ready_rested="f8",  # the earliest departure with the break behind
    latest_unrested="f8",  # the latest start of service with the break still ahead
    trip_head="u4",
)

# On leaving a node. The km are within its trip, and leave out the leg from it.
STAKE = _record(cash="f8", km_before="f8", km_after="f8", leeway="f8")

ROUTE = _record(
    load="f8",
    capacity="f8",
    km="f8",
    worked="f8",
    minutes="f8",
    price="f8",  # what the route costs, or would if it were driven empty
    base="i4",  # NONE while the route is not in use
    first="u4",
    last="u4",
    anchor="u4",  # nothing up to this node may change
    stops="i4",
    clashes="i2",  # stops that are reached at a barred time
    keeps="i1",
    is_counted="?",  # in the totals
    is_valid="?",
)

TOTALS = _record(
    cost="f8",
    minutes="f8",
    squared_minutes="f8",
    mean_minutes="f8",  # as it was a moment ago, so that a ruin does not move it
    vans="i8",
    routes="i8",  # none from this index on has ever been used
    missing="i8",
    clashes="i8",
)

OFFER = _record(cost="f8", room="f8", after="i8", reload="i8")

STATE = _record(
    rng="u8",
    stamp="i8",  # a new number for each use of a `marks` array, so that none needs clearing
    iteration_stamp="i8",
    order_stamp="i8",
    touched="i8",
    unsaved="i8",
    pooled="i8",
    trip_stops="f8",  # the mean
    blink_chance="f8",
    until_blink="i8",  # positions; at 0 or below, never
    linked_after="i8",  # with `linked_before`, the nodes round the latest insertion
    linked_before="i8",
    budget="f8",  # an offer above this would get the iteration refused
    is_first="?",  # the first plan is being built
    has_barred="?",
)


class Instance(NamedTuple):
    """Read only, and shared by all threads."""

    uses: Array  # one USES
    calls: Array
    bases: Array
    km: Array  # [from site, to site]
    km_to: Array  # transposed, so that both directions are read along a row
    minutes: Array
    minutes_to: Array
    deliveries: Array  # [call, dimension], for each unit
    pickups: Array
    capacities: Array  # [base, dimension]
    may_call: Array  # [call, base]: whether the van has the keys
    barred: Array  # [call, interval, first or last]: times to avoid, in order
    neighbours: Array  # [order, rank]: the nearest orders, itself first
    reloads: Array  # [order, rank]: the nearest calls to reload at


class Solution(NamedTuple):
    totals: Array  # one TOTALS
    routes: Array
    links: Array  # by node; an order's parts are consecutive, and its first is used first
    times: Array  # by node
    peaks: Array  # [node, dimension, 0 or 1]: the trip's largest load up to, and from, leaving
    stakes: Array  # by node
    spare: Array  # vehicles, by type
    missing: Array  # unserved orders, by level


class Scratch(NamedTuple):
    """One thread's scratch space."""

    state: Array  # one STATE
    touched: Array  # the routes that this iteration changed
    unsaved: Array  # the routes that changed since the best solution was saved
    is_unsaved: Array
    touched_marks: Array  # by route
    route_marks: Array
    node_marks: Array
    barred_marks: Array  # [node, with a reload or not]: positions that failed the full check
    pool: Array  # the orders that are waiting for a place
    keys: Array
    string: Array  # nodes
    candidates: Array  # routes
    offers: Array
    absences: Array  # by order: how often it has been left out
