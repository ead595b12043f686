"""Editing a plan, undoing, and taking it through Excel."""

import io
from dataclasses import replace

import openpyxl
import pytest

from planner import workbook
from planner.core.checker import check
from planner.core.plan import Lot
from planner.core.problem import Line, Pin
from planner.editing import lot_edits as editing
from planner.editing.draft import UNDO_STEPS, Draft, PlanState, Touch, dump_draft, parse_draft
from planner.reports.excel import workbook_bytes
from tests.builders import make_plan, make_problem
from tests.editing.plants import mixed_plant, some_valid_plan

PROBLEM = make_problem([[10, 40], [20, 0], [30, 0]])
A1, B1, C1, A2 = ("W1", "A", 10), ("W1", "B", 20), ("W1", "C", 30), ("W2", "A", 40)
PLAN = make_plan(A1, B1, C1, A2)


@pytest.mark.parametrize(
    ("edited", "lots"),
    [
        (editing.set_quantity(PLAN, 1, 5), [A1, ("W1", "B", 5), C1, A2]),
        (editing.remove_lot(PLAN, 1), [A1, C1, A2]),
        (editing.move_lot(PROBLEM, PLAN, 0, "W1", None, 2), [B1, A1, C1, A2]),
        (editing.move_lot(PROBLEM, PLAN, 2, "W1", None, 1), [C1, A1, B1, A2]),
        (editing.move_lot(PROBLEM, PLAN, 0, "W1", None, 9), [B1, C1, A1, A2]),
        (editing.move_lot(PROBLEM, PLAN, 1, "W2", None, None), [A1, C1, A2, ("W2", "B", 20)]),
        (editing.move_lot(PROBLEM, PLAN, 1, "W2", None, 1), [A1, C1, ("W2", "B", 20), A2]),
        (editing.move_lot(PROBLEM, PLAN, 3, "W1", None, None), [("W1", "A", 50), B1, C1]),
        (editing.move_lot(PROBLEM, PLAN, 3, "W1", None, 3), [B1, ("W1", "A", 50), C1]),
        (editing.add_lot(PROBLEM, make_plan(A1, A2), Lot(*B1)), [A1, B1, A2]),
    ],
)
def test_edits(edited, lots):
    assert edited == make_plan(*lots)


def test_a_lot_moves_to_another_line_and_leaves_that_items_other_lot_alone():
    problem = replace(PROBLEM, lines=(Line(name="PET"), Line(name="Cans")))
    plan = editing.in_running_order(problem, make_plan((*A1, "Cans"), (*B1, "PET"), (*A2, "PET")))
    moved = editing.move_lot(problem, plan, 2, "W1", "PET", 1)
    assert moved == make_plan(("W1", "A", 40, "PET"), (*B1, "PET"), (*A1, "Cans"))
    assert moved == check(problem, moved).evaluation.plan


def version(quantity):
    pins = (Pin(period="W1", item="A", quantity=quantity),)
    return PlanState(editing.set_quantity(PLAN, 0, quantity), pins, (Touch("W1", None, "A"),))


def test_undo_and_redo_outlive_storing_and_a_new_edit_ends_redo():
    draft = Draft((version(1),)).changed_to(version(1 / 3)).changed_to(version(3)).undone()
    draft = parse_draft(dump_draft(draft))
    assert [d.current for d in (draft.undone().undone(), draft, draft.redone().redone())] == [
        version(1),
        version(1 / 3),
        version(3),
    ]
    assert draft.changed_to(version(1 / 3)).can_redo
    assert not draft.changed_to(version(4)).can_redo


def test_only_the_latest_steps_are_kept():
    draft = Draft((version(0),))
    for quantity in range(1, UNDO_STEPS + 11):
        draft = draft.changed_to(version(quantity))
    assert (draft.versions[0], draft.at) == (version(10), UNDO_STEPS)


@pytest.mark.parametrize("seed", range(4))
def test_a_download_uploaded_unchanged_costs_the_same_and_breaks_nothing(seed):
    problem = mixed_plant(seed)
    plan = some_valid_plan(problem, seed)
    uploaded = workbook.read_plan(("plan.xlsx", workbook_bytes(problem, plan)), problem)
    report = check(problem, uploaded)
    assert report.violations == ()
    assert report.cost.total == pytest.approx(check(problem, plan).cost.total)


def test_a_download_edited_to_overload_a_week_names_the_week_and_the_minutes():
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(PROBLEM, PLAN)))
    cells = [cell for row in book["Schedule"].iter_rows() for cell in row]
    column = next(cell.column for cell in cells if str(cell.value).startswith("Quantity"))
    next(cell for cell in cells if (cell.column, cell.value) == (column, 40)).value = 1075
    book.save(edited := io.BytesIO())
    report = check(PROBLEM, workbook.read_plan(("plan.xlsx", edited.getvalue()), PROBLEM))
    assert [violation.message for violation in report.violations] == [
        "W2 is overloaded by 75 minutes: it needs 1,075 and has 1,000."
    ]
