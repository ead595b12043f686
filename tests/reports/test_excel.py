"""The download with a plan, and reading it back."""

import io
from dataclasses import replace
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from planner import workbook
from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.problem import Line, Pin, Shift, Syrup
from planner.core.result import Result
from planner.reports.excel import workbook_bytes
from planner.reports.stamp import Stamp
from planner.workbook.schema import RESULT_SHEETS
from tests.builders import make_plan, make_problem
from tests.reports.plants import ROOM_PLAN, at, room_plant

# 100 / 0.3 fills the tank exactly to its minimum, and 333.33 does not.
PROBLEM = make_problem(
    [[300, 0], [0, 50]],
    items={"A": {"syrup_per_unit": 0.3}, "B": {"syrup": None, "syrup_per_unit": 0}},
    syrups=(Syrup(name="S", min_litres=100),),
    pins=(Pin(period="W2", item="B"),),
)
PLAN = make_plan(("W1", "A", 100 / 0.3), ("W1", "B", 0), ("W2", "B", 50))


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return "plan.xlsx", content.getvalue()


def test_a_download_uploaded_unchanged_is_the_same_problem_and_plan():
    source = ("plan.xlsx", workbook_bytes(PROBLEM, PLAN))
    assert opened(source[1]).sheetnames[:5] == ["Summary", "Schedule", "Tanks", "Stock", "Costs"]
    reading = workbook.load([source])
    assert (reading.problem, reading.notices, reading.questions) == (PROBLEM, (), ())
    assert workbook.has_schedule(source)
    report = check(PROBLEM, workbook.read_plan(source, PROBLEM))
    assert report.is_valid
    assert report.cost.total == pytest.approx(check(PROBLEM, PLAN).cost.total, abs=1e-3)


def test_quantities_as_printed_keep_the_tank_at_its_minimum():
    assert not check(PROBLEM, make_plan(("W1", "A", 333.33), ("W2", "B", 50))).is_valid
    lots = []
    for period, _, item, quantity, *_ in opened(workbook_bytes(PROBLEM, PLAN))[
        "Schedule"
    ].iter_rows(min_row=5):
        digits = len(quantity.number_format.partition(".")[2])
        assert round(quantity.value, digits) == quantity.value
        lots.append((period.value, item.value, quantity.value))
    assert len(lots) == 3
    assert check(PROBLEM, make_plan(*lots)).is_valid


def test_a_download_edited_to_overload_a_week_names_it():
    book = opened(workbook_bytes(PROBLEM, PLAN))
    book["Schedule"]["D7"] = 1025
    plan = workbook.read_plan(saved(book), PROBLEM)
    (violation,) = check(PROBLEM, plan).violations
    assert violation.message.startswith("W2 is overloaded by 25 minutes")
    marked = opened(workbook_bytes(PROBLEM, plan))
    assert violation.message in [cell.value for cell in marked["Summary"]["A"]]
    assert "breaks rules" in marked["Schedule"]["A3"].value


def test_a_calendar_puts_lots_and_tanks_on_the_clock():
    week = {"start": datetime(2026, 11, 2), "end": datetime(2026, 11, 9), "capacity_minutes": None}
    shifts = tuple(Shift(weekday=day, start_minute=360, end_minute=840) for day in range(3))
    problem = make_problem([[1100]], period=week, shifts=shifts)
    book = opened(workbook_bytes(problem, make_plan(("W1", "A", 1100))))
    header, row = book["Schedule"].iter_rows(min_row=4, values_only=True)
    lot = dict(zip(header, row, strict=True))
    assert lot["Filling starts"] == datetime(2026, 11, 2, 6)
    assert lot["Filling ends"] == datetime(2026, 11, 4, 8, 20)
    tanks = [(row[3], row[5]) for row in book["Tanks"].iter_rows(min_row=5, values_only=True)]
    assert tanks == [(1000, datetime(2026, 11, 2, 6)), (100, datetime(2026, 11, 4, 6, 40))]


def test_an_empty_plan_and_no_plan():
    source = ("plan.xlsx", workbook_bytes(PROBLEM, make_plan()))
    assert workbook.read_plan(source, PROBLEM).lots == ()
    result = Result(status="infeasible", method="auto", solver="highs", seconds=1)
    source = ("plan.xlsx", workbook_bytes(PROBLEM, result))
    assert workbook.read(source) == PROBLEM
    with pytest.raises(InputError, match="no plan in this file"):  # Pins has the same columns
        workbook.read_plan(source, PROBLEM)


