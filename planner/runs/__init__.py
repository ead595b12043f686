"""Saved work by plant, who may use it, and the one queue that solves its runs."""

from planner.runs.access import ANYONE, OWNER, Person, Role
from planner.runs.plant_list import Plants
from planner.runs.records import Event, Plant, Release, Run, RunSummary, State
from planner.runs.refusals import AccessDenied, Conflict, DamagedRun, StoreError
from planner.runs.store import Store

__all__ = [
    "ANYONE",
    "OWNER",
    "AccessDenied",
    "Conflict",
    "DamagedRun",
    "Event",
    "Person",
    "Plant",
    "Plants",
    "Release",
    "Role",
    "Run",
    "RunSummary",
    "State",
    "Store",
    "StoreError",
]
