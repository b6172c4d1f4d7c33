"""Builds a problem from the planner's files of sites, fleet and current routes."""
