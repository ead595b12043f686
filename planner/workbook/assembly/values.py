"""Reads a cell as its column's kind, settling 1,200 and 7/11/2026 by the rest of the file."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from typing import Any

from planner.core.plant_time import as_plant_time, spelling_of_zone
from planner.workbook import schema
from planner.workbook.cells import dates, numbers
from planner.workbook.cells.names import fold, label, quoted, unaccented, word_set
from planner.workbook.cells.numbers import BadValue
from planner.workbook.cells.units import Scale
from planner.workbook.formats.grid import Cell, Derived, Origin, Shown, Unreadable
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Cross, Records, Row, Table, value_of
from planner.workbook.schema import Column

_MARKS = {"Point: 1,200.5": ".", "Comma: 1.200,5": ","}
_FORBIDDEN = ("x", "×", "✗", "forbidden", "proibido", "proibida", "prohibido")
_DAY_OFF = word_set("off closed folga fechado cerrado descanso libre")
_YES_NO = dict.fromkeys(word_set("yes y true 1 on x sim s si verdadeiro verdadero"), True)
_YES_NO |= dict.fromkeys(word_set("no n false 0 off nao falso"), False)
_NO_ZONE = (
    "Times with Z or an offset were read as the plant's own time. To have them converted, set "
    "Time zone in Settings, and load them again."
)


class _Bad:
    """Stands in for a value whose fault is already in the log."""

    def __str__(self) -> str:
        return ""


BAD = _Bad()


class ValueReader:
    def __init__(self, tables: Iterable[Table], log: Log, zone: str | None = None) -> None:
        """``zone`` is the plant's time zone, unless the tables' own settings give it."""
        self._tables, self._log = list(tables), log
        settings = (t for t in self._tables if isinstance(t, Records) and t.name == schema.SETTINGS)
        typed = (label(value_of(row, "Time zone")) for table in settings for row in table.rows)
        self.zone = zone or spelling_of_zone(next(typed, ""))
        self.counted_in: dict[str, tuple[Origin, Cell]] = {}  # the words beside quantities
        self._marks = cache(self._marks_in)
        self.date_order = cache(self._date_order)

    def read(self, origin: Origin, column: Column, scale: Scale, cell: Cell) -> Any:
        """``None`` for a blank. Raises ``BadValue``."""
        value = cell.value
        if isinstance(value, Unreadable):
            raise BadValue(value.reason, value.remedy)
        if value is None:
            return None
        if isinstance(value, Derived):
            return self._derived(origin, column, scale, cell)
        if column.kind in ("number", "whole", "changeover"):
            if column.unit == "units" and (word := numbers.unit_beside(value)):
                self.counted_in.setdefault(word, (origin, cell))
            return self._number(origin, column, scale, value)
        if column.kind == "text":
            text = label(value)
            return (column.name == "Time zone" and spelling_of_zone(text)) or text or None
        if numbers.is_dash(value) or (column.kind == "clock" and fold(label(value)) in _DAY_OFF):
            return None
        if column.kind == "moment":
            if day := self.date(origin, value) or dates.from_serial(value):
                return day
            if re.fullmatch(r"\d{1,2}[:h]\d\d(:\d\d)?", label(value)):
                remedy = "Enter the date and the time, such as 2026-11-02 14:00."
                raise BadValue(f"{quoted(value)}, a time with no date", remedy)
            remedy = "Enter a date such as 2026-11-02, or with its time, such as 2026-11-02 14:00."
            raise BadValue(f"{quoted(value)}, not a date", remedy)
        if column.kind == "yes_no":
            if (answer := _YES_NO.get(unaccented(fold(label(value))).rstrip("."))) is None:
                raise BadValue(quoted(value), "Enter yes or no.")
            return answer
        return dates.read_clock(value) if column.kind == "clock" else dates.read_weekdays(value)

    def _derived(self, origin: Origin, column: Column, scale: Scale, cell: Cell) -> float:
        cells = (cell._replace(value=value) for value in (cell.value.value, *cell.value.parts))
        whole, *parts = (self.read(origin, column, scale, one) or 0.0 for one in cells)
        if sum(parts) > whole:
            self._log.notice(origin, "More is taken off than there is, so nothing is left.", cell)
        return float(f"{max(whole - sum(parts), 0.0) * cell.value.factor:.13g}")

    def typed(self, table: Records) -> Records:
        """The table with every value read, or ``BAD``."""
        rows: list[Row] = []
        scales = {name: table.scales.get(name, Scale()) for name in table.columns}
        for index, row in enumerate(table.rows):
            rows.append(typed := {})
            for name in (name for name in row if name in table.columns):
                column, cell = table.columns[name], row[name]
                try:
                    value = self.read(table.origin, column, scales[name], cell)
                except BadValue as bad:
                    value = BAD
                    self.report(table.origin, cell, table.subject(index, name), bad)
                typed[name] = Cell(value, cell.row, cell.column)
        return replace(table, rows=rows)

    def total(self, demand: Cross, cells: Iterable[Cell]) -> float:
        """Return the sum of these cells of Demand. A bad one is told of when the table is read."""
        column, total = schema.SHEETS[schema.DEMAND].column(""), 0.0
        for cell in cells:
            with suppress(BadValue):
                total += self.read(demand.origin, column, demand.scale, cell) or 0.0
        return total

    def report(self, origin: Origin, cell: Cell, subject: str, bad: BadValue) -> None:
        self._log.fault(origin, cell, f"{subject} is {bad.what}.", bad.remedy)
        self._log.need(Origin(origin.file), bad.topic)

    def _number(self, origin: Origin, column: Column, scale: Scale, value: Any) -> float | None:
        mark = None
        if isinstance(value, str) and not value.isdigit():
            if column.kind == "changeover" and fold(label(value)) in _FORBIDDEN:
                return math.inf
            if numbers.is_dash(value):
                if column.kind == "changeover" and column.name == "Minutes":
                    raise BadValue("a dash", "Enter 0 for no changeover, or x if it is forbidden.")
                return 0.0 if column.required and column.is_numeric else None
            if numbers.depends_on_mark(value):
                mark = self._mark(origin, column, value)
        elif value == math.inf and column.kind == "changeover" and not origin.file:
            return math.inf
        number = numbers.read_number(value, column.unit, scale, mark)
        if isinstance(value, Shown) and value.unit and number != value:
            self._log.notice(origin, f"Numbers in {quoted(value.unit)} were converted.")
        if column.kind == "whole" and number % 1:
            raise BadValue(f"{number:g}", "Enter a whole number.")
        is_time = isinstance(value, timedelta) or numbers.is_clock_text(value)
        if is_time and not scale.has_minutes_first:
            self._log.notice(origin, "Times such as 0:45 were read as hours and minutes.")
        return number

    def _mark(self, origin: Origin, column: Column, value: str) -> str | None:
        """The decimal mark for a text such as 1,200, if anything settles it."""
        if not origin.file:  # the editor asks for itself
            return None
        proven = self._marks(origin.file)
        mark, reason = next(iter(proven), None), "other numbers in the file show"
        if len(proven) != 1:
            question = "Which is the decimal mark in numbers such as 1,200 or 1.200?"
            answer = self._log.ask(Origin(origin.file), "decimal mark", question, list(_MARKS))
            mark, reason = _MARKS.get(answer or ""), "you chose"
        if not mark and not proven:
            mark, reason = self._mark_by_separator(origin, column, value)
        if mark and (mark != "." or "," in value or origin.separator != ","):
            name = "point" if mark == "." else "comma"
            self._log.notice(Origin(origin.file), f"The decimal mark is a {name}, as {reason}.")
        return mark

    def _mark_by_separator(
        self, origin: Origin, column: Column, value: str
    ) -> tuple[str | None, str]:
        """Weaker evidence, which may not turn a count into a fraction or a rate into thousands."""
        mark, reason = None, "the other files with this separator show"
        alike = {t.origin.file for t in self._tables if t.origin.separator == origin.separator}
        proven = set().union(*map(self._marks, alike)) if origin.separator else set()
        if len(proven) == 1:
            mark = proven.pop()
        elif not proven and origin.separator == ",":
            mark, reason = ".", "commas separate the columns"
        is_fraction = bool(mark and mark in value)
        if is_fraction:
            is_likely = column.unit != "units" and not value.strip().endswith("00")
        else:
            is_likely = column.name in _OFTEN_THOUSANDS or column.unit == "units"
        return mark if is_likely else None, reason

    def _marks_in(self, file: str) -> set[str]:
        cells = self._values(file, ("number", "whole", "changeover"))
        plain = (cell.value if isinstance(cell, Derived) else cell for cell in cells)
        if marks := numbers.decimal_marks(value for value in plain if isinstance(value, str)):
            return marks
        # A column that is not read may hold codes, so only a number such as 8.400,50 counts there.
        headings = (
            h for table in self._tables if table.origin.file == file for h in table.headings
        )
        texts = (v for h in headings for v in h.values.values() if isinstance(v, str))
        return numbers.decimal_marks(text for text in texts if "," in text and "." in text)

    def _values(self, file: str | None, kinds: tuple[str, ...]) -> Iterator[Any]:
        for table in (table for table in self._tables if file in (None, table.origin.file)):
            if isinstance(table, Cross):
                if "number" in kinds:
                    yield from (cell.value for _, _, cell in table.entries)
                elif table.name == schema.DEMAND:
                    yield from {cell.value for cell in table.columns}
                continue
            for heading in table.headings if "moment" in kinds else ():
                yield from heading.values.values() if heading.role else ()
            for name, column in table.columns.items():
                if column.kind in kinds or (name == "Period" and "moment" in kinds):
                    yield from (row[name].value for row in table.rows if name in row)

    def date(self, origin: Origin, value: Any) -> date | None:
        """``None`` if it is no date. Raises ``AmbiguousDate``."""
        try:
            day = dates.read_date(value, None)
        except dates.AmbiguousDate:
            day = dates.read_date(value, self.date_order(origin.file))
        if day is None or (written := dates.zone_of(value)) is None:
            return day
        if self.zone is None:
            self._log.notice(origin, _NO_ZONE)
            return day
        self._log.notice(origin, f"Times with Z or an offset were converted to {self.zone}.")
        return as_plant_time(dates.as_moment(day).replace(tzinfo=written), self.zone)

    def _date_order(self, file: str) -> dates.Order | None:
        values = set(self._values(file, ("moment",)))
        proven = dates.proven_orders(values)
        order = next(iter(proven)) if len(proven) == 1 else None
        if order is None:
            question = "Which comes first in dates such as 7/11/2026?"
            answer = self._log.ask(Origin(file), "date order", question, dates.ORDERS)
            order = next((order for order in dates.ORDERS if order == answer), None)
        if order is None and not proven:
            periods = [table for table in self._tables if table.name == schema.PERIODS]
            around = set(ValueReader(periods, self._log)._values(None, ("moment",)))
            order = dates.order_by_neighbours(values) or dates.order_by_neighbours(values | around)
        if order:
            self._log.notice(Origin(file), f"Dates were read with the {order.lower()}.")
        return order


_OFTEN_THOUSANDS = {"Capacity minutes", "Overtime minutes", "Min litres", "Tank litres", "Litres"}
_OFTEN_THOUSANDS |= {"Warehouse space", "Initial stock", "Quantity", "Base quantity"}
