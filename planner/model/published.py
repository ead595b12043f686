"""The paper's models, for each line: P1S1MTS ("TS"), its lifted variant ("DL"), and the variant
with Sherali and Driscoll's inequalities ("SD") that the paper proposes as further work.
"""

import numpy as np

from planner.core.result import PublishedMethod
from planner.model.constraints import add_litres, add_shared_constraints
from planner.model.largest_lots import ratio
from planner.model.ordering_rows import add_ordering_rows
from planner.model.scaling import ScaledProblem
from planner.model.variables import Model

_UNLIMITED = 1000  # times the largest useful lot: with more, a setup of 0.000001 makes real goods


def published_model(scaled: ScaledProblem, method: PublishedMethod) -> Model:
    model = unordered_model(scaled)
    add_tour_rows(model, method)
    return model


def unordered_model(scaled: ScaledProblem) -> Model:
    """The rows that the three models share, which still allow subtours."""
    model = Model(scaled)
    # (8) as printed limits nothing for an item that takes no time, or a line that has no end of it.
    by_time = ratio(model.lines.most_minutes, model.lines.minutes_per_unit, np.inf)
    is_unlimited = by_time > _UNLIMITED * model.largest_lot
    lot_limit = np.where(is_unlimited, model.largest_lot, by_time)
    add_shared_constraints(model, lot_limit, model.data.max_tanks)
    _tank_fill(model)
    return model


def add_tour_rows(model: Model, method: PublishedMethod) -> None:
    """With these, every whole solution has one running order for each line and period."""
    _line_is_started(model)
    add_ordering_rows(model, method)


def _tank_fill(model: Model) -> None:
    """(2) and (3): all tanks are full but one, whose empty share leaves at least the minimum.

    Beyond them, any part of an open tank may be drawn.
    """
    data, size = model.data, model.data.tank_litres
    empty = model.program.add_columns(model.tank_cells, upper=1 - data.min_litres[:, None] / size)
    is_open = model.tank_cells & (data.open_litres > 0)
    from_open_tank = model.program.add_columns(is_open, upper=data.open_litres)
    terms = (-size, model.tanks), (size, empty), (-1, from_open_tank)
    add_litres(model, model.program.add_rows("(2) syrup", model.tank_cells, *terms, equal=0))


def _line_is_started(model: Model) -> None:
    """(10): any setup needs an arc from the ghost item, or a line that is carried over."""
    program = model.program
    rows = program.add_rows("(10) started", model.cells, (-1, model.setup), at_least=0)
    for m, items in enumerate(model.lines.can_make[:, :, 0]):
        for columns in (model.startup, model.carried):
            program.add_terms(rows[m, items, None], 1, columns[m, items])
