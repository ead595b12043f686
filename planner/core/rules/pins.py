"""Pins: an item's quantity in a period, its position, or both, on one line or on any."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Arrays, Bools, Ints, tolerance
from planner.core.columns import (
    ITEM,
    PERIOD,
    Column,
    Sheet,
    Topic,
)
from planner.core.index_arrays import ABSENT, everywhere
from planner.core.problem import Pin, Problem
from planner.core.rules.declaration import PlantRule
from planner.core.timeline import TimedLot
from planner.core.violations import Rule, Violation, figure, place

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.model.variables import Model

_ONE_ROW = everywhere(1)

_Placed = list[tuple[int, int, Ints]]  # position, item, and the column "this line keeps the pin"

# fmt: off
_SHEETS = (
    Sheet("Pins", "Decisions that every plan must keep.", (
        PERIOD,
        ITEM,
        Column("Quantity", "number", "units", "Units to make in the period: 0 for not made.",
               "a lot of any size, which may be a setup only"),
        Column("Position", "whole", "", "The lot's place in the period, from 1.", "any place"),
        Column("Line", "text", "", "The line that makes it.", "any line, and Quantity is the total",
               topic=Topic.SEVERAL_LINES, refers_to=("Lines",)),
        Column("Lot quantity", "number", "units", "With Position, the units of that one lot, where "
               "the item may have several.", "any share of Quantity", topic=Topic.LOT_RULES),
    )),
)
# fmt: on


def lines_of(data: Arrays, pin: Pin) -> Bools:
    """The lines whose lots the pin is about."""
    j = data.item_index[pin.item]
    return np.array([line.can_make[j] and pin.line in (None, line.name) for line in data.lines])


def needs_lot(pin: Pin) -> bool:
    """Whether the pin asks for a lot that its quantity alone would not bring about."""
    return pin.quantity is None or pin.position is not None


def freezes_one_lot(pin: Pin) -> bool:
    """Return whether the pin freezes the lot at its position, and leaves the item's others free."""
    return pin.is_frozen and pin.quantity is None


def lots_of_pins(problem: Problem, evaluation: Evaluation) -> Iterator[tuple[Pin, list[TimedLot]]]:
    """Each pin with the lots that it is about."""
    lots_of: dict[tuple[str, str], list[TimedLot]] = {}
    for lot in evaluation.lots if problem.pins else ():
        lots_of.setdefault((lot.period, lot.item), []).append(lot)
    for pin in problem.pins:
        lots = lots_of.get((pin.period, pin.item), [])
        yield pin, [lot for lot in lots if pin.line in (None, lot.line)]


