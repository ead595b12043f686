"""Applies the columns that need the periods to mean anything: validity, expiry and pallets."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

from planner.core import wording
from planner.workbook import meanings, schema
from planner.workbook.assembly.values import BAD, ValueReader
from planner.workbook.cells.dates import as_moment, from_serial, read_clock, readings_of
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.numbers import BadValue, is_dash, looks_numeric
from planner.workbook.cells.units import Scale
from planner.workbook.formats.grid import BLANK, Cell
from planner.workbook.formats.log import Log
from planner.workbook.layout import hint_words as hints
from planner.workbook.layout.column_mapper import ColumnMapper
from planner.workbook.layout.found_table import Records, Row, columns_of, number_of, value_of
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.hint_words import only_describes, words_in
from planner.workbook.layout.vocabulary import key_of
from planner.workbook.meanings import BEST_BEFORE, KEEP, PER_PALLET, VALID_FROM, VALID_TO
from planner.workbook.schema import Column

Horizon = tuple[datetime, datetime]

_DAY = timedelta(days=1)
_ENDS = hints.BEGINS | hints.ENDS
_A_DATE = Column("Date", "moment", "", "", "none")
_A_NUMBER = Column("Number", "number", "", "", "none")
_FIRST_DAY = "Use the rows that are valid on the first day"
_ONE_EACH = "One unit takes the space of one"


class RoleColumns:
    """A table's columns that are not among the template's, with the values that they hold."""

    def __init__(self, table: Records, values: ValueReader, log: Log) -> None:
        self._table, self._values, self._log = table, values, log
        self._columns = ColumnMapper(table.name, table.headings, (), table.origin, log)

    def join_times(self) -> None:
        """Put each time of day to its date. With no date of its own, To is after From."""
        for row in self._table.rows:
            start, end = (self._clock(role, row) for role in (meanings.FROM_TIME, meanings.TO_TIME))
            first, last = value_of(row, "From"), value_of(row, "To")
            if start is not None and isinstance(first, date):
                row["From"] = row["From"]._replace(value=_midnight(first) + start)
            if end is not None and isinstance(last or first, date):
                moment = _midnight(last or first) + end
                is_overnight = last is None and moment <= as_moment(value_of(row, "From"))
                row["To"] = row.get("To", row["From"])._replace(
                    value=moment + _DAY if is_overnight else moment
                )

    def keep_valid_rows(self, horizon: Horizon) -> None:
        """Leave out the rows that hold on no day of the plan."""
        table, (start, end) = self._table, horizon
        for dated in self._dated():
            self._question_validity(dated, horizon)
        since, until = (self._columns.find(role) for role in (VALID_FROM, VALID_TO))
        if not (heading := until or since):
            return
        kept, changing = [], []
        for row in table.rows:
            first = self._day(since, row, horizon) or start
            after = last + _DAY if (last := self._day(until, row, horizon)) else end
            if first <= start < after:
                kept.append(row)
            if start < first < end or start < after < end:
                changing.append(row)
        if table.rows and not kept and not heading.is_chosen:
            doubt = f"Going by {quoted(heading.name)}, no row is valid on {wording.day(start)}."
            self._columns.confirm(heading, doubt, [heading.role])
            return
        if changing:
            doubt = "This row holds for only a part of the plan, which the planner cannot follow."
            cell, edit = self._cell(heading, changing[0]), "Keep the rows to plan with."
            self._log.insist(table.origin, cell, "validity", doubt, [_FIRST_DAY], edit)
        if lost := len(table.rows) - len(kept):
            heading.left_out = f"{wording.count(lost, 'row')} not valid on {wording.day(start)}"
            self._log.remark(table.origin, f"Left out: {heading.left_out}.", heading.cell)
        table.rows = kept

    def expiries(self, horizon: Horizon) -> list[tuple[Row, Cell]] | None:
        """Return each row with its best-before date, if the table's stock has such dates."""
        stocked = [row for row in self._table.rows if value_of(row, "Initial stock")]
        for heading in () if self._table.is_download else self._dated():
            days = (day for row in stocked for day in _readings(self._cell(heading, row).value))
            is_named = words_in(heading.name) & (hints.EXPIRY | hints.VALIDITY)
            if any(day < horizon[1] for day in days) and (
                is_named or not only_describes(heading.name)
            ):
                doubt = f"The dates under {quoted(heading.name)} may say that some stock expires."
                self._confirm(heading, doubt, BEST_BEFORE, is_likely=bool(is_named))
        if not (own := self._with_role(BEST_BEFORE)):
            return None
        rows = self._table.rows
        return [
            (row, self._cell(own, row)._replace(value=self._day(own, row, horizon))) for row in rows
        ]

    def take_space(self, periods: Records) -> None:
        """A warehouse in pallets or in cubic metres needs to know how much one unit takes."""
        items = self._table
        has_space = any(value_of(row, "Space per unit") for row in items.rows)
        if not has_space and (stated := _counted_in(hints.PALLETS, periods)):
            fitting = [
                h
                for h in self._unread()
                if words_in(h.name) & hints.PALLETS and all(map(looks_numeric, h.values.values()))
            ]
            doubt = f"The warehouse is in pallets, as {quoted(stated.name)} in Periods says"
            if fitting and not self._with_role(PER_PALLET):
                doubt += f", and {quoted(fitting[0].name)} may say how many units make one."
                self._confirm(fitting[0], doubt, PER_PALLET, is_likely=True)
            elif not self._with_role(PER_PALLET):
                doubt += ", but no item says how much of a pallet one unit takes."
                edit = "Enter Space per unit in Items, such as 0.01 for 100 on a pallet."
                self._log.insist(
                    periods.origin, stated.cell, "warehouse unit", doubt, [_ONE_EACH], edit
                )
        elif not has_space and (stated := _counted_in(hints.ROOM, periods)):
            doubt = (
                f"The warehouse is not counted in the items' unit, as {quoted(stated.name)} says, "
                "but no item says how much of it one unit takes."
            )
            edit = "Enter Space per unit in Items, in the warehouse's unit."
            self._log.insist(
                periods.origin, stated.cell, "warehouse unit", doubt, [_ONE_EACH], edit
            )
        for row in items.rows if (heading := self._with_role(PER_PALLET)) else ():
            assert heading
            if count := self._read(_A_NUMBER, heading, row):
                row["Space per unit"] = self._cell(heading, row)._replace(value=1 / count)
            elif not value_of(row, "Space per unit"):
                message = f"{quoted(heading.name)} does not say how many make a pallet."
                self._log.fault(
                    items.origin, self._cell(heading, row), message, "Enter the number."
                )

    def _with_role(self, role: str) -> Heading | None:
        return next((heading for heading in self._table.headings if heading.role == role), None)

    def _unread(self) -> Iterator[Heading]:
        return (h for h in self._table.headings if h.values and (h.is_left_over or h.role == KEEP))

    def _dated(self) -> list[Heading]:
        """Five-digit numbers are dates that lost their format only under a fitting header."""

        def holds_dates(heading: Heading) -> bool:
            words, values = words_in(heading.name), heading.values.values()
            if words & hints.OTHER_SUBJECTS or not any(map(_readings, values)):
                return False
            is_named = words & (hints.VALIDITY | hints.EXPIRY)
            are_dates = all(_readings(value) or _is_open_ended(value) for value in values)
            return are_dates and bool(is_named or not all(map(looks_numeric, values)))

        return list(filter(holds_dates, self._unread()))

    def _question_validity(self, heading: Heading, horizon: Horizon) -> None:
        words = words_in(heading.name)
        is_start = words & hints.BEGINS and not words & hints.ENDS
        if (
            words & hints.VALIDITY
            and words & _ENDS
            and words <= hints.VALIDITY | _ENDS | key_of("date")
        ):
            heading.role = VALID_FROM if is_start else VALID_TO
            return
        days = [min(days) for value in heading.values.values() if (days := _readings(value))]
        are_all_past = len(days) == len(self._table.rows) and max(days) < horizon[0]
        if only_describes(heading.name) or are_all_past:
            return
        if (max(days) > horizon[0]) if is_start else (min(days) < horizon[1]):
            doubt = f"The dates under {quoted(heading.name)} may say that some rows do not hold."
            is_end = words & (hints.ENDS | hints.EXPIRY | hints.RETIRED | hints.VALIDITY)
            likely = VALID_FROM if is_start else VALID_TO if is_end else None
            self._columns.confirm(heading, doubt, [VALID_TO, VALID_FROM], likely)

    def _confirm(self, heading: Heading, doubt: str, role: str, *, is_likely: bool) -> None:
        attribute = heading.column
        self._columns.confirm(heading, doubt, [role], role if is_likely else None)
        if heading.role == meanings.LEAVE_OUT and attribute:
            del self._table.columns[attribute.name]

    def _cell(self, heading: Heading, row: Row) -> Cell:
        return Cell(heading.values.get(number_of(row)), number_of(row), heading.cell.column)

    def _read(self, column: Column, heading: Heading, row: Row) -> Any:
        cell = self._cell(heading, row)
        try:
            return self._values.read(self._table.origin, column, Scale(), cell)
        except BadValue as bad:
            self._values.report(self._table.origin, cell, quoted(heading.name), bad)
            return None

    def _day(self, heading: Heading | None, row: Row, horizon: Horizon) -> datetime | None:
        """Whether 01.02. is in January or February does not matter if both are past."""
        if heading is None or _is_open_ended(value := self._cell(heading, row).value):
            return None
        if (days := _readings(value)) and max(days) < horizon[0]:
            return max(days)
        return _midnight(day) if (day := self._read(_A_DATE, heading, row)) else None

    def _clock(self, role: str, row: Row) -> timedelta | None:
        heading = self._with_role(role)
        if not heading or (cell := self._cell(heading, row)).value is None or is_dash(cell.value):
            return None
        try:
            return timedelta(minutes=read_clock(cell.value))
        except BadValue as bad:
            self._values.report(self._table.origin, cell, quoted(heading.name), bad)
            return None


