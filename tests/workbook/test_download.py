"""The workbooks without a plan, and plans in any table."""

import io
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from planner import workbook
from planner.core.errors import InputError
from planner.workbook.schema import ACTUALS, BEGUN_COLUMNS, PAST_SHEETS, SHEETS
from planner.workbook.writing.input_sheets import described_columns
from tests.builders import make_plan, make_problem
from tests.workbook.files import text_file, xlsx

PROBLEM = make_problem([[300, 0], [0, 50]])


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def test_a_plan_in_any_table():
    rows = [["Semana", "Produto", "Qtd"], [2, "b", "1,5"], ["W1", "A", 0]]
    expected = make_plan(("W2", "B", 1.5), ("W1", "A", 0))
    assert workbook.read_plan(text_file("mine.csv", rows, ";"), PROBLEM) == expected
    with pytest.raises(InputError) as error:
        workbook.read_plan(xlsx({"Mine": [*rows, ["W9", "Z", None]]}), PROBLEM)
    assert [fault.cell for fault in error.value.faults] == ["A4", "B4", "C4"]


def test_numbers_come_back_to_their_last_digit():
    problem = make_problem([[0.1 + 0.2, 1e-7, 123456789.12345679]], item={"holding_cost": 1 / 3})
    assert workbook.read(("plant.xlsx", workbook.workbook_bytes(problem))) == problem


def test_the_template_plans_whole_cases_on_dates():
    problem = workbook.read(("template.xlsx", workbook.template_bytes()))
    assert {item.lot_multiple for item in problem.items} == {1}
    assert [period.start.weekday() for period in problem.periods] == [0, 0]
    assert problem.arrays.lines[0].capacity.tolist() == [2400, 2400]


def test_the_template_reads_cleanly_and_explains_every_column():
    content = workbook.template_bytes()
    reading = workbook.load([("template.xlsx", content)])
    assert (reading.faults, reading.notices) == ((), ())
    book = opened(content)
    for name in SHEETS.keys() - set(PAST_SHEETS):
        typed = {column.name for column in SHEETS[name].columns if column not in BEGUN_COLUMNS}
        assert typed <= {cell.value for cell in book[name][1]}
        assert all(cell.comment.text for cell in book[name][1])
    texts = {*book.sheetnames, *(value for sheet in book for row in sheet.values for value in row)}
    assert not texts & {*PAST_SHEETS, *(column.name for column in BEGUN_COLUMNS)}
    assert "Freeze hours" in texts


def test_the_reference_page_follows_the_schema():
    page = (Path(__file__).parents[2] / "docs" / "workbook.md").read_text(encoding="utf-8")
    for name in (*SHEETS, ACTUALS):
        for header, column in described_columns(name):
            assert f"| `{header}` | {column.help} | {column.default or 'required'}" in page


def test_reading_loads_no_heavy_library():
    code = (
        "import sys, planner; planner.read(sys.argv[1]);"
        "print(*{'pandas', 'openpyxl', 'streamlit'} & set(sys.modules))"
    )
    path = Path(__file__).parent / "saved" / "plant.xlsx"
    output = subprocess.check_output([sys.executable, "-c", code, path], cwd=path.parents[3])
    assert output.strip() == b""
