"""A long horizon's first good plan: solve a window of periods, keep its start, and move on."""

import time
from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.core.arrays import CLEAN, Arrays, Floats
from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.model.schedule import line_states, schedule_of
from planner.search.bounds.lazy_lp import UnfinishedError
from planner.search.bounds.prove import BoundSearch
from planner.search.context import Context
from planner.search.findings import Findings
from planner.search.plans.construction import first_plans
from planner.search.plans.improve import PlanSearch, needs_guide

_WINDOW_CELLS = 160
_SHORTEST_WINDOW = 6
_TIME_SHARE = 0.5  # of the time limit, for the whole pass
_MOST_SECONDS = 10.0  # for a window of that many cells
_WORKING_SHARE = 0.9  # of later periods' time; changeovers take the rest


def _window_length(data: Arrays) -> int:
    return max(_SHORTEST_WINDOW, _WINDOW_CELLS // data.item_count)


def is_long(data: Arrays) -> bool:
    return data.period_count > 3 * _window_length(data)


def roll_through(context: Context) -> Generator[None, None, bool]:
    """After each window, offers what is settled so far with a constructed rest.

    False if it got stuck: a window alone may not keep its pins, or hold a minimum lot.
    """
    try:
        return (yield from _windows(context))
    except InputError:
        return False


def _windows(context: Context) -> Generator[None, None, bool]:
    problem, findings, count = context.problem, context.findings, context.data.period_count
    length = _window_length(context.data)
    deadline = time.monotonic() + _TIME_SHARE * findings.seconds_left
    most_seconds = _MOST_SECONDS * length * context.data.item_count / _WINDOW_CELLS
    settled: tuple[Lot, ...] = ()
    first = 0
    while True:
        rest = _remainder(problem, Plan(settled), first)
        window = _shortened(rest, length)
        windows_left = max(2 * (count - first) / length - 1, 1)
        seconds = np.clip((deadline - time.monotonic()) / windows_left, 1.0, most_seconds)
        plan = _solved(context, window, float(seconds))
        if plan is None:
            return False
        whole = settled + plan.lots
        if first + length >= count:
            findings.offer(Plan(whole))
            return True
        after = _remainder(problem, Plan(whole), first + length)
        findings.offer(Plan(whole + next(first_plans(after)).lots))
        kept, lots = _valid_start(window, plan)
        first, settled = first + kept, settled + lots
        yield


def _remainder(problem: Problem, done: Plan, first: int) -> Problem:
    """The periods from ``first`` on, with the stock and the setup that ``done`` leaves."""
    data, schedule = problem.arrays, schedule_of(problem, done)
    balance = data.opening_balance + (schedule.made - data.demand)[:, :first].sum(axis=1)
    line = line_states(data, schedule.sequences)[first]
    return _part(
        problem,
        slice(first, None),
        data.demand[:, first:],
        items=tuple(
            replace(item, initial_stock=max(left, 0.0), initial_backorder=max(-left, 0.0))
            for item, left in zip(problem.items, balance.round(7).tolist(), strict=True)
        ),
        initial_item=None if line == CLEAN else problem.items[line].name,
    )


def _shortened(problem: Problem, length: int) -> Problem:
    """The first periods. What later ones have no time to make is due in the last of them."""
    data = problem.arrays
    demand, later = data.demand[:, :length].copy(), data.demand[:, length:].cumsum(axis=1)
    if later.size:
        load = data.minutes_per_unit @ later
        excess = load - _WORKING_SHARE * data.capacity[length:].cumsum()
        peak = excess.argmax()
        if excess[peak] > 0:
            demand[:, -1] += later[:, peak] * excess[peak] / load[peak]
    return _part(problem, slice(length), demand)


def _part(problem: Problem, span: slice, demand: Floats, **changes: object) -> Problem:
    periods = problem.periods[span]
    names = {period.name for period in periods}
    return replace(
        problem,
        periods=periods,
        demand=tuple(map(tuple, demand.tolist())),
        pins=tuple(pin for pin in problem.pins if pin.period in names),
        **changes,  # type: ignore[arg-type]
    )


def _solved(context: Context, window: Problem, seconds: float) -> Plan | None:
    task = context.findings.task
    findings = Findings(
        replace(
            task,
            problem=window,
            start=None,
            options=replace(task.options, time_limit=seconds),
            deadline=min(task.deadline, time.monotonic() + seconds),
        )
    )
    inner = Context(findings, context.engine)
    with suppress(UnfinishedError):
        if needs_guide(inner.data):
            findings.offer(next(first_plans(window)))
            for _ in BoundSearch(inner).steps():
                if findings.guide is not None or findings.is_over:
                    break
        for _ in PlanSearch(inner).steps():
            if findings.is_over:
                break
    return findings.best.plan if findings.best else None


def _valid_start(window: Problem, plan: Plan) -> tuple[int, tuple[Lot, ...]]:
    """Half the periods and their lots, or more if a minimum lot runs on past the half."""
    index = window.arrays.period_index
    for kept in range(len(index) // 2, len(index)):
        lots = tuple(lot for lot in plan.lots if index[lot.period] < kept)
        if all(index[fault.period] >= kept for fault in check(window, Plan(lots)).violations):
            return kept, lots
    return len(index), plan.lots
