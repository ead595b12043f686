"""The compiled local search: simulated annealing on each line's lots."""
