"""What a replan writes survives the download, the plant's data and the editor."""

from dataclasses import replace
from datetime import datetime, timedelta, timezone

import pytest

from planner import workbook
from planner.core.problem import Actual, Line, Material, Syrup
from planner.plant_data import edits
from planner.plant_data.changes import changed
from planner.plant_data.grid import TypedCell, Typing
from planner.plant_data.tables import problem_in, tables_of, with_tables
from planner.plant_data.views import TableView, grid_of
from planner.workbook.problem_rows import as_text, plain_tables, tables_in_use
from tests.core.clock_plants import at, dated
from tests.plant_data.test_edits import data_of, deletion, typed
from tests.runs.examples import plant_whose_week_has_begun
from tests.workbook import files
from tests.workbook.files import text_file, told, xlsx

BEGUN = plant_whose_week_has_begun()
SECOND_PASS = datetime(2026, 10, 25, 2, 30, 7, tzinfo=timezone(timedelta(hours=1)))


def begun_at(now, since, *, line=None, **changes):
    start = since + timedelta(hours=5, seconds=59)
    row = Actual(line=line, item="A", quantity=0.1 + 0.2, start=start, end=now, order="007")
    return dated(
        item={"counted_at": now},
        materials=(Material(name="Cap", counted_at=now),),
        plan_from=now,
        filled_since=since,
        filled_so_far=(row, replace(row, start=since), replace(row, start=now, quantity=0)),
        **changes,
    )


def with_two_lines():
    rows = (*BEGUN.filled_so_far, replace(BEGUN.filled_so_far[0], line="Y", item="B"))
    return replace(BEGUN, lines=(*BEGUN.lines, Line(name="Y")), filled_so_far=rows)


every_plant = pytest.mark.parametrize(
    "problem",
    [
        BEGUN,
        with_two_lines(),
        begun_at(at(2), at(0), lots_so_far=2, busy_minutes=1 / 3),
        begun_at(at(2, 14) + timedelta(seconds=31), at(-3), lines=(Line(name="X"),)),
        begun_at(
            SECOND_PASS,
            datetime(2026, 10, 19),
            first=datetime(2026, 10, 19),
            time_zone="Europe/Berlin",
        ),
        dated(materials=(Material(name="Cap", counted_at=at(0)),)),
    ],
)


@every_plant
def test_they_come_back_from_files(problem):
    reading = workbook.load([("plant.xlsx", workbook.workbook_bytes(problem))], for_replan=True)
    assert (files.problem_in(reading), reading.actuals.rows) == (problem, ())
    assert workbook.problem_of(reading.tables) == problem
    tables = tables_in_use(problem).items()
    sheets = {name: [t.columns, *([*map(as_text, row)] for row in t.rows)] for name, t in tables}
    assert workbook.read(*files.text_files(sheets)) == problem


@every_plant
def test_they_come_back_from_tables_and_the_editor(problem):
    assert workbook.problem_of(plain_tables(problem)) == problem
    data = data_of(problem)
    assert problem_in(data) == (problem, ())
    for view in map(
        TableView, ("Filled so far", "Shipped so far", "Items", "Materials", "Settings")
    ):
        grid = grid_of(data, view)
        cells = [
            (row, column.id, text)
            for row, texts in grid.rows.items()
            for column, text in zip(grid.columns, texts, strict=True)
            if column.is_editable and text and column.id not in ("Item", "Material")
        ]
        for entries in (
            [TypedCell(row, column, text, "") for row, column, text in cells],
            [TypedCell(row, column, "", text) for row, column, text in cells],
        ):
            data = changed(data, edits.typed_changes(data, view, Typing(tuple(entries), ())))
    assert problem_in(data) == (problem, ())


def filled_in(data):
    problem, faults = problem_in(data)
    assert faults == ()
    return [(row.line, row.item) for row in problem.filled_so_far]


def test_fillings_follow_a_rename_and_go_with_their_item_or_line():
    data = data_of(with_two_lines())
    renamed = typed(typed(data, "Items", "A", "Item", "Total Cola"), "Lines", "X", "Line", "PET")
    assert filled_in(renamed) == [("PET", "Total Cola"), ("PET", "Total Cola"), ("Y", "B")]
    problem = problem_in(renamed)[0]
    assert workbook.read(("plant.xlsx", workbook.workbook_bytes(problem))) == problem
    for sheet, name in (("Items", "A"), ("Lines", "X")):
        assert filled_in(changed(data, deletion(data, sheet, name))) == [("Y", "B")]


