"""Pins: an item's quantity in a period, its position, or both."""

import numpy as np

from planner.core.arrays import Ints
from planner.core.problem import Pin
from planner.model.program import ABSENT, everywhere
from planner.model.variables import Model

_ONE_ROW = everywhere(1)


def add_pins(model: Model) -> None:
    data, program = model.data, model.program
    placed: dict[int, list[Pin]] = {}
    for pin in model.problem.pins:
        j, t = data.item_index[pin.item], data.period_index[pin.period]
        if pin.quantity is not None:
            program.add_rows(_ONE_ROW, (1, model.make[j, t]), equal=pin.quantity)
        if pin.position is not None:
            placed.setdefault(t, []).append(pin)
        elif pin.quantity == 0:
            program.add_rows(_ONE_ROW, (1, model.setup[j, t]), equal=0)
        else:
            program.add_rows(_ONE_ROW, (1, model.setup[j, t]), (1, model.carried[j, t]), at_least=1)
    for t, pins in placed.items():
        _positions(model, t, pins)


def _positions(model: Model, t: int, pins: list[Pin]) -> None:
    """The carried item's run, if the plan lists it, is position 1 and moves the others down."""
    data, program = model.data, model.program
    setup, carried = model.setup[:, t], model.carried[:, t]
    rank = _ranks(model, t)
    listed = _carried_run_is_listed(model, t)
    for pin in pins:
        j, position = data.item_index[pin.item], pin.position or 0
        if position > 1:
            program.add_rows(_ONE_ROW, (1, setup[j]), equal=1)
            program.add_rows(_ONE_ROW, (1, rank[j]), (1, listed), equal=position)
            continue
        # Either it is carried and listed, or it is the first setup and nothing is listed before.
        size = data.item_count
        program.add_rows(_ONE_ROW, (1, listed), (-1, carried[j]), equal=0)
        program.add_rows(_ONE_ROW, (1, setup[j]), (1, carried[j]), at_least=1)
        program.add_rows(_ONE_ROW, (1, rank[j]), (-size, carried[j]), at_most=1)
    _neighbours(model, t, pins)


def _neighbours(model: Model, t: int, pins: list[Pin]) -> None:
    """Items pinned one after the other use the arc between them. Implied, but much tighter."""
    arcs = model.arcs.of_period(t)
    item_at = {pin.position or 0: model.data.item_index[pin.item] for pin in pins}
    for position, source in item_at.items():
        if position + 1 in item_at:
            between = (arcs.source == source) & (arcs.target == item_at[position + 1])
            model.program.add_rows(_ONE_ROW, (1, arcs.column[between]), equal=1)


def _carried_run_is_listed(model: Model, t: int) -> Ints:
    """It must be listed if the carried item makes anything that no later lot of it can hold."""
    data, program = model.data, model.program
    can_carry = model.carried[:, t] != ABSENT
    listed = program.add_columns(_ONE_ROW & can_carry.any(), upper=1, integer=True)
    program.add_rows(listed != ABSENT, (1, listed), (-1, model.carried[:, t]), at_most=0)
    most = model.largest_lot[:, t]
    program.add_rows(
        can_carry, (1, model.make[:, t]), (-most, model.setup[:, t]), (-most, listed), at_most=0
    )
    program.add_rows(
        can_carry,
        (1, model.continued[:, t]),
        (-data.min_lot - data.lot_multiple, listed),
        at_most=0,
    )
    # An item pinned as made that has only its carried run needs that run in the list.
    for pin in model.problem.pins:
        if data.period_index[pin.period] == t and pin.quantity is None:
            setup = model.setup[data.item_index[pin.item], t]
            program.add_rows(_ONE_ROW, (1, setup), (1, listed), at_least=1)
    return listed


def _ranks(model: Model, t: int) -> Ints:
    """Each item's exact place among the period's setups, as a count that flows along the arcs.

    The order numbers of (13) cannot serve: they may skip values, and ``auto`` has none.
    """
    program, size, arcs = model.program, model.data.item_count, model.arcs.of_period(t)
    items, each_arc = everywhere(size), everywhere(len(arcs.column))
    setup, carried = model.setup[:, t], model.carried[:, t]
    rank = program.add_columns(items)
    passed_on = program.add_columns(each_arc)
    at_end = program.add_columns(items)
    # The carried item may be left twice; the arc that opens the period passes on no count.
    opening = program.add_columns(carried[arcs.source] != ABSENT, upper=1, integer=True)

    arriving = program.add_rows(items, (-1, rank), (1, setup), equal=0)
    program.add_terms(arriving[arcs.target], 1, passed_on)
    leaving = program.add_rows(items, (-1, rank), (1, at_end), equal=0)
    program.add_terms(leaving[arcs.source], 1, passed_on)
    program.add_rows(each_arc, (1, passed_on), (-size, arcs.column), (size, opening), at_most=0)
    program.add_rows(items, (1, at_end), (-size, model.last[:, t]), at_most=0)

    opened_from = program.add_rows(carried != ABSENT, (-1, carried), at_most=0)
    program.add_terms(opened_from[arcs.source], 1, opening)
    is_opened = program.add_columns(_ONE_ROW, upper=1)
    opens = np.append(opening, model.startup[:, t])
    program.add_rows(_ONE_ROW, (-1, is_opened), (1, opens), equal=0)
    program.add_rows(items, (1, is_opened), (-1, setup), at_least=0)
    return rank
