"""A problem as the template's tables, in plain lists: what editors show and files are made of."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from planner.core.problem import Matrix, Problem
from planner.workbook import schema
from planner.workbook.schema import SHEETS, Column


@dataclass
class Plain:
    """Values are text, floats, dates or ``None``; an infinite changeover is a forbidden one."""

    columns: list[str]
    rows: list[list[Any]]


class EndOfDay(date):
    """A date written with 24:00, which can only mean that the whole day is included."""


def plain_tables(problem: Problem) -> dict[str, Plain]:
    items = [item.name for item in problem.items]
    periods = [period.name for period in problem.periods]
    tables = {
        schema.ITEMS: _items(problem),
        schema.SYRUPS: _records(schema.SYRUPS, problem.syrups),
        schema.PERIODS: _records(schema.PERIODS, problem.periods),
        schema.DEMAND: cross_table(schema.DEMAND, items, periods, problem.demand),
        schema.TIMES: cross_table(schema.TIMES, items, items, problem.changeover_minutes),
        schema.COSTS: cross_table(schema.COSTS, items, items, problem.changeover_costs),
        schema.RULES: _records(schema.RULES, problem.changeover_rules),
        schema.SETTINGS: settings_table(vars(problem)),
        schema.PINS: _records(schema.PINS, problem.pins),
        schema.SHIFTS: _records(schema.SHIFTS, problem.shifts),
        schema.DOWNTIME: _records(schema.DOWNTIME, problem.downtime),
    }
    return {name: tables[name] for name in SHEETS}


def blank_plain_tables() -> dict[str, Plain]:
    tables = {name: _records(name, ()) for name in SHEETS}
    return tables | {schema.SETTINGS: settings_table({})}


def settings_table(by_field: dict[str, Any]) -> Plain:
    rows = [[row.name, shown(row, by_field.get(row.field))] for row in schema.SETTING_ROWS]
    return Plain(["Setting", "Value"], rows)


def record_table(sheet: str, records: Iterable[dict[str, Any]]) -> Plain:
    """From records by field name, with values as ``planner.core.problem`` holds them."""
    columns = SHEETS[sheet].columns
    rows = [[shown(column, record.get(column.field)) for column in columns] for record in records]
    if sheet == schema.PERIODS and len(rows) == 1 and spans_whole_weeks(*rows[0][-2:]):
        rows[0][-1] = EndOfDay.fromordinal(rows[0][-1].toordinal())
    return Plain([column.name for column in columns], rows)


def spans_whole_weeks(start: Any, end: Any) -> bool:
    """Monday to Monday, say, where a planner seldom means the second Monday to be included."""
    if type(start) is not date or type(end) is not date:
        return False
    return end > start and (end - start).days % 7 == 0


def shown(column: Column, value: Any) -> Any:
    """A value of the problem as a planner would type it."""
    if value is None or isinstance(value, str):
        return value or None
    if column.kind == "yes_no":
        return "yes" if value else "no"
    if column.kind == "weekday":
        return schema.WEEKDAYS[value]
    if column.kind == "clock":
        minutes, seconds = divmod(round(value * 60), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(value, datetime) and value.time() == time():
        return value.date() - timedelta(days=column.field == "end")
    return value if isinstance(value, date) else float(value)


def as_text(value: Any) -> str:
    """Text that reads back as the same value."""
    if isinstance(value, float):
        return schema.FORBIDDEN if value == math.inf else repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, EndOfDay):
        return f"{value.isoformat()} 24:00"
    return "" if value is None else str(value)


def with_attributes(table: Plain, attributes: Sequence[dict[str, Any]]) -> Plain:
    names = list(dict.fromkeys(name for values in attributes for name in values))
    rows = [
        [*row, *(values.get(name) or None for name in names)]
        for row, values in zip(table.rows, attributes, strict=True)
    ]
    return Plain([*table.columns, *names], rows)


def _items(problem: Problem) -> Plain:
    attributes = [dict(item.attributes) for item in problem.items]
    return with_attributes(_records(schema.ITEMS, problem.items), attributes)


def _records(sheet: str, records: Iterable[Any]) -> Plain:
    return record_table(sheet, map(vars, records))


def cross_table(sheet: str, rows: list[str], columns: list[str], values: Matrix | None) -> Plain:
    values = values or tuple((None,) * len(columns) for _ in rows)
    body = [
        [name, *(None if value is None else float(value) for value in row)]
        for name, row in zip(rows, values, strict=True)
    ]
    return Plain([SHEETS[sheet].columns[0].name, *columns], body)


def tables_in_use(problem: Problem, sheets: Iterable[str] | None = None) -> dict[str, Plain]:
    """The given sheets, or all that hold something."""
    tables = plain_tables(problem)
    if sheets is not None:
        return {name: tables[name] for name in sheets}
    return {
        name: table
        for name, table in tables.items()
        if any(value is not None for row in table.rows for value in row[1:])
    }
