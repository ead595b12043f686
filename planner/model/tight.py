"""The tight formulation: the shared model plus inequalities that lift its LP bound.

It has no subtour rows. ``planner.search.bounds.subtours`` adds those that a solution breaks.
With a syrup room or cleaning it is a relaxation, whose solutions need not be plans.
"""

from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Bools, Floats, Ints
from planner.core.index_arrays import ABSENT, everywhere
from planner.model.constraints import add_shared_constraints
from planner.model.demand_shares import PERIODS_EARLY, add_demand_shares
from planner.model.largest_lots import ratio
from planner.model.scaling import ScaledProblem
from planner.model.structure import Structure
from planner.model.tank_rows import add_tank_levels, add_tank_links, most_tanks
from planner.model.variables import Model


@dataclass(frozen=True)
class Families:
    """Each family's members as three parallel arrays, and its columns by [family, period]."""

    family: Ints
    line: Ints
    item: Ints
    entries: Ints  # how often the line gets into it; these two exist only where it may carry a run
    carried: Ints


class TightModel(Model):
    """Only the items in ``focus``, by default all, get the rows that tighten lot sizes."""

    def __init__(
        self,
        scaled: ScaledProblem,
        structure: Structure,
        arc_mask: Bools | None = None,
        focus: Bools | None = None,
        periods_early: int = PERIODS_EARLY,
    ) -> None:
        super().__init__(scaled, arc_mask, is_ordered=structure.order_matters)
        must_run = self.cells & (structure.setups_always_run | (self.lines.min_lot > 0))
        is_own = self.cells & (~must_run | self.data.carry_over | self.data.running)
        # The rows of a run that is a variable of its own imply (8).
        add_shared_constraints(self, np.where(is_own, np.inf, self.largest_lot), most_tanks(self))
        self.program.set_integer(self.setup)
        self.runs = _runs(self, must_run, is_own)
        self.pool_runs = _pool_runs(self)
        self.stays = _stays(self)
        self.families = _families(self, structure)
        add_tank_levels(self)
        add_tank_links(self, self.runs, self.pool_runs)
        focus = everywhere(self.data.item_count) if focus is None else focus
        self.shares = add_demand_shares(self, self.runs, self.pool_runs, focus, periods_early)


def column_limits(model: TightModel) -> Floats:
    """Upper limits that some optimal plan keeps."""
    data, lines, program = model.data, model.lines, model.program.copy()
    most = np.where(model.cells, model.largest_lot, 0.0)
    stock = most.sum(axis=0).cumsum(axis=1) + data.opening_balance.clip(min=0.0)[:, None]
    for columns, limit in (
        (model.make, most),
        (model.continued, most),
        (model.multiples, ratio(most, data.lot_multiple[:, None], 0.0)),
        (model.stock, stock),
        (model.excess, stock),
        (model.overflow, (data.space_per_unit[:, None] * stock.clip(max=1e30)).sum(axis=0)),
        (model.backorder, data.net_demand.cumsum(axis=1)),
        (model.shortfall, data.safety_stock[:, None]),
        (model.closing_shortfall, data.closing_stock[:, None]),
        (model.tanks, most_tanks(model)),
        (model.cleanings, lines.most_minutes / lines.clean_every),
    ):
        program.limit(columns, 0.0, limit)
    return program.upper


def _runs(model: Model, must_run: Bools, own: Bools) -> Ints:
    """1 where an item makes anything, which needs a setup or a carried line.

    Where no setup-only lot pays, or a minimum lot rules it out, every setup runs but one that is
    carried over. Without carry-over the setup then stands in for the run.
    """
    program, data, setup, most = model.program, model.data, model.setup, model.largest_lot
    runs = program.add_columns(own, upper=1, integer=data.may_carry)
    program.add_rows("runs", own, (1, runs), (-1, setup), (-1, model.carried), at_most=0)
    program.add_rows("runs", own & np.isfinite(most), (1, model.make), (-most, runs), at_most=0)
    may_wait = ~((model.lines.min_lot > 0) & data.min_lot_within_period)
    terms = (1, runs), (-1, setup), (may_wait, model.last)
    program.add_rows("setups run", own & must_run, *terms, at_least=0)
    return np.where(own, runs, setup)


def _pool_runs(model: TightModel) -> Ints:
    """By [pool, item, period], 1 where the item runs on any line that the pool of tanks feeds."""
    if len(model.tanks) == len(model.runs):
        return model.runs
    program = model.program
    is_shared = (model.cells.sum(axis=0) > 1) & (model.data.syrup_per_unit > 0)[:, None]
    runs = program.add_columns(is_shared, upper=1, integer=True)
    program.add_rows("runs", is_shared, (1, runs), (-1, model.runs), at_most=0)
    program.add_rows("runs", model.cells & is_shared, (1, runs), (-1, model.runs), at_least=0)
    return np.where(is_shared, runs, model.runs.max(axis=0))[None]


def _stays(model: Model) -> Ints:
    """1 where the line stays on its carried item all period, so that nothing is set up.

    Always valid: an item that ends a period was either set up in it or never left.
    """
    program, may_carry, setup = model.program, model.data.may_carry, model.setup
    cells, stays = model.cells & may_carry, program.add_columns(model.carried != ABSENT, upper=1)
    program.add_rows("stays", cells, (1, model.last), (-1, setup), (-1, stays), at_most=0)
    program.add_rows("stays", stays != ABSENT, (1, stays), (-1, model.carried), at_most=0)
    unchanged = program.add_columns(may_carry, upper=1)
    program.add_rows("stays", may_carry, (-1, unchanged), (1, stays), equal=0)
    program.add_rows("stays", cells, (1, unchanged), (1, setup), at_most=1)
    return stays


def _families(model: TightModel, structure: Structure) -> Families:
    """A visit is 1 where any of the family's items is set up: the line must get in, or begin there.

    Valid for any sets of items. These are subtour cuts, with a variable worth branching on.
    """
    program, lines, name = model.program, structure.family_lines, "family entry"
    each, sizes = everywhere(len(lines), model.data.period_count), structure.families.sum(axis=1)
    carries = model.data.may_carry[lines, 0]
    visits = program.add_columns(each, upper=1, integer=True)
    entries = program.add_columns(carries, upper=sizes[:, None], integer=True)
    carried = program.add_columns(carries, upper=1)
    f, j = np.nonzero(structure.families)
    setups, stays = model.setup[lines[f], j], model.stays[lines[f], j]
    program.add_rows("visits", setups != ABSENT, (1, setups), (-1, visits[f]), at_most=0)
    begins_inside = program.add_rows(name, carries, (-1, carried), equal=0)
    program.add_terms(begins_inside[f], 1, model.carried[lines[f], j])
    visited = program.add_rows(name, carries, (1, entries), (1, carried), (-1, visits), at_least=0)
    program.add_terms(visited[f], -1, stays)
    counted = (-1, np.where(carries, entries, visits))
    entering = program.add_rows(
        name, each, counted, at_least=0, at_most=np.where(carries, 0, np.inf)
    )
    program.add_terms(entering[f], 1, setups)
    arcs_by_line = [model.arcs.where(model.arcs.line == m) for m in range(len(model.setup))]
    for m, members, rows in zip(lines, structure.families, entering, strict=True):
        arcs = arcs_by_line[m]
        within = members[arcs.source] & members[arcs.target]
        program.add_terms(rows[arcs.period[within]], -1, arcs.column[within])
    return Families(f, lines[f], j, entries, carried)
