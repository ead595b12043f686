"""The plan whose lots a fresh solve takes its ids from."""

import sqlite3
from pathlib import Path

from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.runs.records import Run
from planner.runs.refusals import DamagedRun
from planner.runs.run_rows import fetch_run, run_of

_RELEASED_OR_LATEST = """
    SELECT run.id FROM runs run LEFT JOIN releases ON releases.run_id = run.id
    WHERE run.plant = (SELECT plant FROM runs WHERE id = ?)
        AND run.cost IS NOT NULL AND run.deleted IS NULL AND NOT run.experiment
    ORDER BY releases.version DESC NULLS LAST, run.turn DESC LIMIT 1
"""


def earlier_plan(connection: sqlite3.Connection, path: Path, run: Run) -> Plan | None:
    """Return the lots of the released plan, or else of the latest, in the run's own periods."""
    found = connection.execute(_RELEASED_OR_LATEST, (run.id,)).fetchone()
    row = found and fetch_run(connection, found["id"])
    try:
        earlier = run_of(row, path) if row else None
    except DamagedRun:
        return None
    if earlier is None or earlier.plan is None:
        return None
    periods = _same_periods(earlier.problem, run.problem)
    return Plan(tuple(lot for lot in earlier.plan.lots if lot.period in periods))


def _same_periods(one: Problem, other: Problem) -> set[str]:
    """A name comes again, so a period must also have the same start or, without, mostly the same
    demand.
    """
    starts = {(period.name, period.start) for period in other.periods}
    shared = (period for period in one.periods if (period.name, period.start) in starts)
    return {p.name for p in shared if p.start or _has_like_demand(one, other, p.name)}


def _has_like_demand(one: Problem, other: Problem, period: str) -> bool:
    before, after = (
        {
            (item.name, quantity)
            for item, row in zip(problem.items, problem.demand, strict=True)
            if (quantity := row[problem.arrays.period_index[period]])
        }
        for problem in (one, other)
    )
    return 2 * len(before & after) >= max(len(before), len(after))
