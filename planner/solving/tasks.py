"""From the settings of a solve to the tasks of its processes."""

import logging
import os
import time
from dataclasses import replace
from itertools import repeat

from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options
from planner.search.findings import Role, Task

_START_SHARE = 0.5  # of the time limit: at plant size the solver seldom betters its start
_LONGEST_START_SECONDS = 30.0
_MOST_PROCESSES = 8  # each holds its own copy of the model

_log = logging.getLogger(__name__)


def start_options(options: Options) -> Options:
    """The settings of the short search that finds a start for a solve with these."""
    seconds = min(_START_SHARE * options.time_limit, _LONGEST_START_SECONDS)
    return replace(
        options, method="auto", solver=None, time_limit=seconds, warm_start=False, tighten=False
    )


def new_task(problem: Problem, options: Options, start: Plan | None) -> Task:
    threads = options.threads or available_cores()
    return Task(
        problem=problem,
        options=options,
        start=start,
        deadline=time.monotonic() + options.time_limit,
        formulation=options.formulation,
        threads=threads,
        role="published" if options.formulation else "prove" if threads > 1 else "alone",
        log_level=_log.getEffectiveLevel(),
    )


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def roles_of(task: Task) -> list[Role]:
    helpers = min(task.threads, _MOST_PROCESSES) - 1 if task.role == "prove" else 0
    helper: Role = "improve"
    return [task.role, *repeat(helper, helpers)]
