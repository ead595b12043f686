"""Where a plan builds stock ahead of a peak, because the peak could not be made in its own time.

A lot works ahead as far as it makes more than its item's demand to date and its safety stock.
That alone may be cycle stock, so only the part counts that would not fit into the spare capacity
of the periods that use it. What is made for the closing stock counts as spare capacity.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from planner.core import wording
from planner.core.arrays import Floats, Ints
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.reports.cover import whole_demand

_PEAK = 1.1  # times the demand of the other periods
_DIP = 0.9  # times their capacity
_LEAST_SHARE = 0.05  # of a period's capacity; less stock than that is not worth a sentence
_MAIN_SHARE = 0.5  # of the stock, for an item to be named


@dataclass(frozen=True, kw_only=True)
class StockBuild:
    """``quantity`` is made in the periods ``built`` for those of the ``peak``.

    The peak ``needs`` more than it ``has`` of a line's minutes or, if it ``is_of_tanks``, of tanks.
    Where that is because it has less than other periods do, ``usual`` is what they have.
    """

    line: str | None
    is_of_tanks: bool
    built: range
    peak: range
    quantity: float
    main_item: str | None
    needs: float
    has: float
    usual: float | None


@dataclass(frozen=True, kw_only=True)
class _Limit:
    """A line's time, or the number of tanks. The amounts are by period."""

    line: str | None
    is_of_tanks: bool
    lines: slice  # those whose lots use it
    per_unit: Floats  # by item
    capacity: Floats
    used: Floats


def stock_builds(evaluation: Evaluation) -> list[StockBuild]:
    """Return them with the largest first."""
    ahead, beyond = _made_ahead(evaluation)
    found = [
        build
        for limit in _limits(evaluation)
        for build in _builds(evaluation, limit, ahead[limit.lines], beyond[limit.lines])
    ]
    of_lines = {t for build in found if not build.is_of_tanks for t in build.peak}
    distinct = (b for b in found if not b.is_of_tanks or of_lines.isdisjoint(b.peak))
    return sorted(distinct, key=lambda build: -build.quantity)


def _limits(evaluation: Evaluation) -> Iterator[_Limit]:
    data = evaluation.problem.arrays
    for m, use in enumerate(evaluation.lines):
        yield _Limit(
            line=use.line.name,
            is_of_tanks=False,
            lines=slice(m, m + 1),
            per_unit=use.line.minutes_per_unit,
            capacity=use.line.capacity,
            used=use.load_minutes - use.start_time_minutes,
        )
    if evaluation.tanks and np.isfinite(data.max_tanks).all():
        used = np.zeros(data.period_count)
        for tanks in evaluation.tanks:
            used[data.period_index[tanks.period]] += tanks.count
        yield _Limit(
            line=None,
            is_of_tanks=True,
            lines=slice(None),
            per_unit=data.syrup_per_unit / data.tank_litres,
            capacity=data.max_tanks,
            used=used,
        )


def _made_ahead(evaluation: Evaluation) -> tuple[Floats, Floats]:
    """Return by [line, item, period] the units that are ahead at its end, and those that it makes
    beyond all the demand. An item's lots meet its demand in their order.
    """
    data = evaluation.problem.arrays
    wanted = data.demand.cumsum(axis=1) + (data.safety_stock - data.opening_balance)[:, None]
    ahead, beyond = np.zeros((2, len(data.lines), *data.demand.shape))
    made = np.zeros(data.item_count)
    for lot in evaluation.lots:
        m, j, t = (
            data.line_index[lot.line],
            data.item_index[lot.item],
            data.period_index[lot.period],
        )
        before, made[j] = made[j], made[j] + lot.quantity
        of_use = min(made[j], wanted[j, -1])
        ahead[m, j, t:] += (of_use - np.maximum(before, wanted[j, t:])).clip(min=0.0)
        beyond[m, j, t] += made[j] - max(before, of_use)
    return ahead, beyond


