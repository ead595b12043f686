"""The download, the template and plans read back."""

import io
import subprocess
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from planner import workbook
from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.problem import Pin, Shift, Syrup
from planner.core.result import Result
from planner.workbook.schema import RESULT_SHEETS, SHEETS
from planner.workbook.writing.input_sheets import described_columns
from tests.builders import make_plan, make_problem
from tests.workbook.files import text_file, xlsx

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
    source = ("plan.xlsx", workbook.workbook_bytes(PROBLEM, PLAN))
    assert tuple(opened(source[1]).sheetnames[:5]) == RESULT_SHEETS
    reading = workbook.load([source])
    assert (reading.problem, reading.notices, reading.questions) == (PROBLEM, (), ())
    assert workbook.has_schedule(source)
    report = check(PROBLEM, workbook.read_plan(source, PROBLEM))
    assert report.is_valid
    assert report.cost.total == pytest.approx(check(PROBLEM, PLAN).cost.total, abs=1e-3)


def test_quantities_as_printed_keep_the_tank_at_its_minimum():
    assert not check(PROBLEM, make_plan(("W1", "A", 333.33), ("W2", "B", 50))).is_valid
    lots = []
    for period, _, item, quantity, *_ in opened(workbook.workbook_bytes(PROBLEM, PLAN))[
        "Schedule"
    ].iter_rows(min_row=5):
        digits = len(quantity.number_format.partition(".")[2])
        assert round(quantity.value, digits) == quantity.value
        lots.append((period.value, item.value, quantity.value))
    assert len(lots) == 3
    assert check(PROBLEM, make_plan(*lots)).is_valid


def test_a_download_edited_to_overload_a_week_names_it():
    book = opened(workbook.workbook_bytes(PROBLEM, PLAN))
    book["Schedule"]["D7"] = 1025
    plan = workbook.read_plan(saved(book), PROBLEM)
    (violation,) = check(PROBLEM, plan).violations
    assert violation.message.startswith("W2 is overloaded by 25 minutes")
    marked = opened(workbook.workbook_bytes(PROBLEM, plan))
    assert violation.message in [cell.value for cell in marked["Summary"]["A"]]
    assert "breaks rules" in marked["Schedule"]["A3"].value


def test_a_calendar_puts_lots_and_tanks_on_the_clock():
    week = {"start": datetime(2026, 11, 2), "end": datetime(2026, 11, 9), "capacity_minutes": None}
    shifts = tuple(Shift(weekday=day, start_minute=360, end_minute=840) for day in range(3))
    problem = make_problem([[1100]], period=week, shifts=shifts)
    book = opened(workbook.workbook_bytes(problem, make_plan(("W1", "A", 1100))))
    header, row = book["Schedule"].iter_rows(min_row=4, values_only=True)
    lot = dict(zip(header, row, strict=True))
    assert lot["Filling starts"] == datetime(2026, 11, 2, 6)
    assert lot["Filling ends"] == datetime(2026, 11, 4, 8, 20)
    tanks = [(row[3], row[5]) for row in book["Tanks"].iter_rows(min_row=5, values_only=True)]
    assert tanks == [(1000, datetime(2026, 11, 2, 6)), (100, datetime(2026, 11, 4, 6, 40))]


def test_an_empty_plan_and_no_plan():
    source = ("plan.xlsx", workbook.workbook_bytes(PROBLEM, make_plan()))
    assert workbook.read_plan(source, PROBLEM).lots == ()
    result = Result(status="infeasible", method="auto", solver="highs", seconds=1)
    source = ("plan.xlsx", workbook.workbook_bytes(PROBLEM, result))
    assert workbook.read(source) == PROBLEM
    with pytest.raises(InputError, match="no plan in this file"):  # Pins has the same columns
        workbook.read_plan(source, PROBLEM)


def test_a_plan_in_any_table():
    rows = [["Semana", "Produto", "Qtd"], [2, "b", "1,5"], ["W1", "A", 0]]
    expected = make_plan(("W2", "B", 1.5), ("W1", "A", 0))
    assert workbook.read_plan(text_file("mine.csv", rows, ";"), PROBLEM) == expected
    with pytest.raises(InputError) as error:
        workbook.read_plan(xlsx({"Mine": [*rows, ["W9", "Z", None]]}), PROBLEM)
    assert [fault.cell for fault in error.value.faults] == ["A4", "B4", "C4"]


@pytest.mark.parametrize(
    "name", ["=1+1", "#N/A", "<b>x</b>", "[a](b)", "a\x01\x1b\ufffeb", "<r>x</r>", "_x0041_", "@x"]
)
def test_names_stay_text(name):
    problem = replace(PROBLEM, items=(replace(PROBLEM.items[0], name=name), PROBLEM.items[1]))
    content = workbook.workbook_bytes(problem, make_plan(("W1", name, 400), ("W2", "B", 50)))
    frames = workbook.tables_workbook({name: pd.DataFrame({name: [name]})})
    for book in (opened(content), opened(frames)):
        kinds = {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}
        assert kinds <= {"s", "n"}
    assert workbook.read(("plan.xlsx", content)) == problem
    assert workbook.read_plan(("plan.xlsx", content), problem).lots[0].item == name
    files = workbook.problem_csv_files(problem)
    assert workbook.read(*files.items()) == problem
    assert files["items.csv"].splitlines()[1][:1] not in (b"=", b"@")


def test_the_template_reads_cleanly_and_explains_every_column():
    content = workbook.template_bytes()
    reading = workbook.load([("template.xlsx", content)])
    assert (reading.faults, reading.notices) == ((), ())
    book = opened(content)
    for name, sheet in SHEETS.items():
        assert {column.name for column in sheet.columns} <= {cell.value for cell in book[name][1]}
        assert all(cell.comment.text for cell in book[name][1])


def test_the_reference_page_follows_the_schema():
    page = (Path(__file__).parents[2] / "docs" / "workbook.md").read_text(encoding="utf-8")
    for name in SHEETS:
        for header, column in described_columns(name):
            assert f"| `{header}` | {column.help} | {column.default or 'required'} |" in page


def test_reading_loads_no_heavy_library():
    code = (
        "import sys, planner; planner.read(sys.argv[1]);"
        "print(*{'pandas', 'xlsxwriter', 'streamlit'} & set(sys.modules))"
    )
    path = Path(__file__).parent / "saved" / "plant.xlsx"
    output = subprocess.check_output([sys.executable, "-c", code, path], cwd=path.parents[3])
    assert output.strip() == b""