@pytest.mark.parametrize(
    "name", ["=1+1", "#N/A", "<b>x</b>", "[a](b)", "a\x01\x1b\ufffeb", "<r>x</r>", "_x0041_", "@x"]
)
def test_names_stay_text(name):
    problem = replace(PROBLEM, items=(replace(PROBLEM.items[0], name=name), PROBLEM.items[1]))
    content = workbook_bytes(problem, make_plan(("W1", name, 400), ("W2", "B", 50)))
    frames = workbook.tables_workbook({name: pd.DataFrame({name: [name]})})
    for book in (opened(content), opened(frames)):
        kinds = {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}
        assert kinds <= {"s", "n"}
    assert workbook.read(("plan.xlsx", content)) == problem
    assert workbook.read_plan(("plan.xlsx", content), problem).lots[0].item == name


def values(sheet):
    return [cell.value for row in sheet.iter_rows() for cell in row if cell.value is not None]


def test_a_download_of_several_lines_is_read_back_whole():
    problem = room_plant()
    source = ("plan.xlsx", workbook_bytes(problem, ROOM_PLAN))
    without_orders = [name for name in RESULT_SHEETS if name != "Orders served"]
    assert opened(source[1]).sheetnames[: len(without_orders)] == without_orders
    reading = workbook.load([source])
    assert (reading.problem, reading.questions) == (problem, ())
    assert workbook.read_plan(source, problem) == ROOM_PLAN


def test_only_a_plant_with_lines_has_the_column():
    def headers(problem):
        return [cell.value for cell in opened(workbook_bytes(problem, PLAN))["Schedule"][4]]

    assert "Line" not in headers(PROBLEM)
    assert headers(replace(PROBLEM, lines=(Line(name="Filler"),)))[1] == "Line"


def test_a_plant_with_no_syrup_and_no_materials_has_no_sheet_for_them():
    problem = make_problem([[5]], item={"syrup": None, "syrup_per_unit": 0}, syrups=())
    book = opened(workbook_bytes(problem, make_plan(("W1", "A", 5))))
    own = [name for name in book.sheetnames if name in RESULT_SHEETS]
    assert own == ["Summary", "Schedule", "Stock", "Costs", "Print lines", "Print overview"]
    assert "Syrup" not in values(book["Schedule"])


def test_each_printed_page_has_the_stamp_and_the_inputs_print_nothing():
    stamp = Stamp("R&D", at(0, 5, 30), 3)
    book = opened(workbook_bytes(room_plant(), ROOM_PLAN, stamp))
    text = "R&D · Version 3, released 2 Nov 2026, 05:30"
    for name, pages in (("Print lines", 4), ("Print syrup room", 2)):
        assert values(book[name]).count(text) == pages == len(book[name].row_breaks) + 1
    for sheet in book:
        if sheet.title in RESULT_SHEETS:
            assert not sheet.print_area
            assert "Version 3" in sheet.oddFooter.left.text
        else:
            assert sheet.print_area.endswith("!$XFD$1")


def test_a_long_week_goes_on_overleaf_under_its_title():
    cleaning = Line(name="Filler", clean_every_hours=0.25, cleaning_minutes=1)
    problem = make_problem([[600]], lines=(cleaning,))
    sheet = opened(workbook_bytes(problem, make_plan(("W1", "A", 600))))["Print lines"]
    cells = values(sheet)
    assert (cells.count("A"), cells.count("Clean the line")) == (40, 39)
    assert cells.count("Filling: W1") == cells.count("Actual (units)") == 2


def test_the_summary_names_what_is_late_and_an_overdue_order_stands_out():
    plan = make_plan(("W1", "A", 950, "PET"))  # 50 more than there are preforms for
    book = opened(workbook_bytes(room_plant(has_shifts=False), plan))
    assert {"Late item", "A", "B", "C"} <= set(values(book["Summary"]))
    (row,) = book["Purchase list"].iter_rows(min_row=5)
    assert [cell.value for cell in row] == ["Preform", 50, "pcs", "Overdue", "Before W1", "W1"]
    assert all(cell.font.bold and cell.fill.fill_type for cell in row)
