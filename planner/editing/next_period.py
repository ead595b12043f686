"""A proposal for the period that follows a problem's last, as an upload would add it."""

from dataclasses import dataclass, replace
from typing import Any

from planner.core.problem import LinePeriod, Period, Problem
from planner.workbook.assembly.period_sequence import next_name, spans_after
from planner.workbook.assembly.standard_limits import PlantHours, StandardLimits


@dataclass(frozen=True)
class NewPeriod:
    """``line_periods`` are the limits of the lines that have their own."""

    period: Period
    line_periods: tuple[LinePeriod, ...] = ()


def next_period(problem: Problem) -> NewPeriod:
    """Return it with the plant's standard limits, so that no stop or holiday is repeated."""
    spans = [
        (period.start, period.end) for period in problem.periods if period.start and period.end
    ]
    start, end = next(spans_after(spans)) if problem.periods[-1].start else (None, None)
    name = next_name([period.name for period in problem.periods], start)
    hours = PlantHours(
        periods=problem.periods,
        line_periods=problem.line_periods,
        line_names=[line.name for line in problem.lines],
        shifts=problem.shifts,
        downtime=problem.downtime,
        time_zone=problem.time_zone,
    )
    return NewPeriod(*StandardLimits(hours).of(Period(name=name, start=start, end=end)))


def with_line_limits(new: NewPeriod, line: str, **limits: Any) -> NewPeriod:
    none = LinePeriod(line=line, period=new.period.name)
    records = {record.line: record for record in new.line_periods}
    records[line] = replace(records.get(line, none), **limits)
    return replace(new, line_periods=tuple(r for r in records.values() if r != none))
