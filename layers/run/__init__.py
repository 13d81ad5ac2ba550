"""One run of the planner, from its request to its result and stored record."""
