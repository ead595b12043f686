"""Shared work: the history, and the plants with their people."""
