"""The model's variables and, through their costs, the objective (1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from planner.core.arrays import CLEAN, Arrays, Bools, Floats, Ints
from planner.core.index_arrays import ABSENT, everywhere, shifted
from planner.model.largest_lots import largest_lots
from planner.model.program import Program
from planner.model.scaling import ScaledProblem


@dataclass(frozen=True)
class Arcs:
    """The changeovers that the model may use, as parallel arrays sorted by line, then period."""

    line: Ints
    period: Ints
    source: Ints
    target: Ints
    column: Ints

    def of(self, line: int, period: int) -> "Arcs":
        first, end = np.searchsorted(self.line, [line, line + 1])
        part = slice(*first + np.searchsorted(self.period[first:end], [period, period + 1]))
        return self.where(part)

    def where(self, chosen: slice | Bools) -> "Arcs":
        return Arcs(*(values[chosen] for values in vars(self).values()))

    @property
    def pair(self) -> tuple[Ints, Ints, Ints]:
        """Indexes an array by [line, from, to]."""
        return self.line, self.source, self.target

    @property
    def place(self) -> tuple[Ints, Ints, Ints, Ints]:
        """Indexes an array of ``arc_shape``."""
        return self.line, self.period, self.source, self.target

    @property
    def tail(self) -> tuple[Ints, Ints, Ints]:
        """Indexes an array by [line, item, period], as ``head`` does."""
        return self.line, self.source, self.period

    @property
    def head(self) -> tuple[Ints, Ints, Ints]:
        return self.line, self.target, self.period


class Model:
    """Column indices in the shapes of the masks below; the paper's letters are on the right.

    ``arc_mask`` [line, period, from, to] restricts the changeovers, and with them the problem.
    Unless ``is_ordered`` there are none, and every setup is a startup.
    """

    def __init__(
        self, scaled: ScaledProblem, arc_mask: Bools | None = None, *, is_ordered: bool = True
    ) -> None:
        self.scaled, self.problem, self.is_ordered = scaled, scaled.problem, is_ordered
        self.data = data = scaled.data
        self.lines = lines = scaled.lines
        self.program = program = Program()
        self.periods = everywhere(data.period_count)
        self.stock_cells = everywhere(data.item_count, data.period_count)
        self.cells = cells = lines.can_make & self.periods  # [line, item, period]
        self.line_periods = everywhere(len(data.lines), 1, data.period_count)
        # [pool, syrup, period]. Counted tanks are one pool; a batch of the room feeds one line.
        uses = (data.litres_per_unit > 0) @ cells
        self.tank_cells = uses if data.has_room else everywhere(1, *uses.shape[1:])
        self.largest_lot = largest_lots(scaled)

        self.make = program.add_columns(cells, cost=lines.unit_cost)  # x
        self.stock = self._by_item(True, data.holding_cost)  # I+
        self.backorder = self._by_item(True, data.backorder_cost)  # I-
        self.tanks = program.add_columns(self.tank_cells, integer=True)  # w
        self.syrup_made = program.add_columns(self.tank_cells, upper=1, integer=True)  # y
        self.multiples = program.add_columns(cells & (data.lot_multiple > 0)[:, None], integer=True)
        is_guarded = (data.safety_stock > 0) & (data.safety_cost > 0)
        self.shortfall = self._by_item(is_guarded[:, None], data.safety_cost)
        closes = (data.closing_stock > 0) & (data.closing_cost > 0)
        is_final = np.arange(data.period_count) == data.period_count - 1
        self.closing_shortfall = self._by_item(closes[:, None] & is_final, data.closing_cost)
        self.excess = self._by_item(np.isfinite(data.cover_limit), data.excess_cost)
        may_overflow = np.isfinite(data.overflow_cost) & np.isfinite(data.warehouse_space)
        self.overflow = program.add_columns(may_overflow, cost=data.overflow_cost)
        self.cleanings = program.add_columns(
            self.line_periods & (lines.clean_every < lines.most_minutes),
            cost=lines.cleaning_cost,
            integer=True,
        )

        # How often a line stands long enough to be cleaned. The cleaning rule adds these.
        self.idle_cleanings = np.full(self.line_periods.shape, ABSENT)

        # The sum of the arcs into an item: the paper writes it out each time.
        self.setup = program.add_columns(cells, upper=1)
        # z from the ghost item. A carried line that starts set up is never clean.
        self.may_be_clean = (lines.initial_item == CLEAN) | ~data.may_carry
        self.startup = program.add_columns(
            cells & self.may_be_clean, cost=lines.startup_cost, upper=1, integer=True
        )
        self.last = program.add_columns(cells, upper=1, integer=True)  # z to the ghost item
        self.carried = self._carried()
        # Whether the line stays on its carried item all period. Only the tight model asks.
        self.stays = np.full(cells.shape, ABSENT)
        # The part of the carried run that completes the previous period's minimum lot.
        self.continued = program.add_columns(
            (self.carried != ABSENT) & (lines.min_lot > 0) & (not data.min_lot_within_period)
        )
        # The part of ``make`` that finishes the lot which is running when the plan starts.
        self.rest = program.add_columns(data.running, upper=self.largest_lot)
        # By [line, period], whether the plan lists the carried run. Only pins can tell.
        self.listed = np.full((len(data.lines), data.period_count), ABSENT)
        self.openings: list[Ints] = []  # where positions are pinned, which arc comes first
        self.arcs = self._arcs(arc_mask)  # z
        self.capacity_rows = np.full(self.line_periods.shape, ABSENT)

    def of_items(self, by_syrup: Ints) -> Ints:
        """From [pool, syrup, period] to [pool, item, period]; absent for an item without syrup."""
        padded = np.pad(by_syrup, ((0, 0), (0, 1), (0, 0)), constant_values=ABSENT)
        return padded[:, self.data.syrup_of]

    def _by_item(self, where: ArrayLike, cost: Floats) -> Ints:
        return self.program.add_columns(self.stock_cells & np.asarray(where), cost=cost[:, None])

    def _carried(self) -> Ints:
        """Whether the line is set up for the item when the period begins."""
        carried = np.where(self.data.carry_over, shifted(self.last, -1), ABSENT)
        is_initial = np.arange(self.data.item_count) == self.lines.initial_item[:, 0]
        carried[:, :, 0] = self.program.add_columns(is_initial, lower=1, upper=1)
        return carried

    def _arcs(self, mask: Bools | None) -> Arcs:
        shape = arc_shape(self.data)
        usable = np.broadcast_to((self.lines.allowed & self.is_ordered)[:, None], shape)
        places = np.flatnonzero(usable if mask is None else usable & mask)
        line, period, source, target = np.unravel_index(places, shape)
        cost = self.lines.changeover_cost[line, source, target]
        column = self.program.add_columns(everywhere(len(line)), cost=cost, upper=1, integer=True)
        return Arcs(line, period, source, target, column)


def arc_shape(data: Arrays) -> tuple[int, int, int, int]:
    return len(data.lines), data.period_count, data.item_count, data.item_count


def changeover_count(data: Arrays) -> int:
    """Of all lines and periods."""
    return sum(int(line.allowed.sum()) for line in data.lines) * data.period_count
