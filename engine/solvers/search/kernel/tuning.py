"""The kernel's constants. One set serves every problem."""

# Ruin
MEAN_REMOVED = 9.0  # orders, in one iteration
LONGEST_STRING = 10.0
SPLIT_STRING_CHANCE = 0.5  # that a string preserves some stops in its middle
MOST_PRESERVED = 100
CROSSING_CHANCE = 0.2

# Where the fleet offers a choice. The second includes the first.
EMPTY_ROUTE_CHANCE = 0.02
PERTURB_VEHICLE_CHANCE = 0.35

# Where an empty trip may be of use
ADD_RELOAD_CHANCE = 0.15
NEW_ROUTE_CHANCE = 0.3  # that the reload goes into a new route
FIRST_TRIP_CHANCE = 0.4  # that it comes straight after the start
FAR_RELOAD_CHANCE = 0.25  # that it is at any site, and not at one near the ruin
FURTHER_RELOAD_CHANCE = 0.3

# While orders are unserved
UNSERVED_SEED_CHANCE = 0.5
MOST_RETRIED = 6
BY_PRIORITY_CHANCE = 0.8
GROUP_CHANCE = 0.25  # that an order which fits nowhere is tried together with others
LARGE_GROUP_CHANCE = 0.03  # that enough are retried for the largest
LARGEST_GROUP = 30

# While there are repeated arrivals
REPEATED_ARRIVAL_SEED_CHANCE = 0.3
INSERTIONS_TRIED = 4

# Recreate
BLINK_CHANCE = 0.01
NEW_VEHICLE_CHANCE = 0.07
SPLIT_CHANCE = 0.8  # that parts are priced for an order that also fits somewhere whole

# Past either of the first two, an order is tried only in the routes of its nearest orders.
MOST_POSITIONS = 60
MOST_ROUTES_LISTED = 100
NEAR_ORDERS = 16
