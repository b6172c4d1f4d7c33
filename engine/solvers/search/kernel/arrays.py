"""The arrays that the kernel works on.

A *visit* is something that can be done at a site: an order to deliver, a reload, or the start or
end of a day. A *node* is a visit placed in a route, which is a doubly linked list of them. A *base*
is a vehicle type with one start and one end depot. A *source* is a stock that loadings draw on.

A daily window may have several *turns* in one shift. An order's node says which it is served in.
For a depot or a reload site, each turn is a visit of its own.

An order is *unassigned* from its removal to its reinsertion, and *unserved* if no place is found
for it. A *repeated arrival* is one at a barred time, too near to a past arrival at that stop.

The first routes, one for each base, stay empty for ever. An insertion into one of these *empty
routes* sends out another vehicle, so that needs no code of its own.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Struct = Any  # one element of a structured array, whose fields read as attributes

NONE = -1

# What a lock holds a route to: nothing, its vehicle type, or its type and depots.
KEEPS_NOTHING, KEEPS_TYPE, KEEPS_DEPOTS = 0, 1, 2

# The largest load from the trip's loading up to a node, from the node up to the next depot, and the
# load on leaving the node.
PEAK_BEFORE, PEAK_AFTER, PEAK_LEAVING = 0, 1, 2


def _record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# One possible visit. The orders come first.
VISIT = _record(
    site="u4",
    exit_site="u4",  # where the last of the orders tied behind it is
    units="f8",  # what is delivered in all, or 1 where the stop has no load
    load_per_unit="f8",  # in the main dimension
    tied_load="f8",  # the main load, with that of the orders tied behind it
    size="f8",  # the share of a vehicle that it fills, by which orders are sorted
    round_trip_km="f8",  # to the nearest depot
    first_rank="i4",  # its place in the insertion sequence of the first plan
    first_route="i4",  # the empty route that it then opens, or NONE
    level="i4",  # of priority; 0 matters most
    pinned_route="i4",
    leader="i4",  # the first of the orders that are tied back to back, or itself
    follower="i4",  # the order tied right behind it, or NONE
    max_parts="i4",  # more than one if it may be split
    second_node="i4",  # of its parts. The first has the order's own number, and the rest follow.
    source="i4",  # what a loading here draws on
    is_depot="?",  # so all that is on board is unloaded
    is_fixed="?",  # among a route's locked first stops
)

# A visit's times in one shift and turn, in minutes. `closes` is the latest start of service.
TIMING = _record(
    opens="f8",
    closes="f8",
    service="f8",  # with one walk
    curfew="f8",
    release="f8",
    walks_per_unit="f8",
    turns="i8",  # how many this shift meets
)

# A vehicle type at its depots: its costs, limits and break.
BASE = _record(
    vehicle_type="i4",
    start_visit="i4",
    end_visit="i4",
    first_timing="i4",  # the row of `Instance.timings` for its shift's first turn
    capacity="f8",  # in the main dimension
    fixed_cost="f8",
    per_km="f8",
    per_min="f8",
    pace="f8",  # turns an entry of `Instance.minutes` into this vehicle's minutes
    max_km="f8",
    max_min="f8",
    break_min="f8",
    break_opens="f8",  # by the clock, and without limit if the break goes by the crew's day
    break_closes="f8",
    break_after="f8",  # into the crew's day, and without limit if it goes by the clock
    break_within="f8",
)

# The problem's sizes, the rules that it has, and their weights and limits. A rule that it does not
# have costs one well-predicted branch.
CONFIG = _record(
    order_count="i8",
    first_reload_node="i8",  # after those for the orders' parts
    reload_count="i8",  # the visits after the orders at which any vehicle may reload
    has_times="?",
    has_own_minutes="?",  # driving times do not follow from distances
    has_releases="?",
    has_durations="?",  # a route's duration is limited or has a cost
    has_load_profile="?",  # loads are tracked by node, since one sum for a route is not enough
    has_reloads="?",
    has_empty_trips="?",  # a trip with no stop may be of use
    has_stocks="?",
    has_turns="?",
    has_shortcuts="?",  # the way by another site may be shorter than the direct one
    has_locks="?",
    has_priorities="?",
    has_vehicle_choice="?",  # there are several bases, or a fixed cost to save
    has_keys="?",
    has_exposure="?",
    has_barred_times="?",
    has_walks="?",
    balance_weight="f8",  # the cost of a squared minute between a crew's day and the mean
    arrival_penalty="f8",  # the cost of one repeated arrival
    risk_limit="f8",
    walk_min="f8",
)

# A node's place in its route. `leg_km` is to the next node, and `route` is NONE while it is unused.
LINK = _record(
    next="u4", previous="u4", site="u4", visit="u4", route="i4", turn="u4", leg_km="f8", units="f8"
)

# A node's schedule. `worked` counts driving and service from the start of the day, with no waiting
# and no break: `worked_before` up to the arrival, and `worked` up to the departure.
TIMES = _record(
    opens="f8",  # with the release of the trip that is loaded here
    closes="f8",  # with the curfew
    ready="f8",  # the earliest departure
    latest="f8",  # the latest start of service
    worked_before="f8",
    worked="f8",
    latest_start="f8",  # the latest start of the day that the visits up to here allow
    earliest_end="f8",  # the earliest end of the day that the visits from here allow
    ready_after_break="f8",  # the earliest departure with the break already taken
    latest_before_break="f8",  # the latest start of service with the break still to come
    trip_head="u4",  # the node at which this trip is loaded
)

# Exposure on leaving a node. The km are within its trip, and leave out the leg from it. `slack` is
# how far the whole trip is below the limit.
EXPOSURE = _record(cash="f8", km_before="f8", km_after="f8", slack="f8")

# One vehicle's route. `first` and `last` are its depot nodes, and `minutes` is its duration.
ROUTE = _record(
    load="f8",
    capacity="f8",
    km="f8",
    worked="f8",
    minutes="f8",
    cost="f8",  # what the route costs, or would if it were driven empty
    base="i4",  # NONE while the route is not in use
    first="u4",
    last="u4",
    anchor="u4",  # nothing up to this node may change
    stops="i4",
    repeated_arrivals="i2",  # stops that are reached at a barred time
    keeps="i1",  # one of the KEEPS constants
    is_counted="?",  # in the totals
    is_valid="?",
    has_break="?",
    has_drawn="?",  # its loadings are taken off the stocks
)

# Sums over the routes that have stops, and the number of unserved orders.
TOTALS = _record(
    cost="f8",
    minutes="f8",
    squared_minutes="f8",
    mean_minutes="f8",  # as it was a moment ago, so that a ruin does not move it
    vehicles="i8",
    routes="i8",  # none from this index on has ever been used
    unserved="i8",
    repeated_arrivals="i8",
)

# A candidate insertion of `units` of an order after the node `after`, which is NONE if none is
# found. With the `rank` of one of its reloads, the order becomes a trip of its own.
INSERTION = _record(cost="f8", units="f8", after="i8", rank="i4", turn="i4")

# The counters and flags of one chain.
STATE = _record(
    rng="u8",
    stamp="i8",  # a new number for each use of a `marks` array, so that none needs clearing
    iteration_stamp="i8",
    order_stamp="i8",
    touched_count="i8",
    unsaved_count="i8",
    unassigned_count="i8",
    trip_stops="f8",  # the mean number of stops in a trip
    blink_chance="f8",
    until_blink="i8",  # positions; at 0 or below, never
    linked_after="i8",  # with `linked_before`, the nodes round the latest insertion
    linked_before="i8",
    cost_limit="f8",  # an insertion dearer than this would get the iteration rejected
    is_first="?",  # the first plan is being built
    has_rejected="?",  # a position is marked in `rejected_marks` for this order
)


class Instance(NamedTuple):
    """The problem as arrays. The kernel only reads it, and all threads share it."""

    config: Array  # one CONFIG
    visits: Array
    timings: Array  # [shift and turn, visit]
    bases: Array
    km: Array  # [from site, to site]
    km_to: Array  # transposed, so that both directions are read along a row
    minutes: Array
    minutes_to: Array
    deliveries: Array  # [visit, dimension], for each unit
    pickups: Array
    loaded: Array  # [visit, dimension]: what a past loading took on, whatever its trip delivers
    stocks: Array  # [source, dimension]
    capacities: Array  # [base, dimension]
    may_visit: Array  # [visit, base]: whether the vehicle has the keys
    barred: Array  # [visit, interval, first or last]: arrival times to avoid, in order
    neighbours: Array  # [order, rank]: the nearest orders, itself first
    reloads: Array  # [order, rank]: the nearest reload visits


class Solution(NamedTuple):
    """A set of routes as linked nodes, with their cached schedules, loads and totals."""

    totals: Array  # one TOTALS
    routes: Array
    links: Array  # by node; an order's parts are used in order
    times: Array  # by node
    peaks: Array  # [node, dimension, one of the PEAK constants]
    stocks: Array  # what is left of `Instance.stocks`
    exposures: Array  # by node
    spare: Array  # unused vehicles, by type
    unserved: Array  # how many orders, by priority level


class Scratch(NamedTuple):
    """One thread's scratch space."""

    state: Array  # one STATE
    touched: Array  # the routes that this iteration changed
    unsaved: Array  # the routes that changed since the best solution was saved
    is_unsaved: Array
    touched_marks: Array  # by route
    route_marks: Array
    node_marks: Array
    rejected_marks: Array  # [node, reload rank + 1, turn]: those that failed the full check
    unassigned: Array  # the orders that this iteration has to insert
    keys: Array  # by which the unassigned orders are sorted
    string: Array  # nodes
    candidates: Array  # routes
    insertions: Array  # the best insertion first, then those for the parts of a split order
    absences: Array  # by order: how often it has been left out
