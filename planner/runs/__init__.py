"""Saved runs, and the one queue that solves them."""

from planner.runs.database import StoreError
from planner.runs.records import Run, RunSummary, State
from planner.runs.store import Store

__all__ = ["Run", "RunSummary", "State", "Store", "StoreError"]
