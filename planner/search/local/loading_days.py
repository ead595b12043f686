"""A problem's demand by the day, as the compiled search reads it."""

from typing import Any, NamedTuple

import numpy as np

from planner.core.arrays import Arrays, Floats, Ints
from planner.core.calendar import AN_INSTANT, Clock
from planner.core.daily_demand import DailyDemand
from planner.search.local import layout

_SPARE_FILLS = 400  # in a slot, for lots that stop for syrup, cleanings or long breaks


class DayTables(NamedTuple):
    """The fields of the state, and those of its items, that are about days."""

    state: dict[str, Any]
    items: dict[str, Any]


def day_tables(data: Arrays, places: int) -> DayTables:
    """``places`` is how many lots a slot can have. Without days, every table is empty."""
    daily, items = data.daily, data.item_count if data.daily else 0
    lines, periods = len(data.lines) if daily else 0, data.period_count
    holds, hold_of = np.unique(daily.hold_minutes if daily else [], return_inverse=True)
    groups = [own.merged(layout.MOST_GROUPS) for own in daily.groups] if daily else []
    savings = [saving for own in groups for saving in -np.diff(own.late_costs)]
    group_due = [row for own in groups for row in own.cheaper_due]
    first_days, cutoffs, due = np.zeros((0, 0), np.int64), np.zeros((0, 0, 0)), np.zeros((0, 0))
    item_fields = {}
    if daily:
        first_days, cutoffs = _cutoffs(data, daily, holds)
        due = _due(data, daily, first_days[hold_of])
        counts = np.array([max(len(own.late_costs) - 1, 0) for own in groups])
        item_fields = {
            "hold": hold_of,
            "late_cost": [own.late_costs.max(initial=0.0) for own in groups],
            "first_group": counts.cumsum() - counts,
            "end_group": counts.cumsum(),
        }
    state = {
        "due": due,
        "first_days": first_days,
        "cutoffs": cutoffs,
        "groups": layout.records(layout.GROUP, len(savings), saving=savings),
        "group_due": np.array(group_due).reshape(len(savings), due.shape[1]),
        "fills": np.zeros((2, lines, periods, places + items + _SPARE_FILLS), layout.FILL),
        "fill_counts": np.zeros((2, lines, periods), np.int64),
        "last_fills": np.full((2, lines, periods, items), -1, np.int64),
        "fill_moves": np.zeros((lines, periods), np.int64),
        "late_weight": np.zeros((items, periods)),
        "marks": np.zeros(items * periods, layout.MARK),
        "mark_moves": np.zeros((items, periods), np.int64),
    }
    return DayTables(state, item_fields)


def _cutoffs(data: Arrays, daily: DailyDemand, holds: Floats) -> tuple[Ints, Floats]:
    """Return each period's first day, and by which working minute a unit is in time for a day."""
    starts = data.period_starts[:-1]
    moments = daily.days.midnights - holds[:, None]
    sources = data.period_at(moments).clip(min=0)
    first_days = np.array([np.searchsorted(own, np.arange(len(starts) + 1)) for own in sources])
    cutoffs = np.zeros((len(holds), len(data.lines), len(daily.days)))
    for m, line in enumerate(data.lines):
        most = line.most_minutes.tolist()
        for (hold, day), t in np.ndenumerate(sources):
            cutoffs[hold, m, day] = _cutoff(line.clocks[t], moments[hold, day] - starts[t], most[t])
    return first_days, cutoffs


def _cutoff(clock: Clock, elapsed: float, most_minutes: float) -> float:
    """Return the working minute of a moment. An overload counts as filled when the line closes."""
    minute = clock.working(elapsed)
    if minute >= most_minutes - AN_INSTANT and clock.elapsed(minute) <= elapsed + AN_INSTANT:
        return np.inf
    return minute - 1e-9  # a lot that takes no time and starts then belongs to the next day


def _due(data: Arrays, daily: DailyDemand, first_days: Ints) -> Floats:
    """Return what is due by each day, beyond what the balance before its period has taken off.

    That balance includes the initial stock, so what of it is still on hold counts as due.
    """
    owed = data.initial_stock - data.opening_balance
    taken = owed[:, None] + data.demand.cumsum(axis=1) - data.demand
    by_day = [np.repeat(own, np.diff(days)) for own, days in zip(taken, first_days, strict=True)]
    on_hold = data.initial_stock[:, None] - daily.free_stock(data.initial_stock)
    return daily.due.cumsum(axis=1) - np.array(by_day) + on_hold
