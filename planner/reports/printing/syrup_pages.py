"""The syrup room's page: what to mix in one period, day by day."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import pandas as pd

from planner.core import wording
from planner.core.calendar import elapsed_at, minutes_gone, moment_at, nearest_minute
from planner.core.evaluation import Evaluation
from planner.core.problem import Period, Problem, Tank
from planner.reports.printing.print_page import (
    Cell,
    ColumnKind,
    Group,
    Heading,
    PrintPage,
    Row,
    period_title,
)
from planner.reports.times import (
    clock_changes_in_words,
    discards_in_words,
    has_calendar,
    open_tanks_in_words,
    span_in_words,
    time_at,
    time_heading,
    time_in_words,
)

# Columns of the tank table, with their widths. The first is the time that orders the page.
_OF_BATCHES = {
    "Start mixing": 8,
    "Tank": 10,
    "Syrup": 16,
    "Litres": 9,
    "Ready": 10,
    "Line": 11,
    "First draw": 10,
    "Empty": 10,
    "Use by": 16,
}
_OF_COUNTED_TANKS = {
    "Needed at": 9,
    "Syrup": 20,
    "Tank": 6,
    "Litres": 10,
    "Line": 12,
    "First used for": 32,
}
_TIMES = ("Start mixing", "Ready", "First draw", "Empty", "Use by", "Needed at")


def syrup_page(evaluation: Evaluation, period: Period, table: pd.DataFrame) -> PrintPage:
    """``table`` is the whole plan's tank table."""
    problem = evaluation.problem
    table = table.rename(columns={time_heading(problem, name): name for name in _TIMES})
    tanks = table[table["Period"] == period.name]
    widths = _OF_BATCHES if problem.tanks else _OF_COUNTED_TANKS
    names = [name for name in widths if name in tanks]
    on_clock = has_calendar(problem)
    by_day: dict[str, list[Row]] = defaultdict(list)
    for record in tanks[names].to_dict("records"):
        first = record[names[0]]
        cells = (_cell(name, record[name], first) for name in names)
        by_day[wording.day(first) if on_clock else ""].append(Row((*cells, "")))
    kinds: dict[str, ColumnKind] = dict.fromkeys(_TIMES, "time")
    kinds |= {"Litres": "number", "Tank": "text" if problem.tanks else "number"}
    headings = (
        Heading("Day" if on_clock else "", 11 * on_clock, "time"),
        *(Heading(n, widths[n], kinds.get(n, "text")) for n in names),
        Heading("Actual litres", 11, "blank"),
    )
    litres = wording.quantity(float(tanks["Litres"].sum()), "L")
    note = f"{wording.count(len(tanks), 'tank')} to mix, {litres}." if by_day else "Nothing to mix."
    if by_day and not on_clock:
        note += " Times are working hours since the period began."
    groups = tuple(Group(day, tuple(rows)) for day, rows in by_day.items())
    notes = (
        note,
        *open_tanks_in_words(evaluation, period.name),
        *_held_syrup(evaluation, period),
        *discards_in_words(evaluation, period.name),
        *_mixed_ahead(evaluation, period),
        *clock_changes_in_words(problem, period),
    )
    return PrintPage(
        "syrup", f"Syrup room: {period_title(problem, period)}", notes, headings, groups
    )


def _held_syrup(evaluation: Evaluation, period: Period) -> Iterator[str]:
    problem = evaluation.problem
    unnamed = {tank.name: tank for tank in problem.tanks if tank.ready}
    for draw in evaluation.held_draws:
        tank = unnamed.pop(draw.tank, None)
        if draw.period != period.name:
            continue
        held = _to_be_ready(problem, tank) if tank else f"{draw.tank} already holds {draw.syrup}."
        line = f" to {draw.line}" if problem.has_several_lines else ""
        yield (
            f"{held} It feeds {wording.quantity(draw.litres, 'L')}"
            f"{line}, {span_in_words(problem, period.name, draw.first_draw, draw.empty)}."
        )


def _to_be_ready(problem: Problem, tank: Tank) -> str:
    """A plan may be printed before the syrup that it begins with has been mixed."""
    assert tank.ready is not None
    syrup = next(syrup for syrup in problem.syrups if syrup.name == tank.holds)
    ready = elapsed_at(problem, problem.periods[0], tank.ready)
    mix, done = (
        wording.moment(moment_at(problem, problem.periods[0], nearest_minute(at)))
        for at in (ready - syrup.mixing_minutes, ready)
    )
    if problem.has_begun and ready - syrup.mixing_minutes < minutes_gone(problem):
        if ready <= minutes_gone(problem):
            return f"{tank.name} already holds {syrup.name}."
        return f"{tank.name} is mixing {syrup.name}, which is ready at {done}."
    return (
        f"The plan counts on {wording.quantity(tank.litres_left, 'L')} of {syrup.name} in "
        f"{tank.name}, ready at {done}. If that batch is not mixed yet, start it at {mix}."
    )


def _mixed_ahead(evaluation: Evaluation, period: Period) -> Iterator[str]:
    """Yield the next period's batches whose mixing falls to this period's last shifts."""
    problem = evaluation.problem
    t = problem.arrays.period_index[period.name]
    following = [later.name for later in problem.periods[t + 1 : t + 2] if has_calendar(problem)]
    ahead = (b for b in evaluation.batches if b.period in following and b.mix < -0.5)
    for batch in sorted(ahead, key=lambda batch: batch.mix):
        when = time_in_words(time_at(problem, batch.period, batch.mix))
        amount = wording.quantity(batch.litres, "L")
        yield f"For {batch.period}, mix {amount} of {batch.syrup} in {batch.tank} at {when}."


def _cell(name: str, value: Any, first: Any) -> Cell:
    """A time names its day only if that is not the row's. "Use by" goes on a label: in full."""
    if pd.isna(value):
        return ""
    if name not in _TIMES:
        return value
    if not isinstance(value, datetime):
        return time_in_words(int(value))
    if name == "Use by":
        return wording.moment(value)
    return f"{value:%H:%M}" if value.date() == first.date() else f"{value:%a %H:%M}"
