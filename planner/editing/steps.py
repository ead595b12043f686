"""One step of a planner's: the lot edited, its pins kept in line, and the touch noted."""

from dataclasses import replace

from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.plan import Lot
from planner.core.problem import Problem
from planner.editing import lot_edits, pins
from planner.editing.draft import PlanState, Touch

_MOST_PERIODS_OF_WORK = 10  # in one lot; more is a slip of the hand, and too long to draw


def resized(problem: Problem, version: PlanState, index: int, quantity: float) -> PlanState:
    """A quantity that is pinned stays pinned, to the new one."""
    lot = version.plan.lots[index]
    _refuse_a_slip(problem, replace(lot, quantity=quantity))
    plan = lot_edits.set_quantity(version.plan, index, quantity)
    kept = pins.with_quantities_of(version.pins, plan, lot)
    if quantity == 0 and kept != version.pins:  # a bare 0 would pin it as not made
        kept = pins.pin_lot(problem, kept, plan, index, quantity=True, position=True)
    return _touched(replace(version, plan=plan, pins=kept), lot)


def removed(version: PlanState, index: int) -> PlanState:
    lot, plan = version.plan.lots[index], lot_edits.remove_lot(version.plan, index)
    return _touched(replace(unpinned(version, index), plan=plan), lot)


def added(problem: Problem, version: PlanState, lot: Lot, position: int | None) -> PlanState:
    _refuse_a_slip(problem, lot)
    plan = lot_edits.add_lot(problem, version.plan, lot, position)
    return _touched(replace(version, plan=plan), lot, is_placed=position is not None)


def moved(
    problem: Problem,
    version: PlanState,
    index: int,
    period: str,
    line: str | None,
    position: int | None,
) -> PlanState:
    lot = version.plan.lots[index]
    plan = lot_edits.move_lot(problem, version.plan, index, period, line, position)
    left = _touched(replace(version, plan=plan), lot)
    return _touched(left, replace(lot, period=period, line=line), is_placed=position is not None)


def split(
    problem: Problem, version: PlanState, index: int, part: Lot, position: int | None
) -> PlanState:
    """``part`` is what is taken from the lot, and where it goes."""
    lot = version.plan.lots[index]
    if not 0 < part.quantity < lot.quantity:
        whole = wording.quantity(lot.quantity, problem.unit)
        raise _refusal(f"Split off more than 0 and less than the lot's {whole}.")
    if (part.period, part.line) == (lot.period, lot.line):
        raise _refusal("An item is set up once in a period. Pick another place for the part.")
    rest = resized(problem, version, index, lot.quantity - part.quantity)
    return added(problem, rest, part, position)


def pinned(
    problem: Problem, version: PlanState, index: int, *, quantity: bool, position: bool
) -> PlanState:
    new = pins.pin_lot(
        problem, version.pins, version.plan, index, quantity=quantity, position=position
    )
    return replace(version, pins=new)


def unpinned(version: PlanState, index: int) -> PlanState:
    own = pins.pins_on_lot(version.pins, version.plan, index)
    return replace(version, pins=pins.unpin(version.pins, own))


def _touched(version: PlanState, lot: Lot, *, is_placed: bool = False) -> PlanState:
    loose = Touch(lot.period, lot.line, lot.item)
    placed = replace(loose, is_placed=True)
    new = placed if is_placed or placed in version.touches else loose
    others = (touch for touch in version.touches if touch not in (loose, placed))
    return replace(version, touches=(*others, new))


def _refuse_a_slip(problem: Problem, lot: Lot) -> None:
    data = problem.arrays
    line = data.lines[data.line_index[lot.line]]
    minutes = lot.quantity * line.minutes_per_unit[data.item_index[lot.item]]
    if minutes > _MOST_PERIODS_OF_WORK * line.most_minutes.max():
        amount = wording.quantity(lot.quantity, problem.unit)
        raise _refusal(f"{amount} would take {wording.hours(minutes)}. Check the number.")


def _refusal(message: str) -> InputError:
    return InputError([Fault(message=message)])
