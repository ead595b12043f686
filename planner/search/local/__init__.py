"""The compiled local search: simulated annealing on each line's lots. Importing this loads no numba."""
