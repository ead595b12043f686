"""The tight formulation: the shared model plus inequalities that lift its LP bound.

It has no subtour rows. ``planner.search.bounds.subtours`` adds those that a solution breaks.
"""

import numpy as np

from planner.core.arrays import Arrays, Bools, Ints
from planner.core.problem import Problem
from planner.model.constraints import add_litres, add_shared_constraints
from planner.model.demand_shares import add_demand_shares
from planner.model.program import ABSENT, everywhere
from planner.model.structure import Structure
from planner.model.variables import Model


class TightModel(Model):
    def __init__(self, problem: Problem, structure: Structure, arc_mask: Bools | None = None):
        super().__init__(problem, arc_mask, is_ordered=structure.order_matters)
        add_shared_constraints(self, self.largest_lot)
        self.program.set_integer(self.setup)
        self.runs = self.setup if structure.setups_always_run else _runs(self)
        self.stays = _stays(self)
        self.visits = _visits(self, structure.families)
        _tank_fill(self)
        _tank_per_run(self)
        _minimum_from_running_items(self)
        add_demand_shares(self, self.runs)


def _runs(model: Model) -> Ints:
    """1 where an item makes anything, which needs a setup or a carried line. Always valid."""
    program = model.program
    runs = program.add_columns(model.cells, upper=1, integer=model.data.carry_over)
    program.add_rows(model.cells, (1, runs), (-1, model.setup), (-1, model.carried), at_most=0)
    program.add_rows(model.cells, (1, model.make), (-model.largest_lot, runs), at_most=0)
    return runs


def _stays(model: Model) -> Ints:
    """1 where the line stays on its carried item all period, so that nothing is set up.

    Always valid: an item that ends a period was either set up in it or never left.
    """
    program = model.program
    stays = program.add_columns(model.carried != ABSENT, upper=1)
    if model.data.carry_over:
        program.add_rows(model.cells, (1, model.last), (-1, model.setup), (-1, stays), at_most=0)
        program.add_rows(stays != ABSENT, (1, stays), (-1, model.carried), at_most=0)
        unchanged = program.add_columns(model.periods, upper=1)
        program.add_rows(model.periods, (-1, unchanged), (1, stays), equal=0)
        program.add_rows(model.cells, (1, unchanged), (1, model.setup), at_most=1)
    return stays


def _visits(model: TightModel, families: Bools) -> Ints:
    """By [family, period], 1 where any of the family's items is set up: the line must get in.

    Valid for any sets of items. These are subtour cuts, with a variable worth branching on.
    """
    program, arcs = model.program, model.arcs
    visits = program.add_columns(
        everywhere(len(families), model.data.period_count), upper=1, integer=True
    )
    for members, visit in zip(families, visits, strict=True):
        setups = model.setup[members]
        program.add_rows(model.cells[members], (1, setups), (-1, visit), at_most=0)
        entries = program.add_rows(
            model.periods,
            (1, setups),
            (1, model.carried[members]),
            (-1, model.stays[members]),
            (-1, visit),
            at_least=0,
        )
        within = members[arcs.source] & members[arcs.target]
        program.add_terms(entries[arcs.period[within]], -1, arcs.column[within])
    return visits


def _tank_fill(model: Model) -> None:
    """(2) and (3), with the slack of the last tank only where there is a tank. Always valid."""
    program, size = model.program, model.data.tank_litres
    slack = size - model.data.min_litres[:, None]
    add_litres(model, program.add_rows(model.tank_cells, (-size, model.tanks), at_most=0))
    terms = (-size, model.tanks), (slack, model.syrup_made)
    add_litres(model, program.add_rows(model.tank_cells, *terms, at_least=0))


def _of_items(data: Arrays, by_syrup: Ints) -> Ints:
    """For each item the row of its syrup; absent for an item without one."""
    return np.vstack([by_syrup, np.full(data.period_count, ABSENT)])[data.syrup_of]


def _tank_per_run(model: TightModel) -> None:
    """An item that draws syrup runs only where its syrup is made.

    Always valid for ``runs`` of their own; where setups stand in for them, valid for some
    optimal plan because ``Structure.setups_always_run`` holds.
    """
    draws = model.cells & (model.data.syrup_per_unit > 0)[:, None]
    made = _of_items(model.data, model.syrup_made)
    model.program.add_rows(draws, (1, model.runs), (-1, made), at_most=0)


def _minimum_from_running_items(model: TightModel) -> None:
    """The tank minimum is drawn by items that run, each counting for at most the minimum.

    Always valid: either one item draws the minimum alone, or every item counts in full.
    """
    data, program = model.data, model.program
    minimum = np.append(data.min_litres, 0.0)[data.syrup_of, None]
    per_unit = data.syrup_per_unit[:, None]
    counts = model.cells & (minimum > 0) & (per_unit > 0)
    share = program.add_columns(counts, upper=1)
    program.add_rows(counts, (minimum, share), (-per_unit, model.make), at_most=0)
    program.add_rows(counts, (1, share), (-1, model.runs), at_most=0)
    has_minimum = model.tank_cells & (data.min_litres > 0)[:, None]
    rows = program.add_rows(has_minimum, (-1, model.syrup_made), at_least=0)
    program.add_terms(_of_items(data, rows), 1, share)
