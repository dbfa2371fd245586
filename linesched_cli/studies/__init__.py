"""Many solves at once: a folder of scenarios, a grid, the time-cost curve; and comparing two."""
