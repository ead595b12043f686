"""Solving in a terminal: progress, Ctrl-C, and a store that may be of no use."""

import math
from collections.abc import Callable
from typing import TypeVar

from planner.cli.terminal import stop_on_ctrl_c, tell
from planner.core import wording
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options, Result
from planner.runs import StoreError, StoreReader
from planner.solving import solve

_PROGRESS_SECONDS = 2.0
_STORE_PATIENCE_SECONDS = 0.25

_Saved = TypeVar("_Saved")


def solve_until_stopped(problem: Problem, options: Options, start: Plan | None = None) -> Result:
    latest: Result | None = None
    told_at = -math.inf

    def follow(result: Result) -> None:
        nonlocal latest, told_at
        latest = result
        if result.cost is not None and result.seconds >= told_at + _PROGRESS_SECONDS:
            told_at = result.seconds
            cost, bound = wording.money(result.cost.total), wording.at_least(result.bound)
            tell(f"{told_at:6.1f} s  cost {cost}  bound {bound}  gap {wording.gap(result.gap)}")

    try:
        with stop_on_ctrl_c() as should_stop:
            latest = solve(
                problem, **vars(options), start=start, on_progress=follow, should_stop=should_stop
            )
    except KeyboardInterrupt:
        if latest is None:
            raise
        tell("Interrupted. This is the best plan so far.")
    return latest


def try_saving(plant: int | None, save: Callable[[StoreReader], _Saved]) -> _Saved | None:
    """Save a run and return its id. A store that is locked or unusable costs only a notice."""
    try:
        return save(StoreReader(plant=plant, patience_seconds=_STORE_PATIENCE_SECONDS))
    except (StoreError, OSError, RuntimeError) as error:  # RuntimeError: no home folder
        tell(f"Notice: the run is not among the saved runs. {error}")
        return None
