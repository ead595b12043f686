"""The Next week page."""
