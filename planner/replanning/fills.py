"""What the lines have filled up to a moment: as reported, and otherwise as planned."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from planner.core.actuals import Actuals
from planner.core.arrays import Floats, tolerance
from planner.core.calendar import (
    AN_INSTANT,
    MINUTES_A_DAY,
    Stretch,
    joined,
    minutes_gone,
    plan_minute,
    plan_moment,
    without,
)
from planner.core.evaluation import Evaluation
from planner.core.problem import Actual, Problem
from planner.editing.pins import named_line

ByLot = defaultdict[str | None, float]  # quantities by the lots' ids

_LONGEST_DELAY_MINUTES = 7 * MINUTES_A_DAY  # after which a row with no order is not that lot's


class Fill(NamedTuple):
    """An ``Actual`` whose times are minutes since the first period began."""

    start: float
    end: float
    line: str | None
    item: str
    quantity: float
    lot: str | None  # its id


def planned_fills(evaluation: Evaluation) -> list[Fill]:
    """Return all of the plan's filling, by line and then in running order."""
    problem = evaluation.problem
    index, fills = problem.arrays, list[Fill]()
    lots = {
        (index.period_index[lot.period], index.line_index[lot.line], lot.position): lot
        for lot in evaluation.lots
    }
    for one in evaluation.fillings:
        lot = lots[one.period, one.line, one.position]
        line = named_line(problem, lot.line)
        fill = Fill(one.start, one.end, line, lot.item, one.quantity, evaluation.ids[lot])
        if fills and fills[-1].lot == fill.lot and fill.start - fills[-1].end < AN_INSTANT:
            last = fills.pop()
            fill = last._replace(end=fill.end, quantity=last.quantity + fill.quantity)
        fills.append(fill)
    return fills


def fills_of(problem: Problem, rows: Iterable[Actual]) -> list[Fill]:
    return [
        Fill(
            plan_minute(problem, row.start),
            plan_minute(problem, row.end),
            _line(problem, row.line),
            row.item,
            row.quantity,
            row.order,
        )
        for row in rows
    ]


def rows_of(problem: Problem, fills: Iterable[Fill]) -> tuple[Actual, ...]:
    """Return the fills as rows of actuals.

    Times are rounded down to the second, so that nothing comes off hold later than planned.
    """
    return tuple(
        Actual(
            line=fill.line,
            item=fill.item,
            quantity=round(fill.quantity, 9),
            start=plan_moment(problem, math.floor(60 * fill.start + 1e-3) / 60),
            end=plan_moment(problem, math.floor(60 * fill.end + 1e-3) / 60),
            order=fill.lot,
        )
        for fill in fills
    )


def between(fills: Iterable[Fill], start: float, end: float) -> list[Fill]:
    """Return the parts that lie between these minutes. A fill goes at an even pace."""
    parts = []
    for fill in fills:
        first, last = max(fill.start, start), min(fill.end, end)
        if fill.end - fill.start < AN_INSTANT:
            if start - AN_INSTANT <= fill.start < end - AN_INSTANT:
                parts.append(fill)
        elif last - first >= AN_INSTANT:
            share = (last - first) / (fill.end - fill.start)
            parts.append(fill._replace(start=first, end=last, quantity=share * fill.quantity))
    return parts


def by_lot(fills: Iterable[Fill], less: Iterable[Fill] = ()) -> ByLot:
    """Return the quantity of the fills, less that of the others."""
    filled: ByLot = defaultdict(float)
    for fill in fills:
        filled[fill.lot] += fill.quantity
    for fill in less:
        filled[fill.lot] -= fill.quantity
    return filled


def by_item(problem: Problem, fills: Iterable[Fill]) -> Floats:
    """Return the quantity filled of each of the problem's items."""
    index, filled = problem.arrays.item_index, np.zeros(len(problem.items))
    for fill in (fill for fill in fills if fill.item in index):
        filled[index[fill.item]] += fill.quantity
    return filled


def known_since(problem: Problem) -> float:
    """Return the minute from which the problem knows all that was filled."""
    begins = minutes_gone(problem)
    return (
        min(plan_minute(problem, problem.filled_since), begins) if problem.filled_since else begins
    )


def filled_until(evaluation: Evaluation, actuals: Actuals, now: float) -> list[Fill]:
    """Return all that was filled from ``known_since`` until that minute, in the order of time."""
    problem, since = evaluation.problem, known_since(evaluation.problem)
    ahead = [*fills_of(problem, problem.filled_so_far), *planned_fills(evaluation)]
    spans: dict[str | None, list[Stretch]] = {}
    for line, start, end in actuals.spans:
        own = spans.setdefault(_line(problem, line), [])
        own.append((plan_minute(problem, start), plan_minute(problem, end)))
    unreported = [
        part
        for line in dict.fromkeys(fill.line for fill in ahead)
        for gap in without([(since, now)], joined(spans.get(line, ())))
        for part in between((fill for fill in ahead if fill.line == line), *gap)
    ]
    lines, begins = {None, *problem.arrays.line_index}, minutes_gone(problem)
    rows = fills_of(problem, actuals.rows)
    # What a deleted line filled is in the opening stock, though Filled so far cannot list it.
    rows = [
        *between((row for row in rows if row.line in lines), since, now),
        *between((row for row in rows if row.line not in lines), begins, now),
    ]
    rows.sort(key=_time)
    rows = list(_with_lots(problem, [row for row in rows if row.quantity], ahead, unreported))
    return sorted([*rows, *_at_most(unreported, by_lot(ahead, less=rows))], key=_time)


def _time(fill: Fill) -> Stretch:
    return fill.start, fill.end


def _line(problem: Problem, name: str | None) -> str | None:
    return named_line(problem, name) if name in problem.arrays.line_index else name


def _with_lots(
    problem: Problem, rows: list[Fill], planned: list[Fill], unreported: list[Fill]
) -> Iterator[Fill]:
    """Give each row with no order the lot of its item that its line was most likely running.

    That is the lot of the row before, until it is complete, and else the nearest in time that is
    not. A lot of a later period is not taken: the row is then production that no lot planned.
    """
    left, starts = by_lot(planned, less=(*unreported, *rows)), problem.arrays.period_starts
    latest: dict[str | None, str | None] = {}
    for row in rows:
        if row.lot is None:
            period_end = min((start for start in starts if start >= row.end), default=math.inf)
            own = (
                (
                    left[fill.lot] <= tolerance(row.quantity),
                    fill.lot != latest.get(row.line),
                    max(fill.start - row.end, row.start - fill.end),
                    fill.lot,
                )
                for fill in planned
                if fill.lot and (fill.line, fill.item) == (row.line, row.item)
                if fill.start < period_end and fill.end > row.start - _LONGEST_DELAY_MINUTES
            )
            if nearest := min(own, default=None):
                row = row._replace(lot=nearest[-1])
                left[row.lot] -= row.quantity
        latest[row.line] = row.lot
        yield row


def _at_most(fills: list[Fill], left: ByLot) -> Iterator[Fill]:
    """Yield the fills, each cut to what is ``left`` of its lot.

    What ran as planned stops when its lot is complete, which is early if the line is ahead.
    """
    for fill in fills:
        if fill.lot is not None and fill.quantity > left[fill.lot] + tolerance(fill.quantity):
            share = max(left[fill.lot], 0.0) / fill.quantity
            end = fill.start + share * (fill.end - fill.start)
            fill = fill._replace(end=end, quantity=share * fill.quantity)
        left[fill.lot] -= fill.quantity
        if fill.quantity > 1e-9:
            yield fill
