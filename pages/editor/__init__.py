"""The parts of the Routes page with which a plan is changed."""
