"""The plant's rows: stock, what it should be and must fit into, and materials."""

import numpy as np

from planner.core.index_arrays import ABSENT, shifted
from planner.model.variables import Model


def add_stock_rules(model: Model) -> None:
    _stock_balance(model)
    _wanted_stock(model)
    _max_cover(model)
    _warehouse(model)
    _materials(model)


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


def _wanted_stock(model: Model) -> None:
    """Stock under the safety stock, or at the end under the closing stock, is charged."""
    data, program = model.data, model.program
    kinds = (
        ("safety stock", model.shortfall, data.safety_stock[:, None], data.safety_cost),
        ("closing stock", model.closing_shortfall, data.closing_stock[:, None], data.closing_cost),
    )
    # Where the charge is so high that it would pay to book stock and a backorder at once.
    charge = sum((missing != ABSENT) * cost[:, None] for _, missing, _, cost in kinds)
    tempting = charge > (data.holding_cost + data.backorder_cost)[:, None]
    is_late = program.add_columns(tempting, upper=1, integer=True)
    owed = data.net_demand.cumsum(axis=1)
    program.add_rows("late", tempting, (1, model.backorder), (-owed, is_late), at_most=0)
    for family, missing, target, _ in kinds:
        is_asked = missing != ABSENT
        program.add_rows(family, is_asked, (1, missing), (1, model.stock), at_least=target)
        program.add_rows("late", is_asked & tempting, (1, missing), (-target, is_late), at_least=0)


def _max_cover(model: Model) -> None:
    program, limit, excess = model.program, model.data.cover_limit, model.excess
    program.add_rows("max cover", excess != ABSENT, (1, model.stock), (-1, excess), at_most=limit)


def _warehouse(model: Model) -> None:
    data, program, overflow = model.data, model.program, model.overflow
    limit = np.where(overflow != ABSENT, data.warehouse_space, data.space_limit)
    space = (data.space_per_unit[:, None], model.stock)
    program.add_rows("warehouse", np.isfinite(limit), space, (-1, overflow), at_most=limit)


def _materials(model: Model) -> None:
    """Use to date, within the lead time. A row that the next period's implies is left out."""
    data, program, limit = model.data, model.program, model.data.material_limit
    following = np.pad(limit[:, 1:], ((0, 0), (0, 1)), constant_values=np.inf)
    rows = program.add_rows("material", limit < following, at_most=limit)
    k, j = np.nonzero(data.material_per_unit)
    for t in np.flatnonzero((rows != ABSENT).any(axis=0)).tolist():
        per_unit = data.material_per_unit[k, j, None]
        program.add_terms(rows[k, t, None], per_unit, model.make[:, j, : t + 1])
