"""``python -m planner.runs.worker HOME`` solves the waiting runs in turn, then exits."""

import os
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path

from planner.core.errors import InputError
from planner.core.result import Result
from planner.runs.database import Database, StoreError
from planner.runs.queue import LOG_NAME, Turns
from planner.runs.records import Run
from planner.runs.store import read_run
from planner.solving import solve

_STOP_POLL_SECONDS = 0.1
_HUNG_AFTER_SECONDS = 60


def work(home: Path) -> None:
    database = Database(home)
    turns = Turns(database)
    while run_id := turns.next_run():
        try:
            if run := read_run(database, run_id):
                _Job(turns, run).solve()
        except InputError as error:
            turns.report(run_id, "failed", None, str(error))
        except Exception as error:  # one run's failure must not hold up the queue
            traceback.print_exc()
            message = f"The solve failed ({error}). The details are in {home / LOG_NAME}."
            turns.report(run_id, "failed", None, message)


class _Job:
    def __init__(self, turns: Turns, run: Run) -> None:
        self._turns, self._run = turns, run
        self._is_stopped = False
        self._next_poll = 0.0

    def solve(self) -> None:
        run = self._run
        # A hung worker would block the queue for good; a dead one is replaced.
        patience = min(1.05 * run.options.time_limit + _HUNG_AFTER_SECONDS, threading.TIMEOUT_MAX)
        watchdog = threading.Timer(patience, os._exit, [1])
        watchdog.start()
        try:
            result = solve(
                run.problem,
                **vars(run.options),
                start=run.start,
                on_progress=self._keep,
                should_stop=self._should_stop,
            )
        finally:
            watchdog.cancel()
        self._turns.report(run.id, "stopped" if self._is_stopped else "done", result)

    def _keep(self, result: Result) -> None:
        with suppress(StoreError):  # the next report brings the same plan or a better one
            self._turns.report(self._run.id, "running", result)

    def _should_stop(self) -> bool:
        if not self._is_stopped and time.monotonic() >= self._next_poll:
            self._next_poll = time.monotonic() + _STOP_POLL_SECONDS
            with suppress(StoreError):
                self._is_stopped = self._turns.is_unwanted(self._run.id)
        return self._is_stopped


if __name__ == "__main__":
    work(Path(sys.argv[1]))