def _builds(
    evaluation: Evaluation, limit: _Limit, ahead: Floats, beyond: Floats
) -> Iterator[StockBuild]:
    units = ahead.sum(axis=0)
    early = limit.per_unit @ units
    spare = (limit.capacity - limit.used + limit.per_unit @ beyond.sum(axis=0)).clip(min=0.0)
    forced = np.zeros(len(early))  # what must be ahead at each period's end
    for t in reversed(range(1, len(early))):
        drawn = early[t - 1] - early[t]
        forced[t - 1] = np.clip(forced[t] + drawn - spare[t], 0.0, early[t - 1])
    is_forced = (forced > 1e-6).tolist()
    for is_ahead, group in groupby(range(len(forced)), key=is_forced.__getitem__):
        periods = list(group)
        top = max(periods, key=lambda t: forced[t])
        if not is_ahead or forced[top] < _LEAST_SHARE * limit.capacity.mean():
            continue
        last_built = min(t for t in periods if forced[t] > forced[top] - 1e-6)
        first_short = max(t for t in periods if forced[t] > forced[top] - 1e-6) + 1
        peak = range(first_short, periods[-1] + 2)
        if (cause := _cause(evaluation, limit, peak)) is None:
            continue
        j = int(units[:, top].argmax())
        is_main = len(units) > 1 and units[j, top] > _MAIN_SHARE * units[:, top].sum()
        yield StockBuild(
            line=limit.line,
            is_of_tanks=limit.is_of_tanks,
            built=range(periods[0], last_built + 1),
            peak=peak,
            quantity=float(units[:, top].sum() * forced[top] / early[top]),
            main_item=evaluation.problem.items[j].name if is_main else None,
            needs=cause[0],
            has=float(limit.capacity[peak].sum()),
            usual=cause[1],
        )


def _cause(evaluation: Evaluation, limit: _Limit, peak: range) -> tuple[float, float | None] | None:
    """Return what the peak needs and, if only its capacity is unusual, the usual capacity.

    It is no peak if its demand would fit, or if it is much like the other periods.
    """
    problem = evaluation.problem
    made = np.sum([use.made for use in evaluation.lines[limit.lines]], axis=0)
    total = evaluation.made.sum(axis=1)
    share = np.divide(made.sum(axis=1), total, out=np.zeros(len(total)), where=total > 0)
    demand = (share * limit.per_unit) @ whole_demand(problem)
    overhead = limit.used - limit.per_unit @ made  # changeovers, or the room left in tanks
    needs, has = float((demand + overhead)[peak].sum()), float(limit.capacity[peak].sum())
    if needs <= has:
        return None
    others: Ints = np.setdiff1d(np.arange(len(demand)), peak)
    if demand[peak].mean() > _PEAK * demand[others].mean():
        return needs, None
    whole = others[1:] if problem.has_begun else others
    usual = float(np.median(limit.capacity[whole])) * len(peak) if len(whole) else 0.0
    return (needs, usual) if has < _DIP * usual else None


def build_in_words(evaluation: Evaluation, build: StockBuild) -> str:
    problem = evaluation.problem
    built, peak = (_periods_in_words(problem, own) for own in (build.built, build.peak))
    amount = wording.quantity(float(f"{build.quantity:.2g}"), problem.unit)
    if build.main_item:
        amount += f", mostly {build.main_item},"
    in_words: Callable[[float], str] = _tanks if build.is_of_tanks else wording.hours
    needs, has = in_words(build.needs), in_words(build.has)
    if build.is_of_tanks:
        dip, why = "the lower limit on tanks", f"{needs}, and the limit is {has}"
    else:
        line = build.line if problem.has_several_lines else "the line"
        dip, why = "the shorter working time", f"{needs} with changeovers, and {line} has {has}"
    if build.usual is not None:
        why += f" instead of {in_words(build.usual)}"
    return (
        f"In {built}, the plan builds about {amount} ahead of "
        f"{'the peak' if build.usual is None else dip} in {peak}. Demand then needs {why}."
    )


def _periods_in_words(problem: Problem, periods: range) -> str:
    names = dict.fromkeys(problem.periods[t].name for t in (periods[0], periods[-1]))
    return (" and " if len(periods) == 2 else " to ").join(names)


def _tanks(amount: float) -> str:
    return wording.count(math.ceil(amount - 1e-6), "tank")
