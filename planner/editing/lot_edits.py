"""Edits to a plan in running order, whose lots are addressed by their index."""

from dataclasses import replace

from planner.core.evaluation import line_of
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem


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


def add_lot(problem: Problem, plan: Plan, lot: Lot, position: int | None = None) -> Plan:
    """Before the lot now at ``position``, by default at the end. An item is set up once in a
    period, so a lot of it that the line already has there joins the new one.
    """
    own = indices_in(plan, lot.period, lot.line)
    twins = [index for index in own if plan.lots[index].item == lot.item]
    if not twins:
        return _insert(problem, plan, lot, position)
    twin = twins[-1]
    joined = set_quantity(plan, twin, plan.lots[twin].quantity + lot.quantity)
    if position is None:
        return joined
    position -= position > own.index(twin) + 1
    return _insert(problem, remove_lot(joined, twin), joined.lots[twin], position)


def move_lot(
    problem: Problem, plan: Plan, index: int, period: str, line: str | None, position: int | None
) -> Plan:
    """``position`` is as in ``add_lot``, once the lot has left its old place."""
    lot, rest = plan.lots[index], remove_lot(plan, index)
    if (lot.period, lot.line) == (period, line):
        return _insert(problem, rest, lot, position)
    return add_lot(problem, rest, replace(lot, period=period, line=line), position)


def _insert(problem: Problem, plan: Plan, lot: Lot, position: int | None) -> Plan:
    own, lots = indices_in(plan, lot.period, lot.line), list(plan.lots)
    is_last = position is None or position > len(own)
    lots.insert(len(lots) if is_last else own[max(position or 1, 1) - 1], lot)
    return in_running_order(problem, Plan(tuple(lots)))
