"""The constraints that all methods share: the paper's (2)-(12) and the plant rules."""

import numpy as np

from planner.core.arrays import CLEAN, NO_SYRUP, Floats, Ints
from planner.model.pin_rows import add_pins
from planner.model.program import ABSENT, shifted
from planner.model.variables import Model


def add_shared_constraints(model: Model, lot_limit: Floats) -> None:
    """Everything but subtour elimination. ``lot_limit`` is the big M of (8), by [item, period]."""
    _tank_limit(model)
    _stock_balance(model)
    _line_capacity(model)
    _production_needs_setup(model, lot_limit)
    _lot_limit(model)
    _line_flow(model)
    _minimum_lots(model)
    _lot_multiples(model)
    _safety_stock(model)
    add_pins(model)


def add_litres(model: Model, rows: Ints) -> None:
    """Add the litres drawn of each syrup to ``rows``, which are by [syrup, period]."""
    data = model.data
    uses = data.syrup_of != NO_SYRUP
    per_unit = data.syrup_per_unit[uses, None]
    model.program.add_terms(rows[data.syrup_of[uses]], per_unit, model.make[uses])


def _tank_limit(model: Model) -> None:
    """(4) and (5): tanks only of syrups that are made, and no more than the period has."""
    program, most = model.program, model.data.max_tanks
    program.add_rows(model.tank_cells, (1, model.tanks), (-1, model.syrup_made), at_least=0)
    program.add_rows(model.tank_cells, (1, model.tanks), (-most, model.syrup_made), at_most=0)
    program.add_rows(model.periods, (1, model.tanks), at_most=most)


def _stock_balance(model: Model) -> None:
    """(6)."""
    needed = model.data.demand.copy()
    needed[:, 0] -= model.data.opening_balance
    model.program.add_rows(
        model.cells,
        (1, shifted(model.stock, -1)),
        (-1, shifted(model.backorder, -1)),
        (1, model.make),
        (-1, model.stock),
        (1, model.backorder),
        equal=needed,
    )


def _line_capacity(model: Model) -> None:
    """(7), with startup minutes and overtime."""
    data, program, arcs = model.data, model.program, model.arcs
    overtime = program.add_columns(
        data.overtime_minutes > 0, cost=data.overtime_cost, upper=data.overtime_minutes
    )
    rows = program.add_rows(
        model.periods,
        (data.minutes_per_unit[:, None], model.make),
        (data.startup_minutes[:, None], model.startup),
        (-1, overtime),
        at_most=data.capacity,
    )
    minutes = data.changeover_minutes[arcs.source, arcs.target]
    program.add_terms(rows[arcs.period], minutes, arcs.column)


def _production_needs_setup(model: Model, lot_limit: Floats) -> None:
    """(8), divided by the item's minutes per unit. The carried item needs no changeover."""
    model.program.add_rows(
        model.cells,
        (1, model.make),
        (-lot_limit, model.setup),
        (-lot_limit, model.carried),
        at_most=0,
    )


def _lot_limit(model: Model) -> None:
    """(9). The carried item's run is no setup, so it does not count."""
    model.program.add_rows(model.periods, (1, model.setup), at_most=model.data.max_lots)


def _line_flow(model: Model) -> None:
    """(11) and (12): an item is entered at most once, and left unless it is the period's last.

    The line starts up at most once a period; with carry-over, at most once in all.
    """
    data, program, arcs = model.data, model.program, model.arcs
    entered = program.add_rows(model.cells, (-1, model.setup), (1, model.startup), equal=0)
    program.add_terms(entered[arcs.target, arcs.period], 1, arcs.column)
    left = program.add_rows(
        model.cells, (-1, model.setup), (-1, model.carried), (1, model.last), equal=0
    )
    program.add_terms(left[arcs.source, arcs.period], 1, arcs.column)
    if model.is_ordered and data.initial_item == CLEAN:
        program.add_rows(model.periods, (1, model.last), at_most=1)


def _minimum_lots(model: Model) -> None:
    """Each setup is followed by the minimum lot; the run's part in the next period counts."""
    data, program = model.data, model.program
    has_minimum = model.cells & (data.min_lot > 0)[:, None]
    continued = model.continued
    is_split = continued != ABSENT
    minimum = smallest_lots(model.data.min_lot, model.data.lot_multiple)[:, None]
    program.add_rows(is_split, (1, continued), (-minimum, model.carried), at_most=0)
    program.add_rows(is_split, (1, continued), (-1, model.make), at_most=0)
    program.add_rows(
        has_minimum,
        (1, model.make),
        (-1, continued),
        (1, shifted(continued, 1)),
        (-minimum, model.setup),
        at_least=0,
    )


def smallest_lots(min_lot: Floats, multiple: Floats) -> Floats:
    """The minimum lots, rounded up to their multiples."""
    step = np.where(multiple > 0, multiple, 1.0)
    return np.where(multiple > 0, np.ceil(min_lot / step - 1e-9) * step, min_lot)


def _lot_multiples(model: Model) -> None:
    """A whole total can always be split into whole lots, so only the total is constrained."""
    step = model.data.lot_multiple[:, None]
    model.program.add_rows(
        model.multiples != ABSENT, (1, model.make), (-step, model.multiples), equal=0
    )


def _safety_stock(model: Model) -> None:
    """Closing stock under the safety stock is charged."""
    data, program = model.data, model.program
    target = data.safety_stock[:, None]
    shortfall, guarded = model.shortfall, model.shortfall != ABSENT
    program.add_rows(guarded, (1, shortfall), (1, model.stock), at_least=target)
    # Where the charge is so high that it would pay to book stock and a backorder at once.
    tempting = data.safety_cost > data.holding_cost + data.backorder_cost
    is_short = program.add_columns(guarded & tempting[:, None], upper=1, integer=True)
    owed = data.net_demand.cumsum(axis=1)
    program.add_rows(is_short != ABSENT, (1, model.backorder), (-owed, is_short), at_most=0)
    program.add_rows(is_short != ABSENT, (1, shortfall), (-target, is_short), at_least=0)
