"""From the rows of runs to records, checked on the way."""

import json
import sqlite3
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, get_args

from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Method, Options, Result, Solver
from planner.runs import codec
from planner.runs.corrected_runs import checked_result
from planner.runs.database import local_time
from planner.runs.records import Origin, Release, Run, RunSummary, State
from planner.runs.refusals import DamagedRun

_SELECT = """
    SELECT run.id, run.name, run.who, run.plant, run.created, run.state, run.run_group, run.tags,
        run.message, run.experiment, run.deleted, run.method, run.solver, run.cost, run.gap,
        (SELECT id FROM runs WHERE id = run.parent_id AND deleted IS NULL) AS parent_id,
        latest.version, latest.time AS released, latest.who AS releaser,
        (SELECT max(version) FROM releases WHERE plant = run.plant AND version > latest.version)
            AS replaced_by,
        origin.base, origin.data
        {more}
    FROM runs run
    LEFT JOIN (
        SELECT max(version) AS version, time, who, run_id FROM releases GROUP BY run_id
    ) latest ON latest.run_id = run.id
    LEFT JOIN origins origin ON origin.run_id = run.id
"""


def fetch_headings(connection: sqlite3.Connection, plant: int) -> list[sqlite3.Row]:
    """Newest first, deleted ones too. Reads no problem and no plan."""
    query = f"{_SELECT.format(more='')} WHERE run.plant = ? ORDER BY turn DESC"
    return connection.execute(query, (plant,)).fetchall()


def fetch_run(connection: sqlite3.Connection, run_id: str) -> sqlite3.Row | None:
    select = _SELECT.format(more=", problem, options, start, result")
    query = f"{select} LEFT JOIN problems ON digest = problem_digest WHERE run.id = ?"
    return connection.execute(query, (run_id,)).fetchone()


def is_released(row: sqlite3.Row) -> bool:
    return row["version"] is not None and row["replaced_by"] is None


def summary_of(row: sqlite3.Row) -> RunSummary | None:
    """``None`` if the row is damaged."""
    with suppress(*codec.SIGNS_OF_DAMAGE):
        figures = {key: row[key] for key in ("method", "solver", "cost", "gap")}
        return RunSummary(**_heading(row), **figures)
    return None


def run_of(row: sqlite3.Row, path: Path) -> Run:
    """With its plan checked and costed afresh."""
    try:
        return Run(
            **_heading(row),
            problem=_problem(row["problem"]),
            options=codec.parse(Options, row["options"]),
            start=None if row["start"] is None else codec.parse(Plan, row["start"]),
            result=None if row["result"] is None else _checked(row["problem"], row["result"]),
        )
    except codec.SIGNS_OF_DAMAGE as error:
        message = f"The saved run '{row['name'] or row['id']}' is damaged and cannot be opened."
        raise DamagedRun(path, message, "Delete it, or restore a backup.") from error


def _heading(row: sqlite3.Row) -> dict[str, Any]:
    texts = {key: row[key] for key in ("id", "name", "who", "state", "message")}
    texts["group"], tags = row["run_group"], json.loads(row["tags"])
    if not (
        all(isinstance(text, str) for text in texts.values())
        and all(isinstance(row[key], float | None) for key in ("cost", "gap"))
        and isinstance(tags, dict)
        and row["state"] in get_args(State)
        and row["method"] in get_args(Method)
        and row["solver"] in get_args(Solver)
    ):
        raise ValueError("A cell holds what no run has.")
    release = row["version"] and Release(
        row["version"], local_time(row["released"]), row["releaser"], row["id"], row["name"]
    )
    return texts | {
        "created": local_time(row["created"]),
        "parent_id": row["parent_id"],
        "tags": tags,
        "is_experiment": bool(row["experiment"]),
        "release": release,
        "replaced_by": row["replaced_by"],
        "data_of_its_time": row["base"] or "",
        "origin": None if row["data"] is None else Origin(row["base"], row["data"]),
        "deleted": row["deleted"] and local_time(row["deleted"]),
    }


@lru_cache(maxsize=64)
def _problem(text: str) -> Problem:
    return codec.parse(Problem, text)


@lru_cache(maxsize=128)
def _checked(problem_text: str, result_text: str) -> Result:
    return checked_result(_problem(problem_text), problem_text, result_text)
