"""The rows that all methods share: the paper's (4)-(12), for each line, and the plant rules."""

import numpy as np

from planner.core.arrays import CLEAN, Floats, Ints
from planner.core.index_arrays import ABSENT, shifted
from planner.model.largest_lots import smallest_lots
from planner.model.pin_rows import add_pins
from planner.model.stock_rows import add_stock_rules
from planner.model.variables import Model


def add_shared_constraints(model: Model, lot_limit: Floats, tank_limit: Floats) -> None:
    """Everything but the tanks' levels and subtour elimination.

    The limits are the big M of (8), by [line, item, period], and that of (4). Where one is
    infinite, there is no such row.
    """
    _tank_limit(model, tank_limit)
    add_stock_rules(model)
    _line_capacity(model)
    _production_needs_setup(model, lot_limit)
    _lot_limit(model)
    _line_flow(model)
    _minimum_lots(model)
    _lot_multiples(model)
    _cleaning(model)
    add_pins(model)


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
    starts_clean = model.line_periods & (model.lines.initial_item == CLEAN) & model.is_ordered
    program.add_rows("(11) one tour", starts_clean, (1, model.last), at_most=1)


def _minimum_lots(model: Model) -> None:
    """Each setup is followed by the minimum lot; the run's part in the next period may count."""
    program, continued = model.program, model.continued
    is_split = continued != ABSENT
    minimum = smallest_lots(model.lines.min_lot, model.data.lot_multiple[:, None])
    program.add_rows("continued", is_split, (1, continued), (-minimum, model.carried), at_most=0)
    program.add_rows("continued", is_split, (1, continued), (-1, model.make), at_most=0)
    program.add_rows(
        "min lot",
        model.cells & (minimum > 0),
        (1, model.make),
        (-1, continued),
        (1, shifted(continued, 1)),
        (-minimum, model.setup),
        at_least=0,
    )


def _lot_multiples(model: Model) -> None:
    """A line's whole total can always be split into whole lots, so only it is constrained."""
    step, multiples = model.data.lot_multiple[:, None], model.multiples
    model.program.add_rows(
        "lot multiple", multiples != ABSENT, (1, model.make), (-step, multiples), equal=0
    )


def _cleaning(model: Model) -> None:
    """A relaxation: the period's start, each cleaning and each changeover that counts as one
    allow one stretch of filling, wherever they fall.
    """
    lines, program, arcs = model.lines, model.program, model.arcs
    rows = program.add_rows(
        "cleaning",
        model.cleanings != ABSENT,
        (lines.minutes_per_unit / lines.clean_every, model.make),
        (-1, model.cleanings),
        at_most=1,
    )
    cleans = arcs.where(lines.cleans[arcs.pair])
    program.add_terms(rows[cleans.line, 0, cleans.period], -1, cleans.column)
