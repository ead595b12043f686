"""The grid that a planner types in, as in a spreadsheet."""
