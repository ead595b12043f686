"""A plan as the rows that the script draws. Places are percentages of the time axis."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from planner.core import wording
from planner.core.calendar import begun_at
from planner.core.checker import Report
from planner.core.evaluation import Evaluation
from planner.core.problem import Period, Problem
from planner.core.rules.pins import lots_of_pins
from planner.core.rules.start_times import holds_back, start_time_of
from planner.core.timeline import TimedLot
from planner.core.violations import Rule
from planner.editing.obstacles import closed_periods
from planner.editing.pins import binding_edits, pins_in_words
from planner.reports.charts.blocks import (
    Block,
    Lane,
    hour_of_now,
    line_lanes,
    period_hour,
    tank_lanes,
)
from planner.reports.charts.time_scale import TimeScale, day_names, scale_of
from planner.reports.order_service import order_service
from planner.reports.past import is_over
from planner.reports.times import has_calendar, midnight_before

Json = dict[str, Any]

_OBSTACLES = {
    Rule.TANK_COUNT: "Not enough tanks",
    Rule.WAREHOUSE: "The warehouse is full",
    Rule.MATERIAL: "A material is missing",
}
_MOST_HOUR_TICKS = 12


def timeline(report: Report, only: str | None = None) -> Json:
    """Return the rows and the axis of all periods, or ``only`` of the one with that name."""
    evaluation = report.evaluation
    problem, on_clock = evaluation.problem, has_calendar(evaluation.problem)
    periods = {t: period for t, period in enumerate(problem.periods) if only in (None, period.name)}
    lanes = {
        t: line_lanes(evaluation, period, on_clock) + tank_lanes(evaluation, period)
        for t, period in periods.items()
    }
    scale = scale_of([b for own in lanes.values() for lane in own for b in lane.blocks], on_clock)
    lots = _lots_by_row(report)
    broken = {(v.period, v.line) for v in report.violations}

    def row(t: int, m: int, lane: Lane) -> Json:
        own = {"label": lane.label, "blocks": _blocks(lane.blocks, scale)}
        if lane.kind == "tank":
            return own
        use, here = evaluation.lines[m], (problem.periods[t].name, lane.name)
        load, capacity = float(use.load_minutes[t]), float(use.line.capacity[t])
        standing = float(use.start_time_minutes[t])
        return own | {
            "line": m,
            "lots": lots[here],
            "load": wording.percent(load / capacity, 0) if capacity else "closed",
            "isOver": is_over(problem, use, t),
            "used": wording.percent((load - standing) / capacity, 0) if capacity else "",
            "standing": wording.percent(standing / capacity, 0) if capacity and standing else "",
            "isBroken": here in broken or (here[0], None) in broken,
            "freeMinutes": float(use.line.most_minutes[t]) - load,
            "standingMinutes": standing,
            "overtimeMinutes": float(use.line.overtime_minutes[t]),
            "mostLots": float(min(use.line.max_lots[t], len(lots[here]) + 2)),
            "setupItem": use.setup_items[t],
        }

    shares = _share(scale, scale.places)
    ticks = scale.clock_marks(day_names([*periods.values()])) if on_clock else _hour_marks(scale)
    return {
        "periods": [
            {
                "name": period.name,
                "day": wording.day(midnight_before(period)) if on_clock else "",
                **_dates(problem, period),
                "planFrom": _place(scale.hours, shares, lanes[t][0].plan_from),
                "rows": [row(t, m, lane) for m, lane in enumerate(lanes[t])],
            }
            for t, period in periods.items()
        ],
        "axis": [list(scale.hours), shares],
        "ticks": [[_share(scale, place), day, time] for place, day, time in ticks],
    }


def with_now(drawn: Json, problem: Problem, now: datetime) -> Json:
    """Return the timeline with each period's share that has passed, and now in its own period."""
    periods, (hours, shares) = [], drawn["axis"]
    for own in drawn["periods"]:
        period = problem.periods[problem.arrays.period_index[own["name"]]]
        hour = hour_of_now(problem, period, now, partial(period_hour, problem, period))
        label = "" if hour in (None, math.inf) else f"Now {now:%a %H:%M}"
        periods.append(own | {"passed": _place(hours, shares, hour), "now": label})
    return drawn | {"periods": periods}


def _place(hours: Sequence[float], shares: Sequence[float], hour: float | None) -> float | None:
    return None if hour is None else round(float(np.interp(hour, hours, shares)), 3)


