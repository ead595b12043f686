"""What a solver process does in each role."""

import time
from collections.abc import Iterator

from planner.engines.base import Engine
from planner.search.bounds.conflicts import explain_conflict, pins_can_be_kept
from planner.search.bounds.lazy_lp import UnfinishedError
from planner.search.bounds.prove import BoundSearch
from planner.search.context import Context
from planner.search.findings import Findings
from planner.search.plans.improve import PlanSearch
from planner.search.published_models import solve_published


def play(findings: Findings, engine: Engine) -> None:
    role = findings.task.role
    is_in_doubt = role != "improve" and bool(findings.problem.pins) and findings.best is None
    if is_in_doubt and not pins_can_be_kept(findings, engine, offer=role != "published"):
        explain_conflict(findings, engine)
    elif role == "published":
        solve_published(findings, engine)
    else:
        context = Context(findings, engine)
        plans, bounds = PlanSearch(context).steps(), BoundSearch(context).steps()
        _take_turns(
            findings, {"prove": [bounds], "improve": [plans], "alone": [bounds, plans]}[role]
        )
        # The bound search ends early only on an LP that the solver cannot finish.
        _take_turns(findings, [plans])


def _take_turns(findings: Findings, searches: list[Iterator[None]]) -> None:
    """The search that has had the least time makes the next step."""
    seconds = dict.fromkeys(searches, 0.0)
    while seconds and not findings.is_over:
        search, began = min(seconds, key=seconds.__getitem__), time.monotonic()
        try:
            next(search)
            seconds[search] += time.monotonic() - began
        except (StopIteration, UnfinishedError):
            del seconds[search]
