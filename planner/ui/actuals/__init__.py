"""The Actuals page."""
