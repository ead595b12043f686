"""Runs a method with no plan search, and no solver processes, which are slow to start."""

import math
import time
from dataclasses import replace
from unittest.mock import patch

from planner.core.result import Options
from planner.engines import engine_for
from planner.search.bounds import prove, relaxation
from planner.search.bounds.conflicts import explain_conflict, pins_can_be_kept
from planner.search.bounds.prove import BoundSearch
from planner.search.context import Context
from planner.search.findings import Findings, Task
from planner.search.published_models import solve_published
from planner.search.tuning import BOUNDS

# "tree" and "hurried" are auto without its short cut for small problems: the search that large ones
# get, and the one that those of middle size get when time is short.
METHODS = ("ts", "dl", "sd", "ts tight", "dl tight", "sd tight", "auto", "tree", "hurried")
_AS_IF = {
    "tree": {"small": -1, "large": 0, "quick_rounds": 10, "first_order_rounds": 2},
    "hurried": {"small": -1, "proof_seconds": math.inf},
}


def run(problem, method, solver="highs", start=None):
    """The final findings, and every message sent by its type."""
    messages = {}
    name, *tight = ["auto"] if method in _AS_IF else method.split()
    options = Options(method=name, tighten=bool(tight), solver=solver, gap=1e-7)
    task = Task(
        problem=problem,
        options=options,
        formulation=options.formulation,
        deadline=time.monotonic() + 60,
        start=start,
        role="prove",
    )
    findings = Findings(
        task, lambda message: messages.setdefault(type(message), []).append(message)
    )
    findings.offer(start)
    engine, is_published = engine_for(solver), name != "auto"
    if problem.pins and not pins_can_be_kept(findings, engine, offer=not is_published):
        explain_conflict(findings, engine)
    elif is_published:
        solve_published(findings, engine)
    else:
        parameters = replace(BOUNDS, **_AS_IF.get(method, {}))
        with (
            patch.object(prove, "BOUNDS", parameters),
            patch.object(relaxation, "BOUNDS", parameters),
        ):
            any(findings.is_over for _ in BoundSearch(Context(findings, engine)).steps())
    return findings, messages
