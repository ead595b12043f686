"""The changes that a planner meets most, each as one short form."""

from collections.abc import Iterator, Mapping
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from planner.core import wording
from planner.core.calendar import MINUTES_A_DAY, moment_at, of_line
from planner.core.problem import Problem
from planner.scenarios import line_time, supply, variants
from planner.scenarios.change_forms import (
    Choice,
    Factor,
    Number,
    all_or_one,
    any_period,
    one_of,
    percent,
)
from planner.workbook.schema import WEEKDAYS

_TIMES = {line_time.time_of_day(minute): minute for minute in range(0, MINUTES_A_DAY, 30)}
_FREE = "It is not charged: what it saves is the most that it is worth."


def events_for(problem: Problem) -> list[Factor]:
    return [
        _line_down(problem).by_line(problem, all_first=False),
        _rush_order(problem),
        _extra_shift(problem).by_line(problem, all_first=False),
        _demand_change(problem),
        *(_syrup_room(problem) if problem.tanks else ()),
        *([_late_delivery(problem)] if problem.deliveries else ()),
    ]


def hourly_cost(problem: Problem) -> dict[str, Number]:
    """Return the question for the cost of extra shifts. Only a plant with shifts can have any."""
    usual = line_time.usual_hourly_cost(problem)
    return {"hourly_cost": Number("Cost an extra hour", usual, step=10)} if problem.shifts else {}


def _now(problem: Problem) -> datetime | None:
    """Return the first whole minute on the wall clock of a problem whose first period has begun."""
    if problem.plan_from is None or not problem.has_begun:
        return None
    return (problem.plan_from.replace(tzinfo=None) + timedelta(seconds=59)).replace(
        second=0, microsecond=0
    )


def _times_with(minute: int) -> dict[str, int]:
    return {line_time.time_of_day(at): at for at in sorted({*_TIMES.values(), minute})}


def _line_down(problem: Problem) -> Factor:
    now, last = _now(problem), problem.periods[-1].end
    first = now or problem.periods[0].start
    if not problem.shifts or first is None or last is None:
        return Factor(
            "Line down",
            "Down for {hours:g} h in {period}",
            line_time.lose_hours,
            {"period": one_of("In", problem.periods), "hours": Number("Line hours lost", 8.0)},
        )

    def stop(base: Problem, day: datetime, at: int, hours: float, **line: str) -> Problem:
        start = day + timedelta(minutes=at)
        # In an hour that repeats, only the problem's own start says which of the two it is.
        start = base.plan_from if start == now and base.plan_from else start
        return line_time.add_downtime(base, start, hours, **line)

    def is_ahead(given: Mapping[str, Any], at: int) -> bool:
        return now is None or given["day"] + timedelta(minutes=at) >= now

    midnight = datetime(first.year, first.month, first.day)
    days = [midnight + timedelta(days=n) for n in range((last - midnight).days + 1)]
    calendars = zip(problem.periods, problem.arrays.lines[0].calendars, strict=True)
    opens = next((moment_at(problem, p, own.open[0][0]) for p, own in calendars if own.open), first)
    options = {wording.day_and_year(day): day for day in days if day < last}
    opens = now or opens
    minute = 60 * opens.hour + opens.minute
    times = _times_with(minute) if now else _TIMES
    return Factor(
        "Line down",
        "Down for {hours:g} h from {day} {at}",
        stop,
        {
            "day": Choice("From", options, (opens - midnight).days),
            "at": Choice("At", times, sum(at <= minute for at in times.values()) - 1, is_ahead),
            "hours": Number("Hours", 24.0, minimum=0.25, maximum=24 * len(days), step=4),
        },
        "The hours are on the clock, nights and weekends included.",
    )


