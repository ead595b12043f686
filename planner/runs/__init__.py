"""Saved work by plant, who may use it, and the one queue that solves its runs.

The names here can only read. ``store`` and ``plant_admin`` write, for ``planning``.
"""

from planner.runs.access import ANYONE, OWNER, Person, Role
from planner.runs.history import DataConflict, EventFilter
from planner.runs.plant_list import PlantList
from planner.runs.reader import StoreReader
from planner.runs.records import ChangeSet, Event, Plant, Release, Run, RunSummary, State, Version
from planner.runs.refusals import AccessDenied, Conflict, DamagedRun, StoreError

__all__ = [
    "ANYONE",
    "OWNER",
    "AccessDenied",
    "ChangeSet",
    "Conflict",
    "DamagedRun",
    "DataConflict",
    "Event",
    "EventFilter",
    "Person",
    "Plant",
    "PlantList",
    "Release",
    "Role",
    "Run",
    "RunSummary",
    "State",
    "StoreError",
    "StoreReader",
    "Version",
]
