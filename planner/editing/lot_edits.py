"""Edits to a plan in running order, whose lots are addressed by their index."""

from dataclasses import replace
from datetime import datetime

from planner.core.calendar import elapsed_at
from planner.core.evaluation import evaluate, line_of
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.core.rules.start_times import start_time_of


def in_running_order(problem: Problem, plan: Plan) -> Plan:
    """As an evaluation lists the lots: by period, then line, each with its line's name."""
    data = problem.arrays
    lots = (
        lot if (m := line_of(problem, lot)) is None else replace(lot, line=data.lines[m].name)
        for lot in plan.lots
    )
    return Plan(
        tuple(sorted(lots, key=lambda x: (data.period_index[x.period], data.line_index[x.line])))
    )


def indices_in(plan: Plan, period: str, line: str | None) -> list[int]:
    return [i for i, lot in enumerate(plan.lots) if (lot.period, lot.line) == (period, line)]


def position_of(plan: Plan, index: int) -> int:
    """Among its line's lots of the period, from 1."""
    lot = plan.lots[index]
    return indices_in(plan, lot.period, lot.line).index(index) + 1


def set_quantity(plan: Plan, index: int, quantity: float) -> Plan:
    lots = list(plan.lots)
    lots[index] = replace(lots[index], quantity=quantity)
    return Plan(tuple(lots))


def remove_lot(plan: Plan, index: int) -> Plan:
    return Plan(plan.lots[:index] + plan.lots[index + 1 :])


def set_start_time(plan: Plan, index: int, not_before: datetime | None) -> Plan:
    lots = list(plan.lots)
    lots[index] = replace(lots[index], not_before=not_before)
    return Plan(tuple(lots))


def add_lot(problem: Problem, plan: Plan, lot: Lot, position: int | None = None) -> Plan:
    """Put the lot before the one now at ``position``, by default at the end.

    If the line already has a lot of the item in that period, the two are merged, unless the new
    one can be a run of its own.
    """
    own = indices_in(plan, lot.period, lot.line)
    twins = [index for index in own if plan.lots[index].item == lot.item]
    if not twins or is_own_run(problem, plan, lot, position):
        return _insert(problem, plan, lot, position)
    twin = (_adjoining(problem, plan, lot, position) or twins)[-1]
    joined = set_quantity(plan, twin, plan.lots[twin].quantity + lot.quantity)
    if position is None:
        return joined
    position -= position > own.index(twin) + 1
    moved = replace(joined.lots[twin], not_before=lot.not_before or joined.lots[twin].not_before)
    return _insert(problem, remove_lot(joined, twin), moved, position)


def is_own_run(problem: Problem, plan: Plan, lot: Lot, position: int | None) -> bool:
    """Return whether the lot, put there, would be one more run of its item.

    The setting must allow one more, and a start time or another item must lie between the two.
    """
    is_placed = lot.not_before is not None or (position is not None and problem.runs_per_period > 1)
    is_apart = is_placed and not _adjoining(problem, plan, lot, position)
    return is_apart and has_run_left(problem, plan, lot, position)


def has_run_left(problem: Problem, plan: Plan, lot: Lot, position: int | None) -> bool:
    """Return whether Runs per period allows the lot there, beside its item's other lots."""
    before, after = _either_side(plan, lot, position)
    items = [plan.lots[index].item for index in before + after]
    spare = problem.runs_per_period - items.count(lot.item)
    if spare or not before or items[0] != lot.item:
        return spare > 0
    # A run that is carried over needs no changeover, so it does not count.
    is_beside = any(plan.lots[index].item == lot.item for index in before[-1:] + after[:1])
    if problem.runs_per_period == 1 and is_beside:
        return False
    first = lot.period, lot.line, 1, "carried"
    return any(
        (x.period, x.line, x.position, x.setup) == first for x in evaluate(problem, plan).lots
    )


def _adjoining(problem: Problem, plan: Plan, lot: Lot, position: int | None) -> list[int]:
    """Return the item's lots that would run on into this one, or out of it, with no start time."""
    before, after = _either_side(plan, lot, position)
    near = [] if lot.not_before else before[-1:]
    # A pin holds a position, so what counts is where the next lot ends up.
    behind = len(before) + 2
    near += [i for i in after[:1] if not start_time_of(problem, problem.pins, plan.lots[i], behind)]
    return [index for index in near if plan.lots[index].item == lot.item]


def _either_side(plan: Plan, lot: Lot, position: int | None) -> tuple[list[int], list[int]]:
    own = indices_in(plan, lot.period, lot.line)
    place = len(own) if position is None else max(position - 1, 0)
    return own[:place], own[place:]


def move_lot(
    problem: Problem,
    plan: Plan,
    index: int,
    period: str,
    line: str | None,
    position: int | None,
    not_before: datetime | None = None,
) -> Plan:
    """``position`` is as in ``add_lot``, once the lot has left its old place and start time."""
    old, rest = plan.lots[index], remove_lot(plan, index)
    lot = replace(old, period=period, line=line, not_before=not_before)
    if (old.period, old.line) == (period, line) and not _adjoining(problem, rest, lot, position):
        return _insert(problem, rest, lot, position)
    return add_lot(problem, rest, lot, position)


def position_at(problem: Problem, plan: Plan, period: str, line: str | None, at: datetime) -> int:
    """Return the position after the line's lots that start before that time."""
    evaluation = evaluate(problem, plan)
    elapsed = elapsed_at(problem, problem.periods[problem.arrays.period_index[period]], at)
    own = (lot for lot in evaluation.lots if (lot.period, lot.line) == (period, line))
    return 1 + sum(evaluation.elapsed(period, lot.start, line) < elapsed for lot in own)


def _insert(problem: Problem, plan: Plan, lot: Lot, position: int | None) -> Plan:
    own, lots = indices_in(plan, lot.period, lot.line), list(plan.lots)
    is_last = position is None or position > len(own)
    lots.insert(len(lots) if is_last else own[max(position or 1, 1) - 1], lot)
    return in_running_order(problem, Plan(tuple(lots)))