def _rush_order(problem: Problem) -> Factor:
    usual = max(round(float(f"{problem.arrays.demand.mean():.1g}")), 1)
    questions: dict[str, Number | Choice] = {
        "item": one_of("Item", problem.items),
        "quantity": Number("Quantity", float(usual), step=max(usual // 10, 1)),
    }
    if daily := problem.arrays.daily:
        days = {wording.day_and_year(d): datetime.combine(d, time()) for d in daily.days.dates}
        return Factor(
            "Rush order",
            "Rush order of {quantity:,.10g} {item} by {due}",
            variants.add_order,
            questions | {"due": Choice("Due on", days, max(daily.days.working_days(0)[-1], 0))},
            "It becomes a row in Orders. Like any order, it uses up the item's forecast first.",
        )
    return Factor(
        "Rush order",
        "Rush order of {quantity:,.10g} {item} in {period}",
        variants.add_demand,
        questions | {"period": one_of("Due in", problem.periods)},
        "It comes on top of the item's demand.",
    )


def _extra_shift(problem: Problem) -> Factor:
    period = any_period(problem, default=1)
    shifts = of_line(problem.shifts, problem.arrays.lines[0].name) or problem.shifts
    if not shifts:
        hours = Number("Hours", 8.0, sweep=(0, 4, 8, 12, 16))
        title, questions = "Extra shift of {hours:g} h in {period}", {"period": period}
        return Factor(
            "Extra shift", title, line_time.add_hours, {**questions, "hours": hours}, _FREE
        )
    days = {name: [day] for day, name in enumerate(WEEKDAYS)}
    days |= {"Monday to Friday": [0, 1, 2, 3, 4], "Saturday and Sunday": [5, 6]}
    first_free_day = min(set(range(7)) - {shift.weekday for shift in shifts}, default=5)
    now, first = _now(problem), problem.periods[0]

    def is_ahead(given: Mapping[str, Any], weekdays: list[int], minute: int) -> bool:
        """Return whether such a shift can still start in the period that is chosen."""
        if now is None or first.end is None or given["period"] != first.name:
            return True
        today = datetime.combine(now, time()) + timedelta(minutes=minute)
        starts = (today + timedelta(days=n) for n in range(8))
        return any(now <= at < first.end and at.weekday() in weekdays for at in starts)

    return Factor(
        "Extra shift",
        "Extra shift {days} {start}, {hours:g} h, in {period}",
        line_time.add_shift,
        {
            "period": period,
            "days": Choice(
                "Day",
                days,
                first_free_day,
                lambda given, own: any(is_ahead(given, own, at) for at in _TIMES.values()),
            ),
            "start": Choice(
                "From",
                _TIMES,
                int(shifts[0].start_minute % MINUTES_A_DAY // 30),
                lambda given, minute: is_ahead(given, given["days"], minute),
            ),
            "hours": Number("Hours", 8.0, minimum=0.25, maximum=24),
            **hourly_cost(problem),
        },
        "It goes into Extra shifts with its date, and is charged as overtime. At a cost of 0, what "
        "it saves is the most that it is worth.",
    )


def _demand_change(problem: Problem) -> Factor:
    scopes: dict[str, dict[str, str]] = {"all items": {}}
    scopes |= {f"syrup {s.name}": {"syrup": s.name} for s in problem.syrups}
    scopes |= {f"item {i.name}": {"item": i.name} for i in problem.items}
    return Factor(
        "Demand change",
        "Demand {percent:+g}% for {scope} in {period}",
        lambda base, scope, **answers: variants.scale_demand(base, **answers, **scope),
        {
            "percent": percent(20.0, -20, -10, 0, 10, 20),
            "scope": Choice("For", scopes),
            "period": any_period(problem),
        },
        "The forecast and the orders both change. Overdue orders stay." if problem.orders else "",
    )


def _syrup_room(problem: Problem) -> Iterator[Factor]:
    size = float(np.max(problem.arrays.tank_sizes))
    yield Factor(
        "A tank more",
        "One more tank of {litres:,.10g} L",
        lambda base, litres, line=None: supply.add_room_tank(base, litres, (line,) * bool(line)),
        {"litres": Number("Litres", size, step=500)},
        _FREE,
    ).by_line(problem)
    yield Factor(
        "Tank out of service",
        "{tank} out of service",
        supply.without_tank,
        {"tank": one_of("Tank", problem.tanks, len(problem.tanks) - 1)},
        "For the whole plan.",
    )
    yield Factor(
        "Larger tank",
        "{litres:,.10g} L more in {tank}",
        supply.enlarge_tank,
        {
            "tank": Choice("Tank", all_or_one("", "every tank", problem.tanks).options, 1),
            "litres": Number("Litres more", size / 2, step=500, sweep=(0, size / 2, size)),
        },
        _FREE,
    )
    yield Factor(
        "Faster mixing",
        "Mixing {saved:g}% shorter for {syrup}",
        lambda base, saved, syrup: supply.scale_mixing(base, -saved, syrup=syrup),
        {
            "saved": Number("Time saved (%)", 25.0, maximum=100, step=5, sweep=(0, 25, 50, 75)),
            "syrup": all_or_one("For", "all syrups", problem.syrups),
        },
        _FREE,
    )


def _late_delivery(problem: Problem) -> Factor:
    order = problem.arrays.period_index
    deliveries = sorted(problem.deliveries, key=lambda delivery: order[delivery.period])
    options = {f"{d.material} due in {d.period}": (d.material, d.period) for d in deliveries}
    return Factor(
        "Late delivery",
        "{delivery}, late by {periods}",
        supply.delay_delivery,
        {
            "delivery": Choice("Delivery", options),
            "periods": Number("Periods late", 1, sweep=(0, 1, 2)),
        },
        "Beyond the material's lead time, what is missing goes on the purchase list instead.",
    )
