"""Efficiency slows a line and scrap uses more material, however the shares are written."""

from dataclasses import replace

import pytest

import planner
from planner import workbook
from planner.plant_data.cells import NO_DATA
from planner.plant_data.typed_values import text_of, value_of
from planner.scenarios.input_entries import entries_of
from tests.workbook.files import load, only_fault, plant, problem_in, read, xlsx

MATERIALS = [["Material", "Initial stock", "Lead periods"], ["Cap", 1000, 2]]


def with_scrap(value, header="Scrap"):
    recipes = [["Item", "Material", "Per unit", header], ["Cola", "Cap", 2, value]]
    return {"Materials": MATERIALS, "Recipes": recipes}


@pytest.mark.parametrize("header", ["Efficiency", "OEE %", "Efficiency (%)"])
@pytest.mark.parametrize("value", [0.8, 80, "80%", "80 %", "0,8"])
def test_filling_takes_the_minutes_over_the_efficiency(header, value):
    problem = read(Lines=[["Line", header], ["L1", value]])
    assert problem.arrays.lines[0].minutes_per_unit.tolist() == [0.0625, 1.25]


def test_an_items_efficiency_on_a_line_replaces_the_lines():
    rows = [["Line", "Item", "Efficiency"], ["L1", "Cola", 50], ["L1", "Limão", None]]
    problem = read(Lines=[["Line", "Efficiency"], ["L1", 0.8]], Line_items=rows)
    assert problem.arrays.lines[0].minutes_per_unit.tolist() == [0.1, 1.25]
    assert workbook.read(("again.xlsx", workbook.workbook_bytes(problem))) == problem


@pytest.mark.parametrize(
    ("header", "value", "share"),
    [
        ("Scrap", 0.02, 0.02),
        ("Scrap", 2, 0.02),
        ("Scrap", 1, 0.01),
        ("Scrap", "0.5%", 0.005),
        ("Scrap %", 0.5, 0.005),
        ("Component scrap (%)", 2, 0.02),
    ],
)
def test_scrap_is_used_on_top(header, value, share):
    problem = read(**with_scrap(value, header))
    assert problem.arrays.material_per_unit[0, 0] == pytest.approx(2 * (1 + share))
    assert workbook.read(("again.xlsx", workbook.workbook_bytes(problem))) == problem


def test_a_cell_that_shows_a_percentage_holds_the_share():
    def as_percentage(book):
        book["Recipes"]["D2"].number_format = "0%"

    source = xlsx(plant(**with_scrap(0.02, "Scrap %")), adjust=as_percentage)
    assert problem_in(workbook.load([source])).recipes[0].scrap == 0.02


def test_the_editor_takes_percentages_too():
    assert [value_of(text, "efficiency") for text in ("85%", "85", "1.05")] == [0.85, 0.85, 1.05]
    assert [text_of(share, NO_DATA, "scrap") for share in (0.5, 0.005)] == ["50%", "0.5%"]


@pytest.mark.parametrize("value", [0, 250, "fast", -5])
def test_an_impossible_efficiency_is_refused_at_its_cell(value):
    fault = only_fault(load(Lines=[["Line", "Efficiency"], ["L1", value]]))
    assert (fault.sheet, fault.cell) == ("Lines", "B2")


def test_a_program_gives_a_share_and_no_percentage():
    with pytest.raises(planner.InputError, match="Efficiency is 8500%"):
        replace(read(), lines=(planner.Line(name="L1", efficiency=85),))


def test_a_comparison_names_the_efficiency_and_not_the_speed():
    problems = [read(Lines=[["Line", "Efficiency"], ["L1", share]]) for share in (1, 0.8)]
    before, after = entries_of(problems)
    assert {entry[2] for entry in before if before[entry] != after[entry]} == {"Efficiency"}
