"""Several lines, the syrup room and materials, in the clean form and as plants keep them."""

import json

import pytest

from planner import workbook
from planner.core.errors import InputError
from planner.core.plan import Lot
from planner.generator import random_plant
from planner.plant_data.tables import tables_of
from planner.plant_data.views import topics_in_use
from planner.workbook.problem_rows import plain_tables, tables_in_use
from tests.plant_data.test_edits import data_of, typed
from tests.stored import first_release_with, through_the_store
from tests.workbook.files import (
    CLEAN,
    load,
    only_fault,
    plant,
    problem_in,
    read,
    text_file,
    told,
    xlsx,
)

LINES = [["Line"], ["Line 1"], ["Line 2"]]
SPEEDS = [["Line", "Item", "Minutes per unit"], ["Line 1", "Cola", 0.5], ["Line 1", "Limão", 0.25]]
SPEEDS += [["Line 2", "Cola", 0.1]]
MATERIALS = [["Material", "Initial stock", "Lead periods", "Unit"], ["Cap", 900, 1, "pcs"]]
MATERIALS += [["Sugar", 50, 2, "kg"]]
RECIPES = [["Item", "Material", "Per unit"], ["Cola", "Cap", 6], ["Cola", "Sugar", 0.25]]
RECIPES += [["Clear", "Sugar", 0.5]]
LIST = ["Line", "From", "To", "Minutes"]


def matrix(there, back):
    return [["From \\ To", "Cola", "Limão"], ["Cola", 0, there], ["Limão", back, 0]]


def test_every_sheet_survives_the_editor_and_the_workbook():
    everything = dict.fromkeys(("room", "cleaning", "materials", "warehouse"), True)
    problem = random_plant(1, items=8, syrups=3, periods=3, lines=2, **everything)
    data = through_the_store(plain_tables(problem))
    assert workbook.problem_of(tables_of(data)) == problem
    assert workbook.read(("plant.xlsx", workbook.workbook_bytes(problem))) == problem
    assert {"Several lines", "Syrup room", "Materials"} <= topics_in_use(data)


def test_a_plain_plant_sees_none_of_it():
    assert topics_in_use(data_of(CLEAN)) == set()
    tables = tables_in_use(CLEAN)
    assert list(tables) == list(plant())
    assert tables["Items"].columns[-1] == "Safety cost"
    assert tables["Settings"].rows[-1][0] == "Currency"


def test_tables_stored_before_these_sheets_open_and_keep_their_attributes(planner_home):
    sheets = {name: vars(table) for name, table in tables_in_use(CLEAN).items()}
    sheets["Items"]["columns"].append("Max cover")
    for row in sheets["Items"]["rows"]:
        row.append("tarpaulin")
    drafts = {"plant": json.dumps({"version": 1, "sheets": sheets})}
    tables = tables_of(first_release_with(planner_home, drafts).latest().data)
    assert list(tables) == list(workbook.schema.SHEETS)
    item = workbook.problem_of(tables).items[0]
    assert (item.max_cover, item.attributes) == (None, (("Max cover attribute", "tarpaulin"),))


def test_a_plant_with_no_syrup_and_one_item_needs_three_sheets():
    sheets = {
        "Items": [
            ["Item", "Minutes per unit", "Holding cost", "Backorder cost"],
            ["Water", 1, 1, 9],
        ],
        "Periods": [["Period", "Capacity minutes"], ["W1", 600]],
        "Demand": [["Item", "W1"], ["Water", 70]],
    }
    assert workbook.read(xlsx(sheets)).demand == ((70,),)


@pytest.mark.parametrize(
    "grid",
    [
        [["Item", "Line 1", "Line 2"], ["Cola", 0.5, 0.1], ["Limão", 0.25, None]],
        [["Cases per hour"], ["Item", "Line 1", "Line 2"], ["Cola", 120, 600], ["Limão", 240, "-"]],
        [["SKU", "Line 1 (cs/h)", "Line 2 (cs/h)"], ["Cola", 120, 600], ["Limão", 240, "x"]],
        [["Line", "Cola", "Limão"], ["Line 1", 0.5, 0.25], ["Line 2", 0.1, 0]],
        [SPEEDS[0], SPEEDS[1], [None, "Limão", 0.25], SPEEDS[3]],
    ],
)
def test_speeds_as_a_grid(grid):
    expected = read(Lines=LINES, Line_items=SPEEDS).line_items
    assert set(read(Lines=LINES, Line_items=grid).line_items) == set(expected)