def _dates(problem: Problem, period: Period) -> Json:
    """Return when the period's plan starts and ends, and the time at the axis's hour 0."""
    if not problem.is_dated or period.start is None or period.end is None:
        return {}
    origin = midnight_before(period) if has_calendar(problem) else period.start
    starts = begun_at(problem, period.name)
    times = {"origin": origin, "starts": starts or period.start, "ends": period.end}
    return {name: _as_typed(moment) for name, moment in times.items()}


def _as_typed(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%dT%H:%M}" if moment else ""


def _share(scale: TimeScale, places: Any) -> Any:
    first, last = scale.places[0], scale.places[-1]
    return np.round((np.asarray(places) - first) / (last - first) * 100, 3).tolist()


def _hour_marks(scale: TimeScale) -> list[tuple[float, str, str]]:
    first, last = scale.hours[0], scale.hours[-1]
    steps = (size * 10.0**power for power in range(-1, 20) for size in (1, 2, 5))
    step = next(step for step in steps if (last - first) / step <= _MOST_HOUR_TICKS)
    hours = np.arange(np.ceil(first / step), last / step - 0.3) * step
    return [(hour, "", f"{wording.number(hour)} h") for hour in hours.tolist()]


def _blocks(blocks: tuple[Block, ...], scale: TimeScale) -> list[list[Any]]:
    """Kind, left, right, text, and what it belongs to."""
    hours = np.array([(block.start, block.end) for block in blocks])
    ends = _share(scale, np.interp(hours, scale.hours, scale.places))
    return [
        [block.kind, *own, [line for line in block.text if line], _owner(block)]
        for block, own in zip(blocks, ends, strict=True)
    ]


def _owner(block: Block) -> int | str | None:
    """Return the position of its lot, the item that was filled, or the syrup in the tank."""
    return block.item if block.kind == "filled" else block.position or block.syrup


def _lots_by_row(report: Report) -> dict[tuple[str, str | None], list[Json]]:
    evaluation = report.evaluation
    problem, closed = evaluation.problem, closed_periods(evaluation)
    broken = {(v.period, v.line, v.item) for v in report.violations}
    pins = defaultdict(list)
    for pin, lots in lots_of_pins(problem, evaluation):
        for lot in [lot for lot in lots if lot.position == pin.position] or lots:
            pins[lot].append(pin)
    obstacles: dict[int, dict[int, str]] = defaultdict(dict)
    for rule, is_closed in closed.items():
        for index, t in np.argwhere(is_closed).tolist():
            obstacles[index][t] = _OBSTACLES[rule]
    rows = defaultdict(list)
    timed = [pin for pin in problem.pins if pin.not_before]
    binding = set(binding_edits(problem, problem.pins))
    for index, lot in enumerate(evaluation.lots):
        own = [pin for pin in pins[lot] if pin in binding]
        places = (lot.position, lot.position + 1)
        times = {place: start_time_of(problem, timed, lot, place) for place in places}
        rows[lot.period, lot.line].append(
            {
                "item": problem.arrays.item_index[lot.item],
                "quantity": lot.quantity,
                "shown": wording.number(lot.quantity),
                "late": " ".join(_lateness(evaluation, lot)),
                "isTooLate": bool(order_service(evaluation).waiting_for(lot)),
                "isBroken": any((lot.period, x, lot.item) in broken for x in (lot.line, None)),
                "pin": pins_in_words(own, problem.unit),
                "isFrozen": len(own) < len(pins[lot]),
                "notBefore": _as_typed(times[lot.position]),
                # Of its position and the one that a drop before it leaves, those with a start time.
                "timedAt": [place for place in places if times[place]],
                "pinsTime": any(holds_back(pin, lot, lot.position) for pin in own),
                "pinsQuantity": any((x.quantity, x.lot_quantity) != (None, None) for x in own),
                "pinsPosition": any(pin.position is not None for pin in own),
                "obstacles": obstacles[index],
            }
        )
    return rows


def _lateness(evaluation: Evaluation, lot: TimedLot) -> Iterator[str]:
    data, unit = evaluation.problem.arrays, evaluation.problem.unit
    j, t = data.item_index[lot.item], data.period_index[lot.period]
    before = evaluation.backorders[j, t - 1] if t else 0.0
    if lot.quantity and before > 0:
        yield f"Late: {wording.quantity(float(before), unit)} are owed from before."
    if after := float(evaluation.backorders[j, t]):
        yield f"Short: {wording.quantity(after, unit)} are owed at the period's end."
