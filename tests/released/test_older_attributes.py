"""Attributes that release 6e1d337 allowed, and whose names later became those of columns."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from planner import workbook
from planner.plant_data.cells import ATTRIBUTES, NO_DATA, Address
from planner.plant_data.changes import changes_between
from planner.plant_data.tables import problem_in, tables_of, with_problem
from planner.runs import ChangeSet
from planner.runs.records import UPLOADED
from planner.runs.store import Store
from planner.workbook.problem_rows import plain_tables
from tests.released.files import BACKUP_2
from tests.stored import as_on_restart
from tests.workbook import files
from tests.workbook.test_orders_and_stock import DAILY, dated

either_name = pytest.mark.parametrize("name", ["Hold hours", "late cost", "Min shelf days (QA)"])


def workbook_with(name, first, second, *, has_rule=False, **sheets):
    header, *rows = files.plant()["Items"]
    items = [[*header, name, "Pack"], [*rows[0], first, "PET"], [*rows[1], second, "Can"]]
    if has_rule:
        rules = [["Attribute", "From", "To", "Minutes"], [name, "*", "*", 30]]
        sheets |= {"Changeover_times": None, "Changeover_rules": rules}
    return dated(Items=items, **sheets)


def downloaded(problem):
    return workbook.read(("plant.xlsx", workbook.workbook_bytes(problem)))


@pytest.mark.parametrize(
    ("name", "first", "second", "has_rule"),
    [
        ("Min shelf life", "6 months", "75%", False),
        ("Min shelf life (months)", 6, 9, False),
        ("Hold hours (months)", 6, 9, False),
        ("Hold", 1, 0, False),
        ("Hold hours", "none", 24, False),
        ("Late Cost", "High", "Low", False),
        ("Hold hours", 24, 48, True),
    ],
)
def test_a_workbook_keeps_its_attribute_and_its_download_opens(name, first, second, has_rule):
    reading = workbook.load([workbook_with(name, first, second, has_rule=has_rule)])
    problem = files.problem_in(reading)
    item = problem.items[0]
    assert item.attributes == ((name, str(first)), ("Pack", "PET"))
    assert (item.late_cost, item.hold_hours, item.min_shelf_days) == (None, 0, 0)
    assert workbook.problem_of(reading.tables) == problem
    by_day = replace(problem, demand_due="daily")
    assert (downloaded(problem), downloaded(by_day)) == (problem, by_day)


def test_text_in_such_a_column_is_a_fault_once_the_plant_plans_by_the_day():
    reading = workbook.load([workbook_with("Hold hours", "none", 24, Settings=DAILY)])
    assert files.only_fault(reading).cell == "G2"


@either_name
def test_a_stored_version_keeps_its_attribute_and_can_be_changed(name):
    problem = workbook.read(workbook_with(name, 24, 48, has_rule=True))
    data = with_problem(NO_DATA, problem)
    row = data.ids(ATTRIBUTES)[f"{name} attribute"]
    data = data.with_values([(Address(ATTRIBUTES, row, "Attribute"), name)])  # as it was stored
    Store().apply(ChangeSet(changes_between(NO_DATA, data), UPLOADED))
    data = as_on_restart(Store()).latest().data
    assert problem_in(data) == (problem, ())
    assert changes_between(data, with_problem(data, problem)) == ()
    held = replace(problem, items=tuple(replace(item, hold_hours=6) for item in problem.items))
    assert workbook.problem_of(tables_of(with_problem(data, held))) == held


@either_name
def test_a_draft_of_the_second_release_keeps_its_attribute(name, planner_home):
    problem = workbook.read(workbook_with(name, 24, 48, has_rule=True))
    sheets = {sheet: vars(table) for sheet, table in plain_tables(problem).items()}
    items = sheets["Items"]
    newer = [column.name for column in workbook.schema.DAY_COLUMNS]
    kept = [k for k, column in enumerate(items["columns"]) if column not in newer]
    items["rows"] = [[row[k] for k in kept] for row in items["rows"]]
    items["columns"] = [items["columns"][k].removesuffix(" attribute") for k in kept]
    path = planner_home / "planner.sqlite"
    path.write_bytes(BACKUP_2.read_bytes())
    with closing(sqlite3.connect(path)) as connection, connection:
        text = json.dumps({"version": 1, "sheets": sheets}, default=str)
        connection.execute("UPDATE drafts SET text = ? WHERE key = 'plant'", (text,))
    assert problem_in(Store().latest().data) == (problem, ())
