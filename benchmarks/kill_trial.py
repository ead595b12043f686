"""Kill the worker or the server in mid-solve, at random moments, and see what survives.

    python -m benchmarks.kill_trial [--rounds 20] [--time-limit 4] [--seed 0]

The server is a real ``planner serve``. A thread in it queues a solve, then polls the store and
saves edits without pause, as open pages do, so that a kill can fall inside a transaction. Each
edit pastes its own number over the whole of Demand, and is noted in a file once it is saved.
"""

import argparse
import os
import random
import socket
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from itertools import count, takewhile
from pathlib import Path
from typing import TypeVar

import psutil

from planner import cli
from planner.core.result import Options
from planner.generator import random_plant
from planner.generator.samples import SAMPLES
from planner.planning import data
from planner.planning.solves import sound_problem
from planner.plant_data.grid import TypedCell, Typing
from planner.plant_data.views import TableView, grid_of
from planner.runs import Event, EventFilter, Run, Version
from planner.runs.database import Database
from planner.runs.records import EDITED, PLANT_DATA
from planner.runs.store import Store
from planner.workbook import schema

Found = TypeVar("Found")

_PATIENCE_SECONDS = 60
_DRAFT_LENGTH = 200_000
_SUBMITTED = "submitted"
_ACKNOWLEDGED = "acknowledged.txt"  # the version of each saved edit, one a line
_COMMANDS = {"server": "--serve", "worker": "planner.runs.worker"}


class TrialError(Exception):
    """Something was lost, or left running."""


def kill_once(home: Path, victim: str, time_limit: float, share: float) -> tuple[Run, float]:
    """Kill the "worker" or the "server" at that ``share`` of the time limit.

    Returns the run as it ended, and the seconds from its start until its last process was gone.
    """
    store = Store(home)
    before = {summary.id: store.get(summary.id) for summary in store.summaries()}
    earlier_edits = store.history(EventFilter(PLANT_DATA))
    store.put_draft(_SUBMITTED, None)
    server = _start_server(home, time_limit)
    family = {psutil.Process(server.pid)}
    try:
        # A look at the queue before this could start the worker from here, outside the family.
        run_id = _wait_for(lambda: store.draft(_SUBMITTED).text or "", "the server")
        _wait_for(lambda: store.summaries()[0].state != "queued", "the solve to start")
        started = time.monotonic()
        time.sleep(share * time_limit)
        seen = store.get(run_id)
        spared = _running(family, "server") if victim == "worker" else set()
        for process in _running(family, victim):
            with suppress(psutil.NoSuchProcess):
                process.suspend()  # so that it starts no child that goes uncounted
                _living(family)
                process.kill()
        _wait_for(lambda: spared.issuperset(_living(family)), "its processes to end")
        seconds = time.monotonic() - started
    finally:
        for process in _living(family):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        server.wait()
    run = store.get(run_id)
    if run is None or seen is None:
        raise TrialError("The run is gone.")
    _require_nothing_lost(store, before, seen, run)
    _require_every_edit(store, earlier_edits)
    if victim == "server" and run.state != "done":
        raise TrialError(f"The solve did not outlive the server: it is {run.state}.")
    return run, seconds


def _require_nothing_lost(store: Store, before: dict[str, Run | None], seen: Run, run: Run) -> None:
    with closing(sqlite3.connect(Database(store.home).path)) as connection:
        integrity = connection.execute("PRAGMA integrity_check").fetchone()[0]
    draft = store.draft("trial").text or ""
    for is_sound, message in (
        (integrity == "ok", f"The store is damaged: {integrity}"),
        (all(store.get(key) == old for key, old in before.items()), "An earlier run changed."),
        (run.state in ("done", "interrupted"), f"The run is marked {run.state}."),
        (_cost(run) <= _cost(seen) + 1e-6, "The best plan was lost."),
        (len(draft) == _DRAFT_LENGTH and len(set(draft)) == 1, "The draft is half written."),
    ):
        if not is_sound:
            raise TrialError(message)


