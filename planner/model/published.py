"""The paper's two models: P1S1MTS ("TS") and its lifted variant ("DL")."""

import numpy as np

from planner.core.problem import Problem
from planner.model.constraints import add_litres, add_shared_constraints
from planner.model.program import ABSENT
from planner.model.variables import Model, arc_shape


def published_model(problem: Problem, *, lifted: bool) -> Model:
    model = Model(problem)
    data = model.data
    per_unit = data.minutes_per_unit[:, None]
    # (8) as printed limits nothing for an item that takes no line time.
    by_time = data.most_minutes / np.where(per_unit > 0, per_unit, 1.0)
    add_shared_constraints(model, np.where(per_unit > 0, by_time, model.largest_lot))
    _tank_fill(model)
    _line_is_started(model)
    add_order_numbers(model, lifted=lifted)
    return model


def _tank_fill(model: Model) -> None:
    """(2) and (3): all tanks are full but one, whose empty share leaves at least the minimum."""
    data, size = model.data, model.data.tank_litres
    empty = model.program.add_columns(model.tank_cells, upper=1 - data.min_litres[:, None] / size)
    rows = model.program.add_rows(model.tank_cells, (-size, model.tanks), (size, empty), equal=0)
    add_litres(model, rows)


def _line_is_started(model: Model) -> None:
    """(10): any setup needs an arc from the ghost item, or a line that is carried over."""
    program = model.program
    rows = program.add_rows(model.cells, (-1, model.setup), at_least=0)
    for columns in (model.startup, model.carried):
        program.add_terms(rows[:, None, :], 1, columns[None, :, :])


def add_order_numbers(model: Model, *, lifted: bool) -> None:
    """(13) with (14), or (27) alone: an item's number exceeds that of the item before it.

    With carry-over the line may return to the carried item, so the rows are switched off for
    arcs that leave it.
    """
    program, arcs, size = model.program, model.arcs, model.data.item_count
    bounds = {"lower": 0.0, "upper": np.inf} if lifted else {"lower": 1.0, "upper": size}
    order = program.add_columns(model.cells, **bounds).T  # u, by [period, item]
    arc = np.full(arc_shape(model.data), ABSENT)
    arc[arcs.period, arcs.source, arcs.target] = arcs.column
    reverse, lift = arc.transpose(0, 2, 1), size - 2 if lifted else 0
    carried = model.carried.T
    program.add_rows(
        (arc != ABSENT) | (lifted & (reverse != ABSENT)),
        (1, order[:, :, None]),
        (-1, order[:, None, :]),
        (size, arc),
        (lift, reverse),
        (-size - lift, carried[:, :, None]),
        (-lift, carried[:, None, :]),
        at_most=size - 1,
    )
