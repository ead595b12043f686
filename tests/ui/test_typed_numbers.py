import pandas as pd
import pytest

from planner import workbook
from planner.generator import showcase_sample
from planner.ui.table_editor import units_in
from planner.ui.typed_numbers import as_numbers, as_typed, mark_proven_by

TIMES = units_in(workbook.schema.SHEETS["Changeover times"])


@pytest.mark.parametrize(
    ("typed", "value"),
    [("1,5", 1.5), ("1.401,40", 1401.4), ("1 200", 1200), ("0:45", 45), ("x", "x"), ("-3", "-3")],
)
def test_typed_numbers_are_read_as_in_a_file(typed, value):
    frame = pd.DataFrame({workbook.schema.CORNER: ["007"], "7": [typed]})
    assert as_numbers(frame, TIMES, None).iloc[0].tolist() == ["007", value]


def test_the_editors_own_numbers_mean_the_same_whatever_the_users_decimal_mark():
    shown = as_typed(pd.DataFrame({workbook.schema.CORNER: ["1.125"], "B": [1.125]}), TIMES)
    assert as_numbers(shown, TIMES, ",").iloc[0].tolist() == ["1.125", 1.125]


@pytest.mark.parametrize(
    ("texts", "mark"),
    [(["0.26", "1,5"], ","), (["1,200.5"], "."), (["0.26", "1.200"], None), (["1,200"], None)],
)
def test_only_what_the_user_typed_proves_a_decimal_mark(texts, mark):
    assert mark_proven_by(texts) == mark


def test_every_table_comes_back_from_the_editor_as_it_went_in():
    problem, edited = showcase_sample(), {}
    for name, frame in workbook.tables_of(problem).items():
        units = units_in(workbook.schema.SHEETS[name])
        edited[name] = as_numbers(as_typed(frame, units), units, ",")
    assert workbook.problem_of(workbook.parse_tables(workbook.dump_tables(edited))) == problem
