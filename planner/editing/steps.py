"""One step of a planner's: the lot edited, its pins kept in line, and the touch noted."""

import math
from dataclasses import replace
from datetime import datetime

from planner.core import wording
from planner.core.arrays import CLEAN, PRECISION
from planner.core.calendar import elapsed_at, period_minutes
from planner.core.checker import check
from planner.core.columns import Topic
from planner.core.errors import Fault, InputError
from planner.core.lot_ids import with_ids_of
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.core.rules.start_times import holds_back
from planner.editing import lot_edits, pins
from planner.editing.draft import PlanState, Touch
from planner.editing.frozen_span import following

_MOST_PERIODS_OF_WORK = 10  # in one lot; more is a slip of the hand, and too long to draw


def resized(problem: Problem, version: PlanState, index: int, quantity: float) -> PlanState:
    """A quantity that is pinned stays pinned, to the new one."""
    lot = version.plan.lots[index]
    _refuse_if_frozen(problem, version, lot.period)
    _refuse_a_slip(problem, replace(lot, quantity=quantity))
    plan = lot_edits.set_quantity(version.plan, index, quantity)
    kept = pins.with_quantities_of(version.pins, plan, lot)
    return following(problem, version, _touched(replace(version, plan=plan, pins=kept), lot))


def removed(problem: Problem, version: PlanState, index: int) -> PlanState:
    lot, plan = version.plan.lots[index], lot_edits.remove_lot(version.plan, index)
    _refuse_if_frozen(problem, version, lot.period)
    kept = pins.without_lot(version.pins, version.plan, index)
    return following(problem, version, _touched(replace(version, plan=plan, pins=kept), lot))


def added(problem: Problem, version: PlanState, lot: Lot, position: int | None) -> PlanState:
    """A lot with a start time and no position goes after those that start before that time."""
    _refuse_if_frozen(problem, version, lot.period)
    _refuse_a_slip(problem, lot)
    position = _checked_position(problem, version.plan, lot, position)
    plan = lot_edits.add_lot(problem, version.plan, lot, position)
    after = _touched(replace(version, plan=plan), lot, is_placed=position is not None)
    return following(problem, version, _with_whole_rest(problem, version, after))


def moved(
    problem: Problem,
    version: PlanState,
    index: int,
    period: str,
    line: str | None,
    position: int | None,
    not_before: datetime | None = None,
) -> PlanState:
    lot = version.plan.lots[index]
    landed = replace(lot, period=period, line=line, not_before=not_before)
    _refuse_if_frozen(problem, version, lot.period, period)
    place = lot_edits.position_of(version.plan, index)
    own = (pin for pin in version.pins if not pin.is_frozen)
    if not_before and any(holds_back(pin, lot, place) for pin in own):
        raise _refusal("This lot's start time is pinned. Unpin it first.")
    position = _checked_position(
        problem, lot_edits.remove_lot(version.plan, index), landed, position
    )
    plan = lot_edits.move_lot(problem, version.plan, index, period, line, position, not_before)
    stays = (period, line) == (lot.period, lot.line)
    kept = version.pins if stays else pins.closed_up(version.pins, version.plan, index)
    left = _touched(replace(version, plan=plan, pins=kept), lot)
    after = _touched(left, landed, is_placed=position is not None)
    return following(problem, version, _with_whole_rest(problem, version, after), [lot.id])


def timed(problem: Problem, version: PlanState, index: int, not_before: datetime) -> PlanState:
    """Give the lot a start time. It lets the lots that can start before then go first."""
    lot, plan = version.plan.lots[index], version.plan
    own = pins.pins_on_lot(version.pins, plan, index)
    _refuse_if_frozen(problem, version, lot.period)
    rest, position = lot_edits.remove_lot(plan, index), lot_edits.position_of(plan, index)
    later = _checked_position(problem, rest, replace(lot, not_before=not_before), None) or position
    if not any(pin.position and not pin.is_frozen for pin in own):
        position = max(position, later)
    return moved(problem, version, index, lot.period, lot.line, position, not_before)


def freed(problem: Problem, version: PlanState, index: int) -> PlanState:
    """Let the lot start as soon as its line is free."""
    _refuse_if_frozen(problem, version, version.plan.lots[index].period)
    return replace(
        version,
        plan=lot_edits.set_start_time(version.plan, index, None),
        pins=pins.without_start_time(problem, version.pins, version.plan, index),
    )


def split(
    problem: Problem, version: PlanState, index: int, part: Lot, position: int | None
) -> PlanState:
    """``part`` is what is taken from the lot, and where it goes."""
    lot = version.plan.lots[index]
    if not 0 < part.quantity < lot.quantity:
        whole = wording.quantity(lot.quantity, problem.unit)
        raise _refusal(f"Split off more than 0 and less than the lot's {whole}.")
    rest = resized(problem, version, index, lot.quantity - part.quantity)
    if (part.period, part.line) != (lot.period, lot.line):
        return added(problem, rest, part, position)
    end = len(lot_edits.indices_in(rest.plan, lot.period, lot.line)) + 1
    position = _checked_position(problem, rest.plan, part, position) or end
    if not lot_edits.is_own_run(problem, rest.plan, part, position):
        raise _refusal(_why_no_second_run(problem, rest.plan, part, position))
    after = added(problem, rest, part, position)
    return replace(after, pins=pins.with_quantities_of(after.pins, after.plan, part))