def _pins_are_kept(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    for pin, lots in lots_of_pins(problem, evaluation):
        if fault := _pin_fault(pin, lots):
            message = f"{place(problem, pin.period, pin.line)}: {pin.item} is pinned {fault}."
            yield Violation(
                rule=Rule.PIN, period=pin.period, item=pin.item, line=pin.line, message=message
            )


def _pin_fault(pin: Pin, lots: list[TimedLot]) -> str | None:
    made = sum(lot.quantity for lot in lots)
    if pin.quantity is not None and abs(made - pin.quantity) > tolerance(pin.quantity):
        return f"to {figure(pin.quantity)}, but the plan makes {figure(made)}"
    if pin.quantity == 0 and pin.position is None:
        is_set_up = any(lot.setup != "carried" for lot in lots)
        return "as not made, but the plan sets it up" if is_set_up else None
    if not lots:
        return "as made, but has no lot"
    if pin.position is not None and all(lot.position != pin.position for lot in lots):
        return f"to position {pin.position}, but runs at position {lots[0].position}"
    if (wanted := pin.lot_quantity) is not None:
        sizes = [lot.quantity for lot in lots if lot.position == pin.position]
        if all(abs(size - wanted) > tolerance(wanted) for size in sizes):
            return f"to a lot of {figure(wanted)}, but that lot is {figure(sizes[0])}"
    return None


def idle_pins(evaluation: Evaluation) -> list[str]:
    """Pins that ask for an item to be made and that the plan meets with a lot of 0."""
    problem = evaluation.problem
    return [
        f"{place(problem, pin.period, pin.line)}: the pin on {pin.item} is met by a lot of 0, a "
        "setup only. To have it made, pin a quantity or give it a Min lot."
        for pin, lots in lots_of_pins(problem, evaluation)
        if pin.quantity is None and lots and not any(lot.quantity for lot in lots)
    ]


def _rows(model: Model) -> None:
    data, program = model.data, model.program
    placed: dict[tuple[int, int], _Placed] = defaultdict(list)
    for pin in model.problem.pins:
        j, t, lines = data.item_index[pin.item], data.period_index[pin.period], lines_of(data, pin)
        if pin.quantity is not None:
            quantity = pin.quantity / model.scaled.quantity[j]
            program.add_rows("pin", _ONE_ROW, (1, model.make[lines, j, t]), equal=quantity)
        if needs_lot(pin):
            keeps = _has_lot(model, lines, j, t)
            for m in np.flatnonzero(lines).tolist() if pin.position else ():
                placed[m, t].append((pin.position or 0, j, keeps[m]))
                if pin.lot_quantity is not None and data.running[m, j, t]:
                    _running_lot_quantity(model, (m, j, t), pin, keeps[m])
                elif pin.lot_quantity is not None:
                    _lot_quantity(model, (m, j, t), pin.lot_quantity, keeps[m])
        elif pin.quantity == 0:
            program.add_rows("pin", _ONE_ROW, (1, model.setup[lines, j, t]), equal=0)
    for (m, t), pins in placed.items():
        _positions(model, m, t, pins)


def _lot_quantity(model: Model, cell: tuple[int, int, int], quantity: float, keeps: Ints) -> None:
    """The line makes at least that, and no more unless it both carries the item and sets it up."""
    program, make, most = model.program, model.make[cell], model.largest_lot[cell]
    quantity /= model.scaled.quantity[cell[1]]
    program.add_rows("pin", _ONE_ROW, (1, make), (-quantity, keeps), at_least=0)
    for lot in (model.setup[cell], model.carried[cell]) if np.isfinite(most) else ():
        terms = (1, make), (most, keeps), (-most, lot)
        program.add_rows("pin", _ONE_ROW, *terms, at_most=quantity + most)


def _running_lot_quantity(model: Model, cell: tuple[int, int, int], pin: Pin, keeps: Ints) -> None:
    """At position 1 the pin is about the rest of the running lot, and else about the later one."""
    program, rest, most = model.program, model.rest[cell], model.largest_lot[cell]
    quantity = (pin.lot_quantity or 0.0) / model.scaled.quantity[cell[1]]
    lot = [(1, rest)] if pin.position == 1 else [(1, model.make[cell]), (-1, rest)]
    program.add_rows("pin", _ONE_ROW, *lot, (-quantity, keeps), at_least=0)
    if np.isfinite(most):
        program.add_rows("pin", _ONE_ROW, *lot, (most, keeps), at_most=quantity + most)


def _has_lot(model: Model, lines: Bools, j: int, t: int) -> Ints:
    """By line, 1 on the one that keeps the pin, with a setup or a listed carried run."""
    program = model.program
    for m in np.flatnonzero(lines & (model.listed[:, t] == ABSENT)).tolist():
        _list_carried_run(model, m, t)
    keeps = program.add_columns(lines, lower=int(lines.sum() == 1), upper=1, integer=True)
    program.add_rows("pin", _ONE_ROW, (1, keeps), equal=1)
    for other_way in (model.carried[:, j, t], model.listed[:, t]):
        terms = (1, model.setup[:, j, t]), (1, other_way), (-1, keeps)
        program.add_rows("pin", lines, *terms, at_least=0)
    return keeps


def _list_carried_run(model: Model, m: int, t: int) -> None:
    """It must be listed if the carried item makes anything that no later lot of it can hold."""
    program, cell = model.program, (m, slice(None), t)
    can_carry = model.carried[cell] != ABSENT
    if not can_carry.any():
        return
    model.listed[m, t] = listed = program.add_columns(_ONE_ROW, upper=1, integer=True)[0]
    program.add_rows("listed", _ONE_ROW, (1, listed), (-1, model.carried[cell]), at_most=0)
    most = model.largest_lot[cell]
    made = (1, model.make[cell]), (-most, model.setup[cell]), (-most, listed)
    program.add_rows("listed", can_carry & np.isfinite(most), *made, at_most=0)
    rest = model.rest[cell]
    is_limited = (rest != ABSENT) & np.isfinite(most)
    program.add_rows("listed", is_limited, (1, rest), (-most, listed), at_most=0)
    least = model.lines.min_lot[m, :, 0] + model.data.lot_multiple
    continued = model.continued[cell]
    program.add_rows("listed", continued != ABSENT, (1, continued), (-least, listed), at_most=0)


def _positions(model: Model, m: int, t: int, pins: _Placed) -> None:
    """The carried item's run, if the plan lists it, is position 1 and moves the others down."""
    program, listed = model.program, model.listed[m, t]
    setup, carried = model.setup[m, :, t], model.carried[m, :, t]
    size = max(int(model.lines.can_make[m].sum()) + 1, *(position for position, *_ in pins))
    # The carried item may be left twice, but only one arc opens the period.
    can_open = carried[model.arcs.of(m, t).source] != ABSENT
    opening = program.add_columns(can_open, upper=1, integer=True)
    model.openings.append(opening)
    rank = _ranks(model, m, t, opening)

    def if_kept(keeps: Ints, *terms: tuple[float, Ints], at_most: float, slack: float) -> None:
        program.add_rows("position", _ONE_ROW, *terms, (slack, keeps), at_most=at_most + slack)

    for position, j, keeps in pins:
        if position > 1:
            if_kept(keeps, (-1, setup[j]), at_most=-1, slack=1)
            if_kept(keeps, (1, rank[j]), (1, listed), at_most=position, slack=size)
            if_kept(keeps, (-1, rank[j]), (-1, listed), at_most=-position, slack=position)
        else:
            # Either it is carried and listed, or it is the first setup and nothing comes before.
            if_kept(keeps, (1, listed), (-1, carried[j]), at_most=0, slack=1)
            if_kept(keeps, (-1, listed), (1, carried[j]), at_most=0, slack=1)
            if_kept(keeps, (1, rank[j]), (-size, carried[j]), at_most=1, slack=size)
    _first_two(model, m, t, pins, opening)
    _neighbours(model, m, t, pins)


def _first_two(model: Model, m: int, t: int, pins: _Placed, opening: Ints) -> None:
    """An item at position 1 or 2 opens the period or follows the one that does. Implied, but much
    tighter.
    """
    program, arcs, listed = model.program, model.arcs.of(m, t), model.listed[m, t]
    first = program.add_columns(model.cells[m, :, t], upper=1)
    opens = program.add_rows(
        "position", first != ABSENT, (-1, first), (1, model.startup[m, :, t]), equal=0
    )
    program.add_terms(opens[arcs.target], 1, opening)
    for position, j, keeps in pins:
        if position == 1:
            terms = (1, first[j]), (1, model.carried[m, j, t]), (-1, keeps)
            program.add_rows("position", _ONE_ROW, *terms, at_least=0)
        elif position == 2:
            into = arcs.target == j
            via = program.add_columns(into, upper=1)
            program.add_rows("position", into, (1, via), (-1, first[arcs.source]), at_most=0)
            along = (1, via), (1, opening), (-1, arcs.column)
            program.add_rows("position", into, *along, at_most=0)
            for other_way in (first[j], listed):
                terms = (1, via), (1, other_way), (-1, keeps)
                program.add_rows("position", _ONE_ROW, *terms, at_least=0)
            program.add_rows("position", _ONE_ROW, (1, via), (1, listed), at_most=1)


def _neighbours(model: Model, m: int, t: int, pins: _Placed) -> None:
    """Items pinned one after the other use the arc between them. Implied, but much tighter."""
    arcs = model.arcs.of(m, t)
    for position, source, first in pins:
        for _, target, second in (pin for pin in pins if pin[0] == position + 1):
            between = arcs.column[(arcs.source == source) & (arcs.target == target)]
            terms = (1, between), (-1, first), (-1, second)
            model.program.add_rows("position", _ONE_ROW, *terms, at_least=-1)


def _ranks(model: Model, m: int, t: int, opening: Ints) -> Ints:
    """Each item's exact place among the period's setups, as a count that flows along the arcs
    but the opening one.

    The order numbers of (13) cannot serve: they may skip values, and ``auto`` has none.
    """
    program, arcs, items = model.program, model.arcs.of(m, t), model.cells[m, :, t]
    size, each_arc = int(items.sum()), everywhere(len(arcs.column))
    setup, carried = model.setup[m, :, t], model.carried[m, :, t]
    rank, at_end = (program.add_columns(items, upper=size) for _ in range(2))
    passed_on = program.add_columns(each_arc, upper=size)

    arriving = program.add_rows("rank", items, (-1, rank), (1, setup), equal=0)
    program.add_terms(arriving[arcs.target], 1, passed_on)
    leaving = program.add_rows("rank", items, (-1, rank), (1, at_end), equal=0)
    program.add_terms(leaving[arcs.source], 1, passed_on)
    along = (1, passed_on), (-size, arcs.column), (size, opening)
    program.add_rows("rank", each_arc, *along, at_most=0)
    program.add_rows("rank", items, (1, at_end), (-size, model.last[m, :, t]), at_most=0)

    opened_from = program.add_rows("rank", carried != ABSENT, (-1, carried), at_most=0)
    program.add_terms(opened_from[arcs.source], 1, opening)
    is_opened = program.add_columns(_ONE_ROW, upper=1)
    opens = np.append(opening, model.startup[m, :, t])
    program.add_rows("rank", _ONE_ROW, (-1, is_opened), (1, opens), equal=0)
    program.add_rows("rank", items, (1, is_opened), (-1, setup), at_least=0)
    return rank


RULE = PlantRule(
    sheets=_SHEETS, checks=(_pins_are_kept,), model_rows=(_rows,), limit_names={Rule.PIN: "Pin"}
)
