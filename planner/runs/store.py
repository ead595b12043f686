"""Every run with its full input, settings, plan and statistics, and the user's drafts."""

import hashlib
import json
import secrets
import sqlite3
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from planner.core.checker import check
from planner.core.errors import Fault, InputError
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options, Result
from planner.runs import codec, queue
from planner.runs.database import Database, StoreError, default_home
from planner.runs.records import Run, RunSummary, State

_HEADING = "id, name, created, state, parent_id, run_group, tags, message"


class Store:
    """The saved work in ``home``, by default ``PLANNER_HOME`` or the user's data folder.

    Any number of threads and processes can share one. Every method may raise ``StoreError``.
    """

    def __init__(self, home: str | Path | None = None, *, patience_seconds: float = 30.0) -> None:
        self.home = Path(home or default_home()).expanduser().resolve()
        self._database = Database(self.home, patience_seconds)

    def submit(
        self,
        problem: Problem,
        options: Options,
        *,
        name: str = "",
        start: Plan | None = None,
        parent_id: str | None = None,
        group: str = "",
        tags: dict[str, Any] | None = None,
    ) -> str:
        """Queue a solve, make sure that a worker runs, and return the run's id."""
        run_id = self._add(problem, options, "queued", name, parent_id, group, tags, start=start)
        queue.look_after(self._database)
        return run_id

    def save_result(
        self, problem: Problem, options: Options, result: Result, *, name: str = ""
    ) -> str:
        """Keep a solve that ran outside the queue."""
        return self._add(problem, options, "done", name, result=result)

    def save_plan(
        self, problem: Problem, plan: Plan, *, name: str, parent_id: str | None = None
    ) -> str:
        """Keep a user's own plan as a finished run. One that breaks a rule is an ``InputError``."""
        report = check(problem, plan)
        if not report.is_valid:
            raise InputError(Fault(message=violation.message) for violation in report.violations)
        options = Options()
        result = Result(
            status="feasible",
            method=options.method,
            solver=options.chosen_solver,
            seconds=0.0,
            plan=plan,
            cost=report.cost,
        )
        tags = {"own_plan": True}
        return self._add(problem, options, "done", name, parent_id, tags=tags, result=result)

    def get(self, run_id: str) -> Run | None:
        """The run, with its plan checked and costed afresh."""
        queue.look_after(self._database)
        return read_run(self._database, run_id)

    def summaries(self, group: str | None = None) -> list[RunSummary]:
        """Newest first. Reads no problem and no plan."""
        queue.look_after(self._database)
        with self._database.transaction() as connection:
            rows = connection.execute(
                f"SELECT {_HEADING}, method, solver, cost, gap FROM runs "
                "WHERE :group IS NULL OR run_group = :group ORDER BY turn DESC",
                {"group": group},
            ).fetchall()
        return [
            RunSummary(**_heading(row), **{k: row[k] for k in ("method", "solver", "cost", "gap")})
            for row in rows
        ]

    def stop(self, run_id: str) -> None:
        """A waiting run stops at once, a running one within moments, with its best plan."""
        with self._database.transaction(write=True) as connection:
            connection.execute(
                "UPDATE runs SET state = 'stopped', message = 'Stopped before its turn came.' "
                "WHERE id = ? AND state = 'queued'",
                (run_id,),
            )
            connection.execute(
                "UPDATE runs SET stop_requested = 1 WHERE id = ? AND state = 'running'", (run_id,)
            )

    def rename(self, run_id: str, name: str) -> None:
        with self._database.transaction(write=True) as connection:
            connection.execute("UPDATE runs SET name = ? WHERE id = ?", (_tidy(name), run_id))

    def copy(self, run_id: str) -> str:
        """A run of its own, outside any group. Of an active run, it is the best so far."""
        run = self.get(run_id)
        if run is None:
            raise InputError([Fault(message="This run has been deleted, so it cannot be copied.")])
        return self._add(
            run.problem,
            run.options,
            "stopped" if run.is_active else run.state,
            f"{run.name or 'Run'} (copy)",
            run.parent_id,
            tags={key: value for key, value in run.tags.items() if key != "unlisted"},
            start=run.start,
            result=run.result,
            message="Copied before the solve ended." if run.is_active else run.message,
        )

    def delete(self, run_id: str) -> None:
        """Also stops it, and drops drafts keyed "...-<id>". Its variants stay, with no parent."""
        with self._database.transaction(write=True) as connection:
            connection.execute("DELETE FROM runs WHERE id = ?", (run_id,))
            connection.execute(
                "DELETE FROM drafts WHERE substr(key, -length(:end)) = :end", {"end": f"-{run_id}"}
            )
            connection.execute("UPDATE runs SET parent_id = NULL WHERE parent_id = ?", (run_id,))
            connection.execute(
                "DELETE FROM problems WHERE digest NOT IN (SELECT problem_digest FROM runs)"
            )

    def get_draft(self, key: str) -> str | None:
        with self._database.transaction() as connection:
            row = connection.execute("SELECT text FROM drafts WHERE key = ?", (key,)).fetchone()
        return None if row is None else row["text"]

    def put_draft(self, key: str, text: str) -> None:
        with self._database.transaction(write=True) as connection:
            connection.execute("INSERT OR REPLACE INTO drafts VALUES (?, ?)", (key, text))

    def delete_draft(self, key: str) -> None:
        with self._database.transaction(write=True) as connection:
            connection.execute("DELETE FROM drafts WHERE key = ?", (key,))

    def _add(
        self,
        problem: Problem,
        options: Options,
        state: State,
        name: str,
        parent_id: str | None = None,
        group: str = "",
        tags: dict[str, Any] | None = None,
        *,
        start: Plan | None = None,
        result: Result | None = None,
        message: str = "",
    ) -> str:
        run_id, problem_text = secrets.token_hex(6), codec.dump(problem)
        digest = hashlib.sha256(problem_text.encode("ascii")).hexdigest()
        row = {
            "id": run_id,
            "name": _tidy(name),
            "created": datetime.now(UTC).isoformat(),
            "state": state,
            "message": message,
            "parent_id": parent_id,
            "run_group": group,
            "tags": codec.dump(tags or {}),
            "method": options.method,
            "solver": options.chosen_solver,
            "problem_digest": digest,
            "options": codec.dump(options),
            "start": None if start is None else codec.dump(start),
        }
        columns, values = ", ".join(row), ", ".join(f":{column}" for column in row)
        with self._database.transaction(write=True) as connection:
            connection.execute(
                "INSERT OR IGNORE INTO problems VALUES (?, ?)", (digest, problem_text)
            )
            connection.execute(f"INSERT INTO runs ({columns}) VALUES ({values})", row)
            if result is not None:
                queue.write_result(connection, run_id, result)
        return run_id