def test_a_grid_of_large_numbers_with_no_unit_is_asked_about():
    grid = [["Item", "Line 1", "Line 2"], ["Cola", 120, 600], ["Limão", 240, None]]
    source = xlsx(plant(Lines=LINES, Speeds=grid))
    assert [q.topic for q in workbook.load([source]).open_questions] == ["speeds"]
    problem = problem_in(workbook.load([source], choices={"speeds": "units per h"}))
    assert problem.line_items[0].minutes_per_unit == 0.5


def test_a_matrix_belongs_to_the_line_that_it_is_named_after():
    sheets = plant(Lines=LINES, Changeover_times=None) | {"Changeovers L1": matrix(5, 6)}
    problem = workbook.read(text_file("Line 2.csv", matrix(7, 8)), xlsx(sheets))
    assert [line.changeover_minutes[0][1] for line in problem.lines] == [5, 7]
    assert problem.changeover_minutes is None
    later = workbook.load([text_file("line_2.csv", matrix(9, 9))], base=tables_of(data_of(problem)))
    assert [line.changeover_minutes[0][1] for line in later.problem.lines] == [5, 9]
    assert workbook.problem_of(later.tables) == later.problem


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        (
            {"Line_items": [*SPEEDS, ["Glass", "Cola", 1]]},
            "Line items A5",
            "'Glass' is not in Lines",
        ),
        ({"Line_items": SPEEDS[:2]}, "Items A3", "no line can make"),
        ({"Changeover_times_Line_7": matrix(1, 1)}, "Changeover times Line 7 ", "not in Lines"),
        ({"Changeover_times": None, "Line_1": matrix(5, None)}, "Line 1 B3", "on 'Line 1'"),
        (
            {"Changeover_times": [LIST, ["Line 1", "Cola", "Limão", 5]]},
            "Changeover times ",
            "'Limão' → 'Cola'",
        ),
        (
            {"Pins": [["Period", "Item", "Line"], ["Week 1", "Limão", "Line 2"]]},
            "Pins C2",
            "cannot make",
        ),
        (
            {"Syrup_tanks": [["Tank", "Litres", "Lines"], ["T", 2000, "1, 2, Keg"]]},
            "Syrup tanks C2",
            "'Keg'",
        ),
        (
            {"Syrup_tanks": [["Tank", "Litres", "Lines"], ["T", 2000, "Line 1"]]},
            "Lines A3",
            "No tank",
        ),
        (
            {"Materials": MATERIALS, "Recipes": [*RECIPES, ["Cola", "Film", 1]]},
            "Recipes B5",
            "'Film'",
        ),
        (
            {"Materials": [["Material", "Lead time (working days)"], ["Cap", 14]]},
            "Materials B1",
            "converted",
        ),
    ],
)
def test_a_fault_names_its_cell(changes, place, words):
    fault = only_fault(load(**{"Lines": LINES, "Line_items": SPEEDS} | changes))
    assert (fault.file, f"{fault.sheet} {fault.cell}") == ("plant.xlsx", place)
    assert words in fault.message


def test_the_one_line_of_a_plant_may_have_a_name():
    rows = [LIST, ["PET", "Cola", "Limão", 45], ["PET", "Limão", "Cola", 20]]
    assert read(Changeover_times=rows).changeover_minutes == ((None, 45), (20, None))


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Recipes", [["Syrup", "Sugar", "Water"], ["Dark", 1, 2]]),
        ("Recipes", [["Flavour", "Ingredient", "Amount"], ["Dark", "Sugar", "a lot"]]),
        ("Recipes", [["Product", "Material", "Qty"], ["Cola", "Sugar", 3]]),
        ("Materials", [["Material", "Supplier", "Price"], ["Cap", "A", 3], ["Cap", "B", 4]]),
        ("Materials", [["Code", "Description", "Stock", "Unit"], ["C1", "Poster", "low", "pcs"]]),
        ("Materials", [["Ask Ann about the posters"]]),
        ("Deliveries", [["Date", "Supplier", "Material", "Quantity"], ["soon", "A", "Cap", 5]]),
        ("BOM", [["Item", "Component", "Qty"], ["Cola", "Cap", 6]]),
        ("Tanks", [["Tank", "Capacity"], ["T1", 5000]]),
        ("Machines", [["Machine", "Year"], ["Filler", 1999], ["Labeller", 2004]]),
        ("Speeds", [["Line", "Item", "Cases per hour"], ["L1", "Cola", 100]]),
    ],
)
def test_a_sheet_kept_for_reference_changes_nothing(name, rows):
    reading = load(**{name: rows})
    assert problem_in(reading) == CLEAN
    assert told(reading, name, "not used")


def test_a_log_of_trucks_is_no_table_of_deliveries():
    trucks = [["Date", "Truck", "Driver"], ["2026-11-02", "T1", "Al"]]
    sheets = {"Materials": MATERIALS, "Recipes": RECIPES}
    assert read(**sheets, Deliveries=trucks) == read(**sheets)


