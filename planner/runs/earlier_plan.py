"""A fresh solve takes its lots' ids from the plant's released or latest plan."""

import sqlite3
from dataclasses import replace
from pathlib import Path

from planner.core.lot_ids import with_ids_of
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Result
from planner.runs.refusals import DamagedRun
from planner.runs.run_rows import fetch_run, run_of

_RELEASED_OR_LATEST = """
    SELECT run.id FROM runs run LEFT JOIN releases ON releases.run_id = run.id
    WHERE run.plant = ? AND run.cost IS NOT NULL AND run.deleted IS NULL AND NOT run.experiment
    ORDER BY releases.version DESC NULLS LAST, run.turn DESC LIMIT 1
"""


def earlier_plan(
    connection: sqlite3.Connection, path: Path, plant: int, problem: Problem
) -> Plan | None:
    """Return the lots of the released plan, or else of the latest, in the problem's periods."""
    found = connection.execute(_RELEASED_OR_LATEST, (plant,)).fetchone()
    row = found and fetch_run(connection, found["id"])
    try:
        earlier = run_of(row, path) if row else None
    except DamagedRun:
        return None
    if earlier is None or earlier.plan is None:
        return None
    periods = _same_periods(earlier.problem, problem)
    return Plan(tuple(lot for lot in earlier.plan.lots if lot.period in periods))


def numbered_like(earlier: Plan | None, problem: Problem, result: Result) -> Result:
    """Return a fresh solve's result with the earlier plan's ids in place of its own."""
    if result.plan is None or earlier is None:
        return result
    fresh = Plan(tuple(replace(lot, id=None) for lot in result.plan.lots))
    return replace(result, plan=with_ids_of(problem, fresh, earlier))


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
