"""Cashroute's own search: ruin and recreate under simulated annealing.

It follows Christiaens and Vanden Berghe (2020), "Slack induction by string removals for vehicle
routing problems". It departs from them in pricing a new vehicle like any other position, which
windows and fixed costs call for; in crossing routes and running several chains, which measured
better at a planner's waiting times; and in the moves that fleets, reloads, splits and locks need.
"""