def uploaded(problem, *sources):
    """Return what the Data page makes of them, which must be what the reader does."""
    data = data_of(problem)
    reading = workbook.load(sources, base=tables_of(data), by_day=True)
    assert problem_in(with_tables(data, reading.tables)) == (files.problem_in(reading), ())
    return reading


def test_an_upload_may_remove_a_line_that_has_filled():
    reading = uploaded(with_two_lines(), text_file("lines.csv", [["Line"], ["Y"]]))
    assert [row.line for row in reading.problem.filled_so_far] == ["Y"]


def test_an_upload_may_remove_an_item_that_has_shipped():
    problem = replace(BEGUN, shipped_so_far=(replace(BEGUN.shipped_so_far[0], item="B"),))
    items = tables_in_use(problem)["Items"]
    file = text_file("items.csv", [items.columns, [*map(as_text, items.rows[0])]])
    demand = text_file("demand.csv", [["Item", "W1", "W2"], ["A", 1, 2]])
    assert uploaded(problem, file, demand).problem.shipped_so_far == ()


def test_an_order_list_leaves_what_has_shipped_as_it_is():
    rows = [["Order", "Item", "Quantity", "Due"], ["1", "A", 5, f"{at(4):%Y-%m-%d}"]]
    problem = uploaded(BEGUN, text_file("shipped orders.csv", rows)).problem
    assert (len(problem.orders), problem.shipped_so_far) == (1, BEGUN.shipped_so_far)


def test_a_planners_own_tables_leave_them_as_they_are():
    plain = dated(syrups=(Syrup(name="S"),), materials=(Material(name="Cap"),))
    plain = replace(plain, lines=(Line(name="X", initial_item="A"),), freeze_hours=24)
    sheets = ("Items", "Syrups", "Lines", "Materials", "Settings", "Periods")
    file = "mine.xlsx", workbook.workbook_bytes(plain, sheets=sheets)
    assert uploaded(BEGUN, file).problem == replace(BEGUN, freeze_hours=24)


def periods_from(day):
    weeks = [[f"W{t + 1}", 9, f"{at(day + 7 * t):%Y-%m-%d}"] for t in range(2)]
    return text_file("periods.csv", [["Period", "Max tanks", "Start"], *weeks])


LATER_DEMAND = text_file("demand.csv", [["Item", "W2", "W3"], ["A", 1, 2]])


@pytest.mark.parametrize("file", [LATER_DEMAND, periods_from(7), periods_from(-7)])
def test_they_are_cleared_when_another_period_becomes_the_first(file):
    both = workbook.load([("plant.xlsx", workbook.workbook_bytes(BEGUN)), LATER_DEMAND])
    for reading in (uploaded(BEGUN, file), both):
        problem = files.problem_in(reading)
        assert (problem.plan_from, problem.filled_since, problem.filled_so_far) == (None, None, ())
        assert problem.shipped_so_far == ()
        assert (problem.tanks_so_far, problem.lines[0].lots_so_far) == (0, 0)
        assert (problem.items[0].orders_shipped, problem.freeze_hours) == (0, 8)
        assert told(reading, "Plan from", "cleared")


@pytest.mark.parametrize("name", ["Counted at", "Orders shipped", "counted AT"])
def test_an_older_attribute_of_that_name_stays_one(name):
    header, *rows = files.plant()["Items"]
    problem = files.read(Items=[[*header, name], [*rows[0], "Depot"], [*rows[1], "2026-11-02"]])
    assert [item.attributes for item in problem.items] == [
        ((name, "Depot"),),
        ((name, "2026-11-02"),),
    ]
    begun = replace(
        BEGUN, items=tuple(replace(x, attributes=((name, "Depot"),)) for x in BEGUN.items)
    )
    for one in (problem, begun):
        assert workbook.read(("plant.xlsx", workbook.workbook_bytes(one))) == one
        assert problem_in(data_of(one)) == (one, ())


def test_a_replans_items_are_read_without_its_settings():
    items = tuple(replace(item, orders_shipped=9) for item in BEGUN.items)
    file = "items.xlsx", workbook.workbook_bytes(replace(BEGUN, items=items), sheets=["Items"])
    assert uploaded(BEGUN, file).problem.items == items


def test_an_older_stock_column_of_that_name_is_not_read():
    reading = files.load(
        Materials=[["Material", "Initial stock", "Counted at"], ["Cap", 5, "Bay 2"]]
    )
    assert files.problem_in(reading).materials == (Material(name="Cap", initial_stock=5),)
    assert told(reading, "'Counted at'", "not used")
    count = [["Item", "On hand", "Counted at"], ["A", 5, "Depot"]]
    assert uploaded(dated(), xlsx({"Stock": count})).given == {"Stock on hand"}
