"""``python -m planner.runs.worker HOME`` solves the waiting runs in turn, then exits."""

import logging
import os
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from planner.core.errors import InputError
from planner.core.plan import Plan
from planner.core.result import Result
from planner.runs.database import Database
from planner.runs.earlier_plan import earlier_plan, numbered_like
from planner.runs.queue import LOG_NAME, Turns
from planner.runs.records import RUNG, STARTS_FROM_PARENT, Run
from planner.runs.refusals import StoreError
from planner.runs.run_rows import fetch_run, run_of
from planner.solving import solve, solve_relaxation
from planner.study.ladder import STEPS

_STOP_POLL_SECONDS = 0.1
_HUNG_AFTER_SECONDS = 60

_log = logging.getLogger("planner.runs.worker")


def work(home: Path) -> None:
    database = Database(home)
    turns = Turns(database)
    while run_id := turns.next_run():
        try:
            if run := _read_run(database, run_id):
                run = _with_start(database, run)
                _Job(turns, run, _earlier_plan(database, run)).solve()
        except InputError as error:
            _log.warning("Run %s was refused: %s", run_id, error)
            turns.report(run_id, "failed", None, str(error))
        except Exception as error:  # one run's failure must not hold up the queue
            _log.exception("Run %s failed.", run_id)
            message = f"The solve failed ({error}). The details are in {home / LOG_NAME}."
            turns.report(run_id, "failed", None, message)


def _read_run(database: Database, run_id: str) -> Run | None:
    with database.transaction() as connection:
        row = fetch_run(connection, run_id)
    return None if row is None else run_of(row, database.path)


def _with_start(database: Database, run: Run) -> Run:
    if not (run.tags.get(STARTS_FROM_PARENT) and run.parent_id):
        return run
    parent = _read_run(database, run.parent_id)
    return replace(run, start=parent.plan if parent else None)


def _earlier_plan(database: Database, run: Run) -> Plan | None:
    """A solve with a start takes its ids from that, and research takes none."""
    if run.start is not None or run.is_experiment:
        return None
    with database.transaction() as connection:
        row = connection.execute("SELECT plant FROM runs WHERE id = ?", (run.id,)).fetchone()
        return earlier_plan(connection, database.path, row["plant"], run.problem) if row else None


class _Job:
    def __init__(self, turns: Turns, run: Run, earlier: Plan | None) -> None:
        self._turns, self._run, self._earlier = turns, run, earlier
        self._is_stopped = False
        self._next_poll = 0.0

    def solve(self) -> None:
        run = self._run
        # A hung worker would block the queue for good; a dead one is replaced.
        hung_after = min(1.05 * run.options.time_limit + _HUNG_AFTER_SECONDS, threading.TIMEOUT_MAX)
        watchdog = threading.Timer(hung_after, os._exit, [1])
        watchdog.start()
        _log.info("Run %s starts with %s.", run.id, run.options)
        try:
            result = self._result()
        finally:
            watchdog.cancel()
        _log.info("Run %s ends as %s after %.1f s.", run.id, result.status, result.seconds)
        self._turns.report(
            run.id, "stopped" if self._is_stopped else "done", self._numbered(result)
        )

    def _result(self) -> Result:
        run = self._run
        if rung := run.tags.get(RUNG):
            return solve_relaxation(
                run.problem, STEPS[rung].formulation, run.options, self._should_stop
            )
        return solve(
            run.problem,
            **vars(run.options),
            start=run.start,
            on_progress=self._keep,
            should_stop=self._should_stop,
        )

    def _numbered(self, result: Result) -> Result:
        return numbered_like(self._earlier, self._run.problem, result)

    def _keep(self, result: Result) -> None:
        with suppress(StoreError):  # the next report brings the same plan or a better one
            self._turns.report(self._run.id, "running", self._numbered(result))

    def _should_stop(self) -> bool:
        if not self._is_stopped and time.monotonic() >= self._next_poll:
            self._next_poll = time.monotonic() + _STOP_POLL_SECONDS
            with suppress(StoreError):
                self._is_stopped = self._turns.is_unwanted(self._run.id)
        return self._is_stopped


if __name__ == "__main__":
    # Whoever starts the worker sends its output to the log file.
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    _log.setLevel(logging.INFO)
    work(Path(sys.argv[1]))
