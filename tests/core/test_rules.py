"""The rules' declarations are whole: nothing reaches a solver or a file without them."""

from dataclasses import fields

import pytest

from planner import Cost
from planner.core.arrays import Arrays, LineArrays
from planner.core.rules import COST_KINDS
from planner.workbook import schema

NOT_TYPED = {"attributes", "changeover_minutes", "changeover_costs", "is_frozen"}


@pytest.mark.parametrize("record", [Arrays, LineArrays])
def test_every_number_declares_its_unit(record):
    assert [field.name for field in fields(record) if "unit" not in field.metadata] == []
    amounts = [field for field in fields(record) if field.type in ("float", "Floats")]
    counts = {field.name for field in amounts if not field.metadata["unit"]}
    assert counts <= {"max_lots", "max_tanks"}


@pytest.mark.parametrize("sheet", schema.RECORD_TYPES)
def test_every_field_has_its_column(sheet):
    own = {field.name for field in fields(schema.RECORD_TYPES[sheet])} - NOT_TYPED
    assert own == {column.field for column in schema.SHEETS[sheet].columns}


def test_every_cost_has_its_rule():
    assert set(COST_KINDS) == {field.name for field in fields(Cost)}
