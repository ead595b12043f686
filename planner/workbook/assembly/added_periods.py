"""Gives the periods that an upload has added the plant's standard limits."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from planner.core.plant_time import zone_named
from planner.core.problem import LinePeriod, Period
from planner.core.validation.working_time import LONGEST_PERIOD_DAYS
from planner.workbook import schema
from planner.workbook.assembly.building import fields_of, whole_rows
from planner.workbook.assembly.line_names import line_names
from planner.workbook.assembly.linked_tables import Draft
from planner.workbook.assembly.standard_limits import PlantHours, StandardLimits
from planner.workbook.cells.names import label
from planner.workbook.formats.grid import Cell
from planner.workbook.layout.found_table import Records, Row, value_of


def give_standard_limits(draft: Draft) -> None:
    """Give the periods that were added the plant's standard limits.

    A period that an uploaded Line periods names has only the rows that it has there.
    """
    periods, line_periods = draft.records[schema.PERIODS], draft.records[schema.LINE_PERIODS]
    added = replace(periods, rows=draft.added_periods)
    if not added.rows or not (hours := _hours_of(draft)).periods:
        return
    standard, given = StandardLimits(hours), set(line_periods.names("Period"))
    for row in added.rows:
        period, own = standard.of(_with_sound_dates(Period(**fields_of(added, row))))
        row |= _row_of(periods, period)
        if period.name not in given:
            line_periods.rows += [_row_of(line_periods, record) for record in own]


def _hours_of(draft: Draft) -> PlantHours:
    """Return the hours as they were before the upload added or dropped any period."""

    added = {value_of(row, "Period") for row in draft.added_periods}

    def records(sheet: str) -> Iterator[Any]:
        table = draft.records[sheet]
        rows = [*draft.dropped.get(sheet, ()), *table.rows]
        rows = [row for row in rows if value_of(row, "Period") not in added]
        for row in whole_rows(replace(table, rows=rows)):
            yield schema.RECORD_TYPES[sheet](**fields_of(table, row))

    lines = line_names(draft.records[schema.LINES].names("Line"))
    zone = label(value_of(draft.records[schema.SETTINGS].rows[0], "Time zone"))
    return PlantHours(
        periods=list(map(_with_sound_dates, records(schema.PERIODS))),
        line_periods=[
            replace(record, line=line)
            for record in records(schema.LINE_PERIODS)
            if (line := lines.find(record.line))
        ],
        line_names=lines.names,
        shifts=list(records(schema.SHIFTS)),
        downtime=list(records(schema.DOWNTIME)),
        time_zone=zone if zone_named(zone) else None,
    )


def _with_sound_dates(period: Period) -> Period:
    """A mistyped year is told of later, and must not cost a walk through all its days."""
    if period.start and period.end and (period.end - period.start).days > LONGEST_PERIOD_DAYS:
        return replace(period, start=None, end=None)
    return period


def _row_of(table: Records, record: Period | LinePeriod) -> Row:
    """Return the record's cells, with a blank for each default."""
    values = {name: getattr(record, column.field) for name, column in table.columns.items()}
    defaults = {n: getattr(type(record), c.field, None) for n, c in table.columns.items()}
    return {name: Cell(value) for name, value in values.items() if value != defaults[name]}
