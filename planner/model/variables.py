"""The model's variables and, through their costs, the objective (1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from planner.core.arrays import CLEAN, Arrays, Bools, Floats, Ints
from planner.core.problem import Problem
from planner.model.program import ABSENT, Program, everywhere, shifted


@dataclass(frozen=True)
class Arcs:
    """The changeovers that the model may use, as parallel arrays sorted by period."""

    period: Ints
    source: Ints
    target: Ints
    column: Ints

    def of_period(self, period: int) -> "Arcs":
        part = slice(*np.searchsorted(self.period, [period, period + 1]))
        return Arcs(self.period[part], self.source[part], self.target[part], self.column[part])


class Model:
    """Column indices by [item, period] or [syrup, period]; the paper's letters are on the right.

    ``arc_mask`` [period, from, to] restricts the changeovers, and with them the problem.
    Unless ``is_ordered`` there are none, and every setup is a startup.
    """

    def __init__(
        self, problem: Problem, arc_mask: Bools | None = None, *, is_ordered: bool = True
    ) -> None:
        self.problem, self.is_ordered = problem, is_ordered
        self.data = data = problem.arrays
        self.program = program = Program()
        self.cells = cells = everywhere(data.item_count, data.period_count)
        self.periods = everywhere(data.period_count)
        self.tank_cells = everywhere(len(problem.syrups), data.period_count)
        self.largest_lot = largest_lots(problem)

        self.make = program.add_columns(cells)  # x
        self.stock = program.add_columns(cells, cost=data.holding_cost[:, None])  # I+
        self.backorder = program.add_columns(cells, cost=data.backorder_cost[:, None])  # I-
        self.tanks = program.add_columns(self.tank_cells, integer=True)  # w
        self.syrup_made = program.add_columns(self.tank_cells, upper=1, integer=True)  # y
        self.multiples = program.add_columns(cells & (data.lot_multiple > 0)[:, None], integer=True)
        is_guarded = (data.safety_stock > 0) & (data.safety_cost > 0)
        self.shortfall = program.add_columns(
            cells & is_guarded[:, None], cost=data.safety_cost[:, None]
        )

        # The sum of the arcs into an item: the paper writes it out each time.
        self.setup = program.add_columns(cells, upper=1)
        # z from the ghost item. A carried line that starts set up is never clean.
        self.startup = program.add_columns(
            cells & (data.initial_item == CLEAN),
            cost=data.startup_cost[:, None],
            upper=1,
            integer=True,
        )
        self.last = program.add_columns(cells, upper=1, integer=True)  # z to the ghost item
        self.carried = self._carried()
        # The part of the carried run that completes the previous period's minimum lot.
        self.continued = program.add_columns((self.carried != ABSENT) & (data.min_lot > 0)[:, None])
        self.arcs = self._arcs(arc_mask)  # z

    def _carried(self) -> Ints:
        """Whether the line is set up for the item when the period begins."""
        if not self.data.carry_over:
            return np.full_like(self.last, ABSENT)
        carried = shifted(self.last, -1)
        is_initial = np.arange(self.data.item_count) == self.data.initial_item
        carried[:, 0] = self.program.add_columns(is_initial, lower=1, upper=1)
        return carried

    def _arcs(self, mask: Bools | None) -> Arcs:
        usable = np.broadcast_to(self.data.allowed & self.is_ordered, arc_shape(self.data))
        period, source, target = np.nonzero(usable if mask is None else usable & mask)
        cost = self.data.changeover_cost[source, target]
        column = self.program.add_columns(everywhere(len(period)), cost=cost, upper=1, integer=True)
        return Arcs(period, source, target, column)


def arc_shape(data: Arrays) -> tuple[int, int, int]:
    return data.period_count, data.item_count, data.item_count


def largest_lots(problem: Problem) -> Floats:
    """By [item, period], a quantity that some optimal plan never exceeds.

    Line time and tanks limit every plan. Beyond all demand, safety stock, two minimum lots and
    a tank minimum, a lot can be cut at no loss, unless it is pinned or its multiple is so
    coarse that a cut may jump over every allowed tank level.
    """
    data = problem.arrays
    min_litres = np.append(data.min_litres, 0.0)[data.syrup_of]
    useful = (
        data.net_demand.sum(axis=1)
        + data.safety_stock
        + 2 * data.min_lot
        + 3 * data.lot_multiple
        + _ratio(min_litres, data.syrup_per_unit, 0.0)
    )
    is_coarse = data.lot_multiple * data.syrup_per_unit > data.tank_litres - min_litres
    largest = np.where(is_coarse, np.inf, useful)[:, None] * np.ones(data.period_count)
    for pin in problem.pins:
        if pin.quantity is not None:
            largest[data.item_index[pin.item], data.period_index[pin.period]] = pin.quantity
    by_time = _ratio(data.most_minutes, data.minutes_per_unit[:, None], np.inf)
    by_tanks = _ratio(data.max_tanks * data.tank_litres, data.syrup_per_unit[:, None], np.inf)
    return np.minimum(largest, np.minimum(by_time, by_tanks))


def _ratio(amount: ArrayLike, per_unit: Floats, if_free: float) -> Floats:
    return np.where(per_unit > 0, amount / np.where(per_unit > 0, per_unit, 1.0), if_free)
