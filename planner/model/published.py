"""The paper's two models: P1S1MTS ("TS") and its lifted variant ("DL"), for each line."""

import numpy as np

from planner.core.problem import Problem
from planner.model.constraints import add_litres, add_shared_constraints
from planner.model.largest_lots import ratio
from planner.model.program import ABSENT
from planner.model.scaling import ScaledProblem
from planner.model.variables import Model

_UNLIMITED = 1000  # times the largest useful lot: with more, a setup of 0.000001 makes real goods


def unsupported_sheets(problem: Problem) -> list[str]:
    """The sheets whose rules TS and DL cannot express."""
    data = problem.arrays
    return ["Syrup tanks"] * data.has_room + ["Lines"] * data.has_cleaning


def published_model(scaled: ScaledProblem, *, lifted: bool) -> Model:
    model = Model(scaled)
    # (8) as printed limits nothing for an item that takes no time, or a line that has no end of it.
    by_time = ratio(model.lines.most_minutes, model.lines.minutes_per_unit, np.inf)
    is_unlimited = by_time > _UNLIMITED * model.largest_lot
    lot_limit = np.where(is_unlimited, model.largest_lot, by_time)
    add_shared_constraints(model, lot_limit, model.data.max_tanks)
    _tank_fill(model)
    _line_is_started(model)
    add_order_numbers(model, lifted=lifted)
    return model


def _tank_fill(model: Model) -> None:
    """(2) and (3): all tanks are full but one, whose empty share leaves at least the minimum."""
    data, size = model.data, model.data.tank_litres
    empty = model.program.add_columns(model.tank_cells, upper=1 - data.min_litres[:, None] / size)
    terms = (-size, model.tanks), (size, empty)
    add_litres(model, model.program.add_rows("(2) syrup", model.tank_cells, *terms, equal=0))


def _line_is_started(model: Model) -> None:
    """(10): any setup needs an arc from the ghost item, or a line that is carried over."""
    program = model.program
    rows = program.add_rows("(10) started", model.cells, (-1, model.setup), at_least=0)
    for m, items in enumerate(model.lines.can_make[:, :, 0]):
        for columns in (model.startup, model.carried):
            program.add_terms(rows[m, items, None], 1, columns[m, items])


def add_order_numbers(model: Model, *, lifted: bool) -> None:
    """(13) with (14), or (27) alone: an item's number exceeds that of the item before it.

    With carry-over the line may return to the carried item, so the rows are switched off for
    arcs that leave it.
    """
    program = model.program
    for m, items in enumerate(model.lines.can_make[:, :, 0]):
        size, place, arcs = int(items.sum()), items.cumsum() - 1, model.arcs
        arcs = arcs.where(arcs.line == m)
        bounds = {"lower": 0.0, "upper": np.inf} if lifted else {"lower": 1.0, "upper": size}
        order = program.add_columns(model.cells[m, items], **bounds).T  # u, by [period, item]
        arc = np.full((model.data.period_count, size, size), ABSENT)
        arc[arcs.period, place[arcs.source], place[arcs.target]] = arcs.column
        reverse, lift = arc.transpose(0, 2, 1), size - 2 if lifted else 0
        carried = model.carried[m, items].T
        program.add_rows(
            "(27) order" if lifted else "(13) order",
            (arc != ABSENT) | (lifted & (reverse != ABSENT)),
            (1, order[:, :, None]),
            (-1, order[:, None, :]),
            (size, arc),
            (lift, reverse),
            (-size - lift, carried[:, :, None]),
            (-lift, carried[:, None, :]),
            at_most=size - 1,
        )