def apply_roles(
    records: dict[str, Records], horizon: Horizon, values: ValueReader, log: Log
) -> set[str]:
    """Apply them in the tables that come from files. Return the other tables that this changes."""
    items, materials = records[schema.ITEMS], records[schema.MATERIALS]
    for table in records.values():
        if VALID_TO in meanings.roles_in(table.name):
            RoleColumns(table, values, log).keep_valid_rows(horizon)
    RoleColumns(items, values, log).take_space(records[schema.PERIODS])
    for row, day in RoleColumns(materials, values, log).expiries(horizon) or ():
        if (
            day.value
            and day.value < horizon[1]
            and value_of(row, "Initial stock") not in (None, BAD)
        ):
            is_past = day.value < horizon[0]
            fate = (
                "has expired, and was left out"
                if is_past
                else "expires within the plan, but counts"
            )
            amount = wording.number(value_of(row, "Initial stock"))
            log.notice(materials.origin, f"This stock of {amount} {fate}.", day)
            if is_past:
                row["Initial stock"] = row["Initial stock"]._replace(value=0.0)
    stock = records[schema.STOCK_ON_HAND]
    if stock.origin.file and stock.rows:  # its own dates count
        return set()
    if (dated := RoleColumns(items, values, log).expiries(horizon)) is None:
        return set()
    rows = [
        {"Item": row["Item"], "Quantity": row["Initial stock"], "Best before": day}
        for row, day in dated
        if value_of(row, "Initial stock")
    ]
    records[stock.name] = Records(stock.name, items.origin, columns_of(stock.name), rows=rows)
    return {stock.name}


def _counted_in(units: hints.Words, periods: Records) -> Heading | None:
    """Return the column of Periods that says that its warehouse space is in one of these units."""
    if not any(row.get("Warehouse space", BLANK).value for row in periods.rows):
        return None
    for heading in periods.headings:
        texts = [heading.text] if heading.meaning == "Warehouse space" else []
        if heading.meaning in ("", meanings.ROW_UNIT):
            texts = [value for value in heading.values.values() if isinstance(value, str)]
        if texts and all(words_in(text) & units for text in texts):
            return heading
    return None


def _readings(value: Any) -> list[datetime]:
    days = [*readings_of(value).values()] or filter(None, [from_serial(value)])
    return [_midnight(day) for day in days]


def _is_open_ended(value: Any) -> bool:
    """ERP systems write "no date" as the year 9999, or as zeros."""
    text = label(value)
    return "9999" in text or text == "2958465" or is_dash(value) or not text.strip("0.-/: ")


def _midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day)
