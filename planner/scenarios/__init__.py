"""Variants of a problem, and runs side by side."""
