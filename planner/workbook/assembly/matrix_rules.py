"""Turns a matrix by flavour, pack or another attribute into changeover rules."""

import math

from planner.workbook import schema
from planner.workbook.assembly.matrices import Filled
from planner.workbook.assembly.values import BAD
from planner.workbook.cells.names import quoted
from planner.workbook.formats.grid import Cell
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, value_of

# By attribute and line, then by Changeover times or Changeover costs.
Matrices = dict[tuple[str, str | None], dict[str, Filled]]


def add_rules(rules: Records, matrices: Matrices, log: Log) -> None:
    """They take the place of any rules for that attribute and line."""
    for (attribute, line), tables in matrices.items():
        times, costs = tables.get(schema.TIMES), tables.get(schema.COSTS)
        own = {
            (value_of(row, "From"), value_of(row, "To")): row
            for row in rules.rows
            if (value_of(row, "Attribute"), value_of(row, "Line")) == (attribute, line)
        }
        rules.rows = [row for row in rules.rows if not any(row is other for other in own.values())]
        if times:
            fixed = {"Attribute": Cell(attribute), "Line": Cell(line)}
            own = {
                pair: fixed
                | {"From": Cell(pair[0]), "To": Cell(pair[1]), "Minutes": Cell(cell.value)}
                for pair, cell in times.cells.items()
                if pair[0] != pair[1] or cell.value not in (0, BAD, math.inf)
            }
            text = f"This matrix is by {attribute}, and was read as changeover rules."
            log.notice(times.origin, text)
        for pair, cell in costs.cells.items() if costs else ():
            if pair in own:
                own[pair]["Cost"] = Cell(cell.value)
            elif costs and pair[0] != pair[1]:
                message = f"{quoted(pair[0])} → {quoted(pair[1])} has a cost but no minutes."
                log.fault(costs.origin, cell, message, f"Give the minutes by {attribute} too.")
        rules.rows += own.values()
        if times and not rules.origin.file:
            rules.origin = times.origin
