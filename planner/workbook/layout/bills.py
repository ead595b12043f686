"""Recipes and deliveries as ERP systems list them: with units, and for a base quantity."""

import re
from dataclasses import replace

from planner.core.columns import Column
from planner.workbook import schema
from planner.workbook.cells.names import label
from planner.workbook.cells.units import is_measure, split_brackets
from planner.workbook.formats.grid import Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records
from planner.workbook.layout.named_columns import records_in
from planner.workbook.layout.stated_units import table_titles
from planner.workbook.layout.vocabulary import PER_BASE

BASE = Column("Base quantity", "number", "", "The units that Per unit is for.", "1")
UNIT = Column("Unit", "text", "", "What the quantity is counted in.", "the material's")
# Each table's amounts of material, and the columns that a file may have beside the schema's.
AMOUNTS = {
    schema.MATERIALS: "Initial stock",
    schema.RECIPES: "Per unit",
    schema.DELIVERIES: "Quantity",
}
_FURTHER = {schema.RECIPES: (UNIT, BASE), schema.DELIVERIES: (UNIT,)}
_BASE_WORDS = {"thousand": 1000, "mil": 1000, "hundred": 100}


def bill_in(grid: Grid, name: str, log: Log) -> Records:
    table = records_in(grid, name, schema.SHEETS[name].columns + _FURTHER.get(name, ()), log)
    if not (header := table.headers.get(AMOUNTS[name])):
        return table
    text = table.scales[AMOUNTS[name]].said
    measure = PER_BASE.sub("", split_brackets(text)[1]).partition("/")[0].partition(" per ")[0]
    if is_measure(measure):
        for row in table.rows:
            row["Stated unit"] = header._replace(value=measure.strip())
        table.columns["Stated unit"] = UNIT
    if name == schema.RECIPES and BASE.name not in table.headers:
        texts = (text, *table_titles(grid, header.row))
        if found := next(filter(None, map(PER_BASE.search, texts)), None):
            base = _BASE_WORDS.get(found[1].lower()) or int(re.sub(r"\D", "", found[1])) or 1
            table.scales["Per unit"] = replace(table.scales["Per unit"], factor=1 / base)
            log.notice(
                grid.origin, f"Quantities '{label(found[0])}' were divided by {base:,}.", header
            )
    return table