@pytest.mark.parametrize(
    ("sheets", "place"),
    [
        ({"Materials": [MATERIALS[0], ["Cap", "low", 1]]}, ("Materials", "B2")),
        (
            {
                "Materials": [["Code", "Stock", "Supplier"], ["Cap", "low", "A"]],
                "Recipes": [["Product", "Component", "Qty"], ["Cola", "Cap", 6]],
            },
            ("Materials", "B2"),
        ),
        ({"Materials": MATERIALS, "Recipes": [RECIPES[0], ["Cola", "Lid", 6]]}, ("Recipes", "B2")),
        (
            {"Materials": MATERIALS, "Deliveries": [["Component", "Week", "Qty"], ["Cap", 1, "?"]]},
            ("Deliveries", "C2"),
        ),
    ],
)
def test_the_sheets_on_materials_still_show_their_faults(sheets, place):
    fault = only_fault(load(**sheets))
    assert (fault.sheet, fault.cell) == place


def test_sheet_names_that_an_erp_system_uses_for_other_things():
    orders = [["Item", "Week", "Quantity"], ["Cola", "Week 1", 1200], ["Cola", "Week 2", 300]]
    orders += [["Limão", "Week 2", 450]]
    assert read(Items=None, Materials=plant()["Items"]) == CLEAN
    for name in ("Deliveries", "Line items"):
        assert read(Demand=None, **{name: orders}) == CLEAN


@pytest.mark.parametrize(
    "bill",
    [
        [
            ["Parent", "Component", "Qty per 1,000", "UoM"],
            ["Cola", "Cap", 6000, "EA"],
            [None, "Sugar", 250, "KG"],
            ["Clear", "Sugar", 500, "kg"],
        ],
        [
            ["Material", "Base quantity", "Component", "Quantity"],
            ["Cola", 100, "Cap", 600],
            [None, None, "Sugar", 25],
            ["Clear", 10, "Sugar", 5],
        ],
        [
            ["Quantities per 1000 units"],
            RECIPES[0],
            ["Cola"],
            [None, "Cap", 6000],
            [None, "Sugar", 250],
            ["Clear"],
            [None, "Sugar", 500],
        ],
    ],
)
def test_a_bill_of_materials(bill):
    assert read(Materials=MATERIALS, BOM=bill) == read(Materials=MATERIALS, Recipes=RECIPES)


@pytest.mark.parametrize(
    ("bill", "cell"),
    [
        ([["Item", "Material", "Per unit", "Unit"], ["Cola", "Sugar", 250, "{}"]], "D2"),
        ([["Item", "Material", "Quantity ({})"], ["Cola", "Sugar", 250]], "C1"),
    ],
)
def test_units_of_a_material_convert_only_within_their_kind(bill, cell):
    def recipes(unit):
        return [[str(value).format(unit) for value in row] for row in bill]

    assert read(Materials=MATERIALS, Recipes=recipes("g")).recipes[0].per_unit == 0.25
    fault = only_fault(load(Materials=MATERIALS, Recipes=recipes("ml")))
    assert (fault.cell, "'ml'" in fault.message, "'kg'" in fault.message) == (cell, True, True)


def test_a_delivery_after_the_periods_is_left_out_with_a_notice():
    rows = [["Material", "Period", "Quantity"], ["Cap", "W2", 70], ["Cap", "Week 9", 80]]
    reading = load(Materials=MATERIALS, Recipes=RECIPES, Deliveries=rows)
    assert [(d.period, d.quantity) for d in reading.problem.deliveries] == [("Week 2", 70)]
    assert told(reading, "cell B3", "after the last period")


def test_renaming_an_item_in_the_editor_carries_to_its_lines_and_recipes():
    problem = read(Lines=LINES, Line_items=SPEEDS, Materials=MATERIALS, Recipes=RECIPES)
    data = typed(data_of(problem), "Items", "Cola", "Item", "Classic")
    renamed = workbook.problem_of(tables_of(data))
    assert renamed.line_items[0].item == renamed.recipes[0].item == "Classic"


def test_a_plan_file_names_the_line_where_several_could():
    problem = read(Lines=LINES, Line_items=SPEEDS)
    rows = [["Period", "Line", "Item", "Quantity"], ["Week 1", "line 2", "Cola", 5]]
    plan = workbook.read_plan(text_file("plan.csv", [*rows, ["Week 1", None, "Limão", 6]]), problem)
    assert plan.lots == (Lot("Week 1", "Cola", 5, "Line 2"), Lot("Week 1", "Limão", 6))
    with pytest.raises(InputError, match="B3: Several lines"):
        workbook.read_plan(text_file("plan.csv", [*rows, ["Week 2", None, "Cola", 6]]), problem)
