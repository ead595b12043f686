"""Each line at the moment of a replan: its setup, its hours since cleaning and its lots so far."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

from planner.core import wording
from planner.core.arrays import CLEAN, tolerance
from planner.core.calendar import AN_INSTANT, LineCalendar, minutes_gone, of_line, plan_minute
from planner.core.problem import Line, Period, Problem
from planner.replanning.cut import Cut
from planner.replanning.fills import between, by_lot, fills_of
from planner.replanning.progress import setup_item
from planner.replanning.tanks import syrup_asked
from planner.replanning.totals import Totals

# Only float noise goes. What is cut from the hours must stay far below ``AN_INSTANT``, or a
# cleaning that is due at a lot's start would come after a sliver of its filling.
_DECIMALS = 10


def setup_items(cut: Cut, totals: Totals) -> dict[str | None, str | None]:
    """Return by line the item that it was last set up for."""
    data = cut.planned.arrays
    given = {data.line_index.get(line): item for line, item in totals.setup_items.items()}
    return {
        line.name: given.get(m, setup_item(cut.progress, m)) for m, line in enumerate(data.lines)
    }


def carried_lines(cut: Cut, totals: Totals, first: Period) -> dict[str, Any]:
    """Return the fields of the data that hold its lines' state when ``first`` is its first period.

    A line that the plan did not know stays as it is.
    """
    data, index, setups = cut.data, cut.planned.arrays.line_index, setup_items(cut, totals)

    def state(name: str | None, initial_item: str | None) -> dict[str, Any]:
        m = index[name]
        item = setups[cut.planned.arrays.lines[m].name]
        if not data.carry_over and not _has_worked(cut, m, first):
            item = None if cut.planned.has_begun or cut.has_begun(first) else initial_item
        j = data.arrays.item_index.get(item or "")
        can_make = j is not None and data.arrays.lines[data.arrays.line_index[name]].can_make[j]
        return {"initial_item": item if can_make else None, **_so_far(cut, m, first)}

    blank = {"initial_item": None, "lots_so_far": 0, "busy_minutes": 0.0}
    if not data.lines:
        return state(None, data.initial_item) if None in index else {}
    lines = tuple(
        _on_the_clock(cut, replace(line, **state(line.name, line.initial_item)), first)
        if line.name in index
        else line
        for line in data.lines
    )
    return {"lines": lines} | (blank if data.carry_over or cut.has_begun(first) else {})


def lines_in_words(problem: Problem) -> Iterator[str]:
    for line in problem.arrays.lines if problem.carry_over else ():
        j = line.initial_item
        state = "clean" if j == CLEAN else f"set up for {problem.items[j].name}"
        yield f"{line.name if problem.has_several_lines else 'The line'} is {state}."
    for record in (line for line in problem.lines if line.hours_since_cleaning):
        name = record.name if problem.has_several_lines else "The line"
        filled = wording.hours(60 * record.hours_since_cleaning)
        yield f"{name} has filled for {filled} since its last cleaning."


def progress_in_words(cut: Cut) -> Iterator[str]:
    """Yield for each line how it stands, what is left of its running lot, and its short lots."""
    problem, progress = cut.planned, cut.progress
    for line, own in zip(problem.arrays.lines, progress.lines, strict=True):
        name = line.name if problem.has_several_lines else "The line"
        misses = list(_misses_in_words(cut, line.name))
        if back := _down_until(cut, line.name):
            how = f"is down until {wording.moment(back)}"
        elif own.is_on_plan:
            how = "is on time" if misses else "keeps to the plan"
        else:
            how = "is off the plan, by its actuals"
        last = own.fills[-1].lot if own.fills else None
        running = (lot for lot in progress.rest.lots if last and lot.id == last)
        if lot := next(running, None):
            left = wording.units(lot.quantity, problem.unit)
            how += f", and has {left} left of its lot {lot.id} of {lot.item}"
        yield " ".join([f"{name} {how}.", *misses])


def _misses_in_words(cut: Cut, line: str | None) -> Iterator[str]:
    """Yield a sentence on each lot that the line has finished short, or with too much."""
    problem, progress = cut.planned, cut.progress
    filled = by_lot(progress.fills, less=fills_of(problem, problem.filled_so_far))
    waiting = {lot.id for lot in progress.rest.lots}
    for lot in progress.evaluation.plan.lots:
        more = filled[lot.id] - lot.quantity
        # The actuals are typed in whole units, and a planned quantity need not be one.
        is_off = abs(more) > max(tolerance(lot.quantity), min(0.5, 0.01 * lot.quantity))
        if lot.line == line and lot.id not in waiting and is_off:
            amount = f"{wording.units(abs(more), problem.unit)} {'over' if more > 0 else 'short'}"
            yield f"It finished its lot {lot.id} of {lot.item} {amount}."


def _down_until(cut: Cut, line: str | None) -> datetime | None:
    """Return when the line's downtime ends, if it is in one at the cut."""
    data, back = cut.data, None
    if cut.at is None:
        return None
    for stop in sorted(of_line(data.downtime, line), key=lambda x: plan_minute(data, x.start)):
        start, now, end = (plan_minute(data, x) for x in (stop.start, back or cut.at, stop.end))
        if start <= now < end:
            back = stop.end
    return back