def _require_every_edit(store: Store, earlier: list[Event]) -> None:
    """One more edit than was acknowledged may be there, if it is whole."""
    events = store.history(EventFilter(PLANT_DATA))
    if events[len(events) - len(earlier) :] != earlier:
        raise TrialError("The history of earlier rounds changed.")
    saved = [e.version or "" for e in takewhile(lambda e: e.action == EDITED, events)][::-1]
    acknowledged = (store.home / _ACKNOWLEDGED).read_text(encoding="ascii").split()
    if not acknowledged or acknowledged not in (saved, saved[:-1]):
        raise TrialError(f"{len(acknowledged)} edits were acknowledged, and {len(saved)} are kept.")
    if store.latest().id != saved[-1]:
        raise TrialError("The data is not that of the last edit in the history.")
    for number, version in enumerate(saved, start=1):
        demand = sound_problem(store.version(version)).demand
        if {quantity for row in demand for quantity in row} != {number}:
            raise TrialError(f"Edit {number} is half written.")


def _cost(run: Run) -> float:
    return run.result.cost.total if run.result and run.result.cost else float("inf")


def _wait_for(condition: Callable[[], Found], what: str) -> Found:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TrialError(f"Gave up waiting for {what}.")
        time.sleep(0.05)
    return found


def _living(family: set[psutil.Process]) -> list[psutil.Process]:
    """Adds every descendant to ``family``, where it is still known once it is an orphan."""
    for process in list(family):
        with suppress(psutil.NoSuchProcess):
            family.update(process.children(recursive=True))
    living = []
    for process in family:
        with suppress(psutil.NoSuchProcess):
            # A zombie's files stay open, and locked, until its last thread has ended.
            is_over = process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1
            if process.is_running() and not is_over:
                living.append(process)
    return living


def _running(family: set[psutil.Process], role: str) -> set[psutil.Process]:
    found = set()
    for process in _living(family):
        with suppress(psutil.NoSuchProcess):
            if _COMMANDS[role] in process.cmdline():
                found.add(process)
    return found


def _start_server(home: Path, time_limit: float) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "benchmarks.kill_trial", "--serve", f"--time-limit={time_limit}"],
        cwd=Path(__file__).parents[1],
        env=os.environ | {"PLANNER_HOME": str(home)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def _paste_over_demand(store: Store, number: int) -> Version:
    view = TableView(schema.DEMAND)
    grid = grid_of(store.latest().data, view)
    cells = tuple(
        TypedCell(row, column.id, was, str(number))
        for row, texts in grid.rows.items()
        for column, was in zip(grid.columns, texts, strict=True)
        if column.is_editable
    )
    version = data.type_into(store, data.PLANT, view, Typing(cells))
    assert version is not None
    return version


def _use_the_store(time_limit: float) -> None:
    store, numbers = Store(), count(1)
    data.save(store, data.sample_in_place(store, SAMPLES[0]))
    with (store.home / _ACKNOWLEDGED).open("wb", buffering=0) as acknowledged:

        def edit() -> None:
            store.put_draft("trial", random.choice("123456789") * _DRAFT_LENGTH)
            acknowledged.write(f"{_paste_over_demand(store, next(numbers)).id}\n".encode())

        edit()
        hard_plant = random_plant(0, load=0.95)
        run_id = store.submit(hard_plant, Options(time_limit=time_limit, gap=0))
        store.put_draft(_SUBMITTED, run_id)
        while True:
            store.get(run_id)
            edit()
            time.sleep(0.02)


def _serve(time_limit: float) -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    threading.Thread(target=_use_the_store, args=(time_limit,), daemon=True).start()
    cli.main(["serve", f"--port={port}", "--no-browser"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--time-limit", type=float, default=4.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if asked.serve:
        _serve(asked.time_limit)
        return 0
    moments, allowed = random.Random(asked.seed), 1.05 * asked.time_limit + 2
    is_late = False
    with tempfile.TemporaryDirectory() as home:
        for victim in ("server", "worker"):  # the first rounds leave finished runs to lose
            rounds = [
                kill_once(Path(home), victim, asked.time_limit, moments.random())
                for _ in range(asked.rounds)
            ]
            states = dict(Counter(run.state for run, _ in rounds))
            plans = sum(_cost(run) < float("inf") for run, _ in rounds)
            longest = max(seconds for _, seconds in rounds)
            is_late |= longest > allowed
            print(
                f"{victim} killed {len(rounds)} times: nothing lost; {states}; {plans} with a "
                f"plan; last process gone {longest:.1f} s after the start ({allowed:.1f} allowed)",
                flush=True,
            )
    return int(is_late)


if __name__ == "__main__":
    sys.exit(main())
