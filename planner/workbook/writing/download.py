"""The workbooks that hold no plan: the inputs, the template and loose tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from numbers import Real
from typing import TYPE_CHECKING

from planner.core.plant_time import storable
from planner.core.problem import Actual, Item, Period, Problem, Shift, Syrup
from planner.workbook.problem_rows import Plain, plain_tables, tables_in_use, without_columns
from planner.workbook.schema import ACTUALS, ACTUALS_SHEET, BEGUN_COLUMNS, SHEETS
from planner.workbook.writing.input_sheets import TEMPLATE_SHEETS, add_help_sheet, add_input_sheet
from planner.workbook.writing.sheet_writer import Book, NumberFormat, all_digits

if TYPE_CHECKING:
    from pandas import DataFrame


def workbook_bytes(problem: Problem, *, sheets: Iterable[str] | None = None) -> bytes:
    """The inputs: those named in ``sheets``, or all in use."""
    book = Book()
    for name, table in tables_in_use(problem, sheets).items():
        add_input_sheet(book, name, table)
    return book.content()


def template_bytes() -> bytes:
    """Every sheet and column that a planner fills in, with its help, around a small example."""
    book = Book()
    add_help_sheet(book)
    tables = plain_tables(_example())
    for name in TEMPLATE_SHEETS:
        add_input_sheet(book, name, without_columns(name, tables[name], BEGUN_COLUMNS))
    return book.content()


def actuals_template(rows: Iterable[Actual] = (), time_zone: str | None = None) -> bytes:
    """Return a workbook with the sheet Actuals. The zone tells a repeated hour's passes apart."""
    cells = []
    for row in rows:
        start, end = storable(row.start, time_zone), storable(row.end, time_zone)
        cells.append([row.line, row.item, float(row.quantity), start, end, row.order])
    book = Book()
    add_input_sheet(book, ACTUALS, Plain([column.name for column in ACTUALS_SHEET.columns], cells))
    return book.content()


def tables_workbook(sheets: Mapping[str, DataFrame | Plain]) -> bytes:
    """Any tables, one a sheet. A named index becomes the first column."""
    book = Book()
    for name, frame in sheets.items():
        table = frame if isinstance(frame, Plain) else plain_table(frame)
        formats: dict[str, NumberFormat] = {
            header: _readable
            for index, header in enumerate(table.columns)
            if name not in SHEETS and any(isinstance(row[index], Real) for row in table.rows)
        }
        book.page(name).table(table, formats)
    return book.content()


def plain_table(frame: DataFrame) -> Plain:
    frame = frame.reset_index() if any(frame.index.names) else frame
    values = frame.to_numpy(dtype=object, copy=True)
    values[frame.isna().to_numpy(dtype=bool)] = None
    return Plain([str(column) for column in frame.columns], values.tolist())


def _readable(number: float) -> str:
    return all_digits(round(number, 2 if abs(number) >= 1 else 5))


def _example() -> Problem:
    def item(name: str, syrup: str, pack: str, minutes: float, litres: float) -> Item:
        return Item(
            name=name,
            syrup=syrup,
            minutes_per_unit=minutes,
            syrup_per_unit=litres,
            holding_cost=0.05,
            backorder_cost=5,
            lot_multiple=1,
            attributes=(("Pack", pack),),
        )

    def week(number: int) -> Period:
        """Counted from this one."""
        start = datetime.combine(today, time()) + timedelta(weeks=number, days=-today.weekday())
        name = f"Week {start.isocalendar().week}"
        return Period(name=name, max_tanks=8, start=start, end=start + timedelta(weeks=1))

    today = date.today()
    return Problem(
        items=(
            item("Cola 2 L PET", "Cola", "2 L PET", 0.06, 2),
            item("Cola 350 ml can", "Cola", "Can", 0.04, 0.7),
            item("Orange 2 L PET", "Orange", "2 L PET", 0.06, 2),
        ),
        syrups=(Syrup(name="Cola", min_litres=1000), Syrup(name="Orange", min_litres=1000)),
        periods=(week(1), week(2)),
        shifts=tuple(Shift(weekday=day, start_minute=360, end_minute=840) for day in range(5)),
        demand=((9000, 11000), (6000, 5000), (3000, 400)),
        changeover_minutes=((0, 90, 45), (90, 0, 120), (30, 110, 0)),
        changeover_cost_per_minute=4,
        tank_litres=6000,
        unit="cases",
        closing_cover=0.5,
    )