def read_run(database: Database, run_id: str) -> Run | None:
    with database.transaction() as connection:
        row = connection.execute(
            f"SELECT {_HEADING}, problem, options, start, result FROM runs "
            "JOIN problems ON digest = problem_digest WHERE id = ?",
            (run_id,),
        ).fetchone()
    if row is None:
        return None
    try:
        return Run(
            **_heading(row),
            problem=_problem(row["problem"]),
            options=codec.parse(Options, row["options"]),
            start=None if row["start"] is None else codec.parse(Plan, row["start"]),
            result=row["result"] and _checked_result(row["problem"], row["result"]),
        )
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        message = f"The saved run '{row['name'] or run_id}' is damaged and cannot be opened."
        raise StoreError(database.path, message, "Delete it, or restore a backup.") from error


def _heading(row: sqlite3.Row) -> dict[str, Any]:
    return {key: row[key] for key in ("id", "name", "state", "parent_id", "message")} | {
        "created": datetime.fromisoformat(row["created"]).astimezone(),
        "group": row["run_group"],
        "tags": json.loads(row["tags"]),
    }


def _tidy(name: str) -> str:
    """A name made from a file's can hold bytes that are not text."""
    return name.strip().encode("utf-8", "replace").decode("utf-8")


@lru_cache(maxsize=64)
def _problem(text: str) -> Problem:
    return codec.parse(Problem, text)


@lru_cache(maxsize=128)
def _checked_result(problem_text: str, result_text: str) -> Result:
    """The plan may have been saved by a version with other rules, or changed on disk."""
    result = codec.parse(Result, result_text)
    if result.plan is None:
        return result
    report = check(_problem(problem_text), result.plan)
    if report.is_valid:
        return replace(result, cost=report.cost)
    message = (
        f"The saved plan breaks a rule, so it is not shown. {report.violations[0].message} "
        "Solve again."
    )
    return replace(
        result, status="no_plan", plan=None, cost=None, messages=(*result.messages, message)
    )
