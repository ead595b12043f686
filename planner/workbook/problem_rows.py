"""A problem as the template's tables, in plain lists: what editors show and files are made of."""

import math
import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime, time, timedelta
from typing import Any

from planner.core.problem import Matrix, Problem
from planner.workbook import schema
from planner.workbook.schema import RECORD_FIELDS, SHEETS, Column

_NEWER_COLUMNS = (*schema.DAY_COLUMNS, *schema.BEGUN_COLUMNS & {*SHEETS[schema.ITEMS].columns})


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
        name: _records(name, getattr(problem, field)) for name, field in RECORD_FIELDS.items()
    }
    attributes = [dict(item.attributes) for item in problem.items]
    own = [(m.name, m.changeover_minutes, m.changeover_costs) for m in problem.lines]
    tables |= {
        schema.ITEMS: with_attributes(tables[schema.ITEMS], attributes),
        schema.DEMAND: cross_table(schema.DEMAND, items, periods, problem.demand),
        schema.TIMES: cross_table(schema.TIMES, items, items, problem.changeover_minutes),
        schema.COSTS: cross_table(schema.COSTS, items, items, problem.changeover_costs),
        schema.SETTINGS: settings_table(_given(schema.SETTING_ROWS, problem)),
        schema.LINE_CHANGEOVERS: changeover_list(items, own),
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
    names = [column.name for column in columns]
    if sheet == schema.PERIODS and len(rows) == 1:
        start, end = names.index("Start"), names.index("End")
        if spans_whole_weeks(rows[0][start], rows[0][end]):
            rows[0][end] = EndOfDay.fromordinal(rows[0][end].toordinal())
    return Plain(names, rows)


def spans_whole_weeks(start: Any, end: Any) -> bool:
    """Monday to Monday, say, where a planner seldom means the second Monday to be included."""
    if type(start) is not date or type(end) is not date:
        return False
    return end > start and (end - start).days % 7 == 0


def shown(column: Column, value: Any) -> Any:
    """A value of the problem as a planner would type it."""
    if value is None or isinstance(value, str):
        return value or None
    if isinstance(value, tuple):
        return ", ".join(value) or None
    if column.kind == "yes_no":
        return "yes" if value else "no"
    if column.kind == "weekday":
        return schema.WEEKDAYS[value]
    if column.kind == "clock":
        minutes, seconds = divmod(round(value * 60), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(value, datetime) and value.time() == time() and value.tzinfo is None:
        return value.date() - timedelta(days=column.field == "end")
    return value if isinstance(value, date) else float(value)


def as_text(value: Any) -> str:
    """Text that reads back as the same value."""
    if isinstance(value, float):
        return schema.FORBIDDEN if value == math.inf else repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime):
        # Without its seconds, a time with an offset reads as a span: 07:00-05:00.
        is_long = value.second or value.microsecond or value.tzinfo
        return value.isoformat(" ", "auto" if is_long else "minutes")
    if isinstance(value, EndOfDay):
        return f"{value.isoformat()} 24:00"
    return "" if value is None else str(value)


def with_attributes(table: Plain, attributes: Sequence[dict[str, Any]]) -> Plain:
    names = list(dict.fromkeys(name for values in attributes for name in values))
    rows = [
        [*row, *(values.get(name) or None for name in names)]
        for row, values in zip(table.rows, attributes, strict=True)
    ]
    return Plain([*table.columns, *map(attribute_header, names)], rows)


def attribute_header(name: str) -> str:
    """Older data may have an attribute with the name of a newer column."""
    is_taken = day_column_named(name) or SHEETS[schema.ITEMS].column(name).topic
    return f"{name} attribute" if is_taken else name


def attribute_name(header: str) -> str:
    """Return the name that the plant's rules and saved plans know an attribute by."""
    name = header.removesuffix(" attribute")
    return name if day_column_named(name) else header


def day_column_named(header: str) -> Column | None:
    """Return the column of Items for days or replans. Case and a unit in brackets do not matter."""
    name = " ".join(re.sub(r"[(\[][^()\[\]]*[)\]]|_", " ", header).split()).casefold()
    return next((column for column in _NEWER_COLUMNS if column.name.casefold() == name), None)


def _records(sheet: str, records: Iterable[Any]) -> Plain:
    typed = (record for record in records if not getattr(record, "is_frozen", False))
    return record_table(sheet, (_given(SHEETS[sheet].columns, record) for record in typed))


def _given(columns: Iterable[Column], record: Any) -> dict[str, Any]:
    """The record's values, but a blank for the default of a topic that may not be in use."""
    defaults = {field.name: field.default for field in fields(record)}
    values = ((column, getattr(record, column.field)) for column in columns)
    return {c.field: value for c, value in values if not c.topic or value != defaults[c.field]}


def changeover_list(
    items: list[str], matrices: Iterable[tuple[str | None, Matrix | None, Matrix | None]]
) -> Plain:
    """From each line's name, minutes and costs."""
    blank = ((None,) * len(items),) * len(items)
    rows = [
        [line, first, second, *(None if value is None else float(value) for value in values)]
        for line, minutes, costs in matrices
        if minutes or costs
        for first, *pair in zip(items, minutes or blank, costs or blank, strict=True)
        for second, *values in zip(items, *pair, strict=True)
        if values != [None, None]
    ]
    return Plain([column.name for column in SHEETS[schema.LINE_CHANGEOVERS].columns], rows)


def cross_table(sheet: str, rows: list[str], columns: list[str], values: Matrix | None) -> Plain:
    values = values or tuple((None,) * len(columns) for _ in rows)
    body = [
        [name, *(None if value is None else float(value) for value in row)]
        for name, row in zip(rows, values, strict=True)
    ]
    return Plain([SHEETS[sheet].columns[0].name, *columns], body)


def tables_in_use(problem: Problem, sheets: Iterable[str] | None = None) -> dict[str, Plain]:
    """The given sheets, or all that hold something, as a file has them."""
    tables = plain_tables(problem)
    topics = {"", *topics_in(tables)}
    if own := tables[schema.LINE_CHANGEOVERS].rows:
        # One list, since not every line's name will do for a sheet.
        items = [item.name for item in problem.items]
        both = changeover_list(
            items, [(None, problem.changeover_minutes, problem.changeover_costs)]
        )
        tables[schema.TIMES] = Plain(both.columns, both.rows + own)
        tables |= {name: _records(name, ()) for name in (schema.COSTS, schema.LINE_CHANGEOVERS)}
    if sheets is None:
        sheets = [name for name, table in tables.items() if _holds_something(name, table)]
    hidden = {column for column in schema.EVERY_COLUMN if column.topic not in topics}
    return {name: without_columns(name, tables[name], hidden) for name in sheets}


def _holds_something(sheet: str, table: Plain) -> bool:
    first = sheet in (*schema.CROSS_SHEETS, schema.SETTINGS)
    return any(value is not None for row in table.rows for value in row[first:])


def topics_in(tables: dict[str, Plain]) -> set[str]:
    """The topics of the sheets, columns and settings that hold something."""
    topics = set()
    for name, table in tables.items():
        if name == schema.SETTINGS:
            given = {row[0] for row in table.rows if as_text(row[1]).strip()}
            topics |= {row.topic for row in schema.SETTING_ROWS if row.name in given}
        elif name in RECORD_FIELDS or name == schema.LINE_CHANGEOVERS:
            for index, header in enumerate(table.columns):
                topic = SHEETS[name].column(header).topic
                if any(as_text(row[index]).strip() for row in table.rows):
                    topics |= {topic, SHEETS[name].topic}
    return topics - {""}


def without_columns(sheet: str, table: Plain, hidden: Container[Column]) -> Plain:
    if sheet == schema.SETTINGS:
        pairs = zip(schema.SETTING_ROWS, table.rows, strict=True)
        return Plain(table.columns, [row for setting, row in pairs if setting not in hidden])
    kept = [k for k, name in enumerate(table.columns) if SHEETS[sheet].column(name) not in hidden]
    if len(kept) == len(table.columns):
        return table
    return Plain([table.columns[k] for k in kept], [[row[k] for k in kept] for row in table.rows])