def _has_worked(cut: Cut, m: int, first: Period) -> bool:
    """Return whether the line has been set up in that period."""
    line = cut.progress.lines[m]
    if not cut.has_begun(first):
        return False
    if line.is_on_plan:
        return line.state.period == cut.planned.arrays.period_index.get(first.name)
    return bool(between(line.fills, cut.first_starts(first), math.inf))


def _so_far(cut: Cut, m: int, first: Period) -> dict[str, Any]:
    """Return the lots that the line has set up in the period, and the minutes it is still busy."""
    problem, line = cut.planned, cut.progress.lines[m]
    t, own = problem.arrays.period_index.get(first.name), line.state.lines[m]
    if t is None or not cut.has_begun(first) or line.state.period < t:
        return {"lots_so_far": 0, "busy_minutes": 0.0}
    name = problem.arrays.lines[m].name
    lots = sum(
        lot.setup != "carried"
        and (
            line.state.period > t
            or lot.position <= own.lots_done
            or lot.setup_start < own.minute - AN_INSTANT
            or (lot.position == own.lots_done + 1 and lot.item == lot.previous_item)
        )
        for lot in cut.progress.evaluation.lots
        if (lot.period, lot.line) == (first.name, name)
    )
    if t == 0 and problem.has_begun:
        lots += (problem.lines[m] if problem.lines else problem).lots_so_far
    busy = _busy_minutes(cut, m, t) if line.is_on_plan else 0.0
    return {"lots_so_far": lots, "busy_minutes": round(busy, _DECIMALS)}


def _busy_minutes(cut: Cut, m: int, t: int) -> float:
    """What the line was busy with when the plan began may not be finished yet either."""
    problem, state = cut.planned, cut.progress.state
    clock = cut.progress.evaluation.lines[m].clocks[t]
    busy = max(state.lines[m].minute - clock.working(state.elapsed), 0.0)
    line = problem.arrays.lines[m]
    if state.elapsed < (begins := line.calendars[t].begins):
        hours = LineCalendar(problem, problem.periods[t], line.name).clock(line.most_minutes[t])
        busy += hours.working(begins) - hours.working(state.elapsed)
    return busy


def _on_the_clock(cut: Cut, line: Line, first: Period) -> Line:
    """Return the line with its turn for a tank, and its hours since cleaning."""
    if cut.at is None or first.start is None:
        return line
    m = cut.planned.arrays.line_index[line.name]
    line = replace(line, syrup_asked=syrup_asked(cut, m, first))
    planned = cut.planned.lines[m] if cut.planned.lines else line
    if cut.has_newer_lines_and_tanks and _hours(line) != _hours(planned):
        return line
    progress = cut.progress.lines[m]
    if progress.is_on_plan:
        state = progress.state
        since_cleaning = state.lines[m].since_cleaning
        last_work = state.lines[m].last_work + cut.planned.arrays.period_starts[state.period]
    else:
        since_cleaning, last_work = _as_reported(cut, m)
    stood = max(max(cut.progress.now, cut.first_starts(first)) - last_work, 0.0)
    if not (line.clean_every_hours and since_cleaning) or stood >= 60 * line.idle_clean_hours:
        return replace(line, hours_since_cleaning=0.0, hours_standing=0.0)
    return replace(
        line,
        hours_since_cleaning=round(since_cleaning / 60, _DECIMALS),
        hours_standing=round(float(stood) / 60, _DECIMALS),
    )


def _hours(line: Line) -> tuple[float, float]:
    return line.hours_since_cleaning, line.hours_standing


def _as_reported(cut: Cut, m: int) -> tuple[float, float]:
    """Return the minutes of filling since a cleaning, and when the line last worked.

    The actuals name no cleanings, so the line is taken to be cleaned whenever one falls due.
    """
    data, opening = cut.planned.arrays, cut.progress.evaluation.opening.lines[m]
    line, item = data.lines[m], opening.setup_item
    since_cleaning, last_work = opening.since_cleaning, opening.last_work
    for fill in between(cut.progress.lines[m].fills, minutes_gone(cut.planned), math.inf):
        if (j := data.item_index.get(fill.item)) is None:
            continue
        setup = line.startup_minutes[j] if item == CLEAN else line.changeover_minutes[item, j]
        if fill.start - last_work >= line.idle_clean or line.counts_as_cleaning(setup):
            since_cleaning = 0.0
        since_cleaning += fill.quantity * float(line.minutes_per_unit[j])
        if since_cleaning > line.clean_every + AN_INSTANT:
            since_cleaning %= line.clean_every
        item, last_work = j, fill.end
    return since_cleaning, last_work
