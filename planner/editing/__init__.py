"""Changing a plan by hand: lots, pins and next week."""
