"""Which ATMs go on which day, with how much."""
