"""What one cell says: a name, a number, a date, a unit."""
