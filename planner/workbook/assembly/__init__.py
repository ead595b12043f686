"""Putting the tables together as a problem or a plan."""
