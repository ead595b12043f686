"""Plans from the solver: construct, round, free a part."""
