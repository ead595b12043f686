"""The rows that all methods share: the paper's (4)-(12), for each line, and the plant rules."""

import numpy as np

from planner.core.arrays import Floats, Ints
from planner.core.index_arrays import shifted
from planner.core.rules import RULES
from planner.model.variables import Model


def add_shared_constraints(model: Model, lot_limit: Floats, tank_limit: Floats) -> None:
    """Everything but the tanks' levels and subtour elimination.

    The limits are the big M of (8), by [line, item, period], and that of (4). Where one is
    infinite, there is no such row.
    """
    _tank_limit(model, tank_limit)
    _stock_balance(model)
    _line_capacity(model)
    _production_needs_setup(model, lot_limit)
    _lot_limit(model)
    _line_flow(model)
    for rule in RULES:
        for add_rows in rule.model_rows:
            add_rows(model)


def add_litres(model: Model, rows: Ints) -> None:
    """Add the litres drawn of each syrup to ``rows``, which are by [pool, syrup, period]."""
    model.program.add_terms(model.of_items(rows), model.data.syrup_per_unit[:, None], model.make)


def _tank_limit(model: Model, limit: Floats) -> None:
    """(4) and (5): tanks only of syrups that are made, and no more than the period has."""
    program, tanks, made, most = model.program, model.tanks, model.syrup_made, model.data.max_tanks
    program.add_rows("(4) tanks", model.tank_cells, (1, tanks), (-1, made), at_least=0)
    is_limited = model.tank_cells & np.isfinite(limit)
    program.add_rows("(4) tanks", is_limited, (1, tanks), (-limit, made), at_most=0)
    program.add_rows("(5) max tanks", np.isfinite(most), (1, tanks), at_most=most)


def _stock_balance(model: Model) -> None:
    """(6), over all lines."""
    needed = model.data.demand.copy()
    needed[:, 0] -= model.data.opening_balance
    model.program.add_rows(
        "(6) stock",
        model.stock_cells,
        (1, shifted(model.stock, -1)),
        (-1, shifted(model.backorder, -1)),
        (1, model.make),
        (-1, model.stock),
        (1, model.backorder),
        equal=needed,
    )


def _line_capacity(model: Model) -> None:
    """(7), with startups, cleanings and overtime."""
    lines, program, arcs = model.lines, model.program, model.arcs
    overtime = program.add_columns(
        lines.overtime_minutes > 0, cost=lines.overtime_cost, upper=lines.overtime_minutes
    )
    rows = program.add_rows(
        "(7) capacity",
        model.line_periods,
        (lines.minutes_per_unit, model.make),
        (lines.startup_minutes, model.startup),
        (lines.cleaning_minutes, model.cleanings),
        (-1, overtime),
        at_most=lines.capacity,
    )
    minutes = lines.changeover_minutes[arcs.pair]
    program.add_terms(rows[arcs.line, 0, arcs.period], minutes, arcs.column)
    model.capacity_rows = rows


def _production_needs_setup(model: Model, lot_limit: Floats) -> None:
    """(8), divided by the item's minutes per unit. The carried item needs no changeover."""
    model.program.add_rows(
        "(8) setup",
        model.cells & np.isfinite(lot_limit),
        (1, model.make),
        (-lot_limit, model.setup),
        (-lot_limit, model.carried),
        at_most=0,
    )


def _lot_limit(model: Model) -> None:
    """(9). The carried item's run is no setup, so it does not count."""
    most = model.lines.max_lots
    model.program.add_rows("(9) max lots", np.isfinite(most), (1, model.setup), at_most=most)


def _line_flow(model: Model) -> None:
    """(11) and (12): an item is entered at most once, and left unless it is the period's last.

    A line starts up at most once a period; with carry-over, at most once in all.
    """
    program, arcs, cells, setup = model.program, model.arcs, model.cells, model.setup
    entered = program.add_rows("(11) entered", cells, (-1, setup), (1, model.startup), equal=0)
    program.add_terms(entered[arcs.head], 1, arcs.column)
    left = program.add_rows(
        "(12) left", cells, (-1, setup), (-1, model.carried), (1, model.last), equal=0
    )
    program.add_terms(left[arcs.tail], 1, arcs.column)
    starts_clean = model.may_be_clean & model.is_ordered
    program.add_rows("(11) one tour", starts_clean, (1, model.last), at_most=1)
