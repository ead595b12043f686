"""Putting a problem into a store as the plant's data, and reading that data back."""

# mypy: allow-untyped-defs, no-check-untyped-defs

from planner.plant_data.changes import changes_between
from planner.plant_data.tables import problem_in, with_problem
from planner.runs import ChangeSet
from planner.runs.records import UPLOADED
from planner.runs.store import Store


def put_plant(problem, store=None, action=UPLOADED):
    """As an upload of the whole plant would. Returns the data's version."""
    store = store or Store()
    today = store.latest().data
    changes = changes_between(today, with_problem(today, problem))
    store.apply(ChangeSet(changes, action, "plant.xlsx"))
    return store.latest()


def plant_problem(store=None):
    """``None`` while the data has faults."""
    return problem_in((store or Store()).latest().data)[0]
