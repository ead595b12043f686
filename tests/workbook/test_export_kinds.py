"""No export of the 18 kinds is misread in silence, and a mapping reads each as it is meant."""

import numpy as np
import pytest

from planner import workbook
from planner.workbook.mapping_file import mapping_text, read_mapping
from tests.workbook.export_kinds import EXPORTS
from tests.workbook.files import problem_in, xlsx

CASES = pytest.mark.parametrize("export", EXPORTS, ids=lambda x: f"{x.kind}, {x.name}")
DAYS_OFF = {"shifts of no length": "They are days off"}
# What the planner changes in the form. The other exports are right as it is filled in.
CORRECTIONS = {
    "German, with a cross": {
        "rows with Absagekennz. = X": "Leave those rows out",
        "rows with Absagekennz. = (blank)": "Count those rows",
    },
    "letters for a status": {"rows by GBSTA": "All but C"},
    "an end date that is mostly blank": {"column Phased out": "Valid to"},
    "times as Excel holds them": DAYS_OFF,
    "German, with the hours beside it": DAYS_OFF
    | {
        "plant.xlsx|Shifts|table": "Shifts",
        "column Tag": "Day",
        "column Von": "From",
        "column Bis": "To",
    },
}


def sources(export):
    return [xlsx(export.given_sheets), *((n, text.encode()) for n, text in export.files.items())]


def numbers(problem):
    """Return all that decides a plan's cost, in whichever tables the problem has it."""
    data, line = problem.arrays, problem.arrays.lines[0]
    arrays = (data.demand, data.initial_stock, data.material_per_unit, data.material_limit)
    space = [item.space_per_unit for item in problem.items]
    pins = [(pin.period, pin.item, pin.quantity) for pin in problem.pins]
    return [np.round(array, 9).tolist() for array in (*arrays, line.capacity, space)], pins


def meant(export):
    return numbers(workbook.read(xlsx(export.meant_sheets)))


@CASES
def test_with_no_mapping_it_is_read_rightly_or_refused_with_its_place(export):
    reading = workbook.load(sources(export))
    if reading.problem:
        assert numbers(reading.problem) == meant(export)
    else:
        assert reading.faults[0].file and reading.faults[0].remedy


@CASES
def test_the_form_reads_it_as_meant_and_so_does_its_mapping_file(export):
    choices = CORRECTIONS.get(export.name, {})
    reading = workbook.load(sources(export), choices=choices, accepts_suggestions=True)
    assert numbers(problem_in(reading)) == meant(export)
    text = mapping_text(table.profile for table in reading.file_tables)
    profiles = read_mapping("mapping.toml", text.encode())
    again = workbook.load(sources(export), profiles=profiles, is_strict=True)
    assert problem_in(again) == reading.problem
    assert all(table.is_known for table in again.file_tables)
