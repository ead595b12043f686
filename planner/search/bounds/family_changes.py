"""Counts of the changeovers between families, such as from cans to bottles, to branch on.

Many changeovers from one pack to another take nearly the same time. Ruling out one of them only
moves the LP to the next, while a branch on their count decides where the line's time goes.
"""

import numpy as np

from planner.core.index_arrays import everywhere
from planner.model.structure import Structure
from planner.model.tight import TightModel

_NO_FAMILY = -1


def add_family_changes(model: TightModel, structure: Structure) -> None:
    """A whole-number column for each period and each two of a line's largest families."""
    program, arcs = model.program, model.arcs
    family_of = np.full(model.cells.shape[:2], _NO_FAMILY)
    for number, (m, members) in enumerate(
        zip(structure.family_lines, structure.families, strict=True)
    ):
        family_of[m, members] = number  # a family comes after those that it holds
    left, entered = family_of[arcs.line, arcs.source], family_of[arcs.line, arcs.target]
    is_change = (left != entered) & (left != _NO_FAMILY) & (entered != _NO_FAMILY)
    keys = np.column_stack([arcs.period, left, entered])[is_change]
    kinds, kind_of_arc = np.unique(keys, axis=0, return_inverse=True)
    each = everywhere(len(kinds))
    counts = program.add_columns(each, upper=model.data.item_count, integer=True)
    rows = program.add_rows("family changes", each, (-1, counts), equal=0)
    program.add_terms(rows[kind_of_arc], 1, arcs.column[is_change])
