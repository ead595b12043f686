"""Finding the tables and their headers on a sheet."""
