"""Edits to a plan. Lots are addressed by their index, and stay sorted by period."""

from dataclasses import replace

from planner.core.plan import Lot, Plan
from planner.core.problem import Problem


def in_running_order(problem: Problem, plan: Plan) -> Plan:
    order = problem.arrays.period_index
    return Plan(tuple(sorted(plan.lots, key=lambda lot: order[lot.period])))


def indices_in(plan: Plan, period: str) -> list[int]:
    return [index for index, lot in enumerate(plan.lots) if lot.period == period]


def position_of(plan: Plan, index: int) -> int:
    """Among the lots of its period, from 1."""
    return indices_in(plan, plan.lots[index].period).index(index) + 1


def set_quantity(plan: Plan, index: int, quantity: float) -> Plan:
    lots = list(plan.lots)
    lots[index] = replace(lots[index], quantity=quantity)
    return Plan(tuple(lots))


def remove_lot(plan: Plan, index: int) -> Plan:
    return Plan(plan.lots[:index] + plan.lots[index + 1 :])


def set_position(plan: Plan, index: int, position: int) -> Plan:
    """A position beyond the period's lots is its first or last."""
    own = indices_in(plan, plan.lots[index].period)
    lots = list(plan.lots)
    lots.insert(own[min(max(position, 1), len(own)) - 1], lots.pop(index))
    return Plan(tuple(lots))


def add_lot(problem: Problem, plan: Plan, lot: Lot) -> Plan:
    """At the end of its period."""
    return in_running_order(problem, Plan((*plan.lots, lot)))


def move_to_period(problem: Problem, plan: Plan, index: int, period: str) -> Plan:
    """To the end of that period, or into the item's lot there if it has one."""
    lot, rest = plan.lots[index], remove_lot(plan, index)
    if lot.period == period:
        return plan
    for other in reversed(indices_in(rest, period)):
        if rest.lots[other].item == lot.item:
            return set_quantity(rest, other, rest.lots[other].quantity + lot.quantity)
    return add_lot(problem, rest, replace(lot, period=period))
