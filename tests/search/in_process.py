"""Runs a method without solver processes, which would take longer to start than to finish."""

import time
from unittest.mock import patch

from planner.core.result import Options
from planner.engines import engine_for
from planner.search.findings import Findings, Task
from planner.solving.roles import play

# "tree" is auto without its short cut for small problems: the search that large ones get.
METHODS = ("ts", "dl", "auto", "tree")


def run(problem, method, solver="highs", start=None):
    """The final findings, and every message sent by its type."""
    messages = {}
    task = Task(
        problem=problem,
        options=Options(method=method.replace("tree", "auto"), solver=solver, gap=1e-7),
        deadline=time.monotonic() + 60,
        role="published" if method in ("ts", "dl") else "prove",
        start=start,
    )
    findings = Findings(
        task, lambda message: messages.setdefault(type(message), []).append(message)
    )
    with patch("planner.search.bounds.prove._SMALL", -1 if method == "tree" else 100):
        play(findings, engine_for(solver))
    return findings, messages
