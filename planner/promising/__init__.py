"""Giving sales a date for an order, from a plan and with no solver. See docs/promise.md."""