def replaced(problem: Problem, version: PlanState, plan: Plan) -> PlanState:
    """Put a whole plan of the planner's own in place of this one. The pins stay."""
    own = lot_edits.in_running_order(problem, with_ids_of(problem, plan, version.plan))
    after = PlanState(own, version.pins)
    return (
        after if pins.closed_to_edits(problem, version.pins) else following(problem, version, after)
    )


def _why_no_second_run(problem: Problem, plan: Plan, part: Lot, position: int) -> str:
    has_run_left = lot_edits.has_run_left(problem, plan, part, position)
    if has_run_left and problem.is_dated and part.not_before is None:
        return "Pick the day on which the second run starts."
    if has_run_left and problem.runs_per_period > 1:
        remedy = "Pick a later time" if problem.is_dated else "Pick another place"
        return f"The two runs would follow each other, and so be one. {remedy} for the part."
    return (
        f"This plant allows {wording.count(problem.runs_per_period, 'run')} of an item in a "
        "period. Pick another place for the part, or raise Runs per period and make a new plan. "
        f"To find it in Data, tick {Topic.LOT_RULES} under More rules and open Settings."
    )


def pinned(
    problem: Problem, version: PlanState, index: int, *, quantity: bool, position: bool
) -> PlanState:
    new = pins.pin_lot(
        problem, version.pins, version.plan, index, quantity=quantity, position=position
    )
    return replace(version, pins=new)


def unpinned(problem: Problem, version: PlanState, index: int) -> PlanState:
    return replace(version, pins=pins.unpin_lot(problem, version.pins, version.plan, index))


def _with_whole_rest(problem: Problem, before: PlanState, after: PlanState) -> PlanState:
    """Round the rest of a running lot that no longer runs on, since it is then a lot as any."""
    data, plan = problem.arrays, after.plan
    for line in (line for line in data.lines if line.running_item != CLEAN):
        row, j = (problem.periods[0].name, line.name), line.running_item
        was, now = (
            [version.plan.lots[k] for k in lot_edits.indices_in(version.plan, *row)[:1]]
            for version in (before, after)
        )
        if not (was and was[0].item == problem.items[j].name and data.lot_multiple[j]):
            continue
        for index, lot in enumerate(plan.lots):
            if lot.id and lot.id == was[0].id and not any(lot is first for first in now):
                plan = _rounded(problem, plan, index, float(data.lot_multiple[j]))
    return replace(after, plan=plan)


def _rounded(problem: Problem, plan: Plan, index: int, multiple: float) -> Plan:
    """Round the lot up, or down if that breaks fewer rules.

    The syrup in the tank and the materials may be just enough for the quantity that it has.
    """
    steps = plan.lots[index].quantity / multiple
    counts = math.ceil(steps - PRECISION), max(math.floor(steps + PRECISION), 1)
    plans = (lot_edits.set_quantity(plan, index, count * multiple) for count in counts)
    return min(plans, key=lambda one: len(check(problem, one).violations))


def _touched(version: PlanState, lot: Lot, *, is_placed: bool = False) -> PlanState:
    loose = Touch(lot.period, lot.line, lot.item)
    placed = replace(loose, is_placed=True)
    new = placed if is_placed or placed in version.touches else loose
    others = (touch for touch in version.touches if touch not in (loose, placed))
    return replace(version, touches=(*others, new))


def _checked_position(problem: Problem, plan: Plan, lot: Lot, position: int | None) -> int | None:
    """Refuse a start time at which the lot cannot run. Return the position that goes with it."""
    if lot.not_before is None:
        return position
    if not problem.is_dated:
        raise _refusal("The periods have no dates, so lots cannot have start times.")
    t, when = problem.arrays.period_index[lot.period], wording.moment(lot.not_before)
    period, line = problem.periods[t], problem.arrays.lines[problem.arrays.line_index[lot.line]]
    elapsed = elapsed_at(problem, period, lot.not_before)
    if not 0 <= elapsed < period_minutes(problem, period):
        raise _refusal(f"{when} is not in {lot.period}.")
    if line.clocks[t].working(elapsed) >= line.most_minutes[t]:
        raise _refusal(f"The line has no working time left in {lot.period} after {when}.")
    return position or lot_edits.position_at(problem, plan, lot.period, lot.line, lot.not_before)


def _refuse_if_frozen(problem: Problem, version: PlanState, *periods: str) -> None:
    frozen = pins.closed_to_edits(problem, version.pins)
    if period := next((name for name in periods if name in frozen), None):
        raise _refusal(f"{period} is frozen: unpin it under Pins.")


def _refuse_a_slip(problem: Problem, lot: Lot) -> None:
    data = problem.arrays
    line = data.lines[data.line_index[lot.line]]
    minutes = lot.quantity * line.minutes_per_unit[data.item_index[lot.item]]
    if minutes > _MOST_PERIODS_OF_WORK * line.most_minutes.max():
        amount = wording.quantity(lot.quantity, problem.unit)
        raise _refusal(f"{amount} would take {wording.hours(minutes)}. Check the number.")


def _refusal(message: str) -> InputError:
    return InputError([Fault(message=message)])
