"""Pins made from a schedule. Each function returns the new list of all pins."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.plan import Plan
from planner.core.problem import Pin, Problem
from planner.editing.lot_edits import indices_in, position_of

Pins = tuple[Pin, ...]


def pins_on_lot(pins: Pins, plan: Plan, index: int) -> Pins:
    """Those on its item and period, bar one that holds the place of the item's other lot."""
    lot = plan.lots[index]
    others = {
        position
        for position, other in enumerate(indices_in(plan, lot.period), start=1)
        if other != index and plan.lots[other].item == lot.item
    }
    return tuple(
        pin
        for pin in pins
        if (pin.period, pin.item) == (lot.period, lot.item) and pin.position not in others
    )


def pin_lot(pins: Pins, plan: Plan, index: int, *, quantity: bool, position: bool) -> Pins:
    """Pin a lot as it stands, in place of its earlier pins. Neither: made, in any quantity."""
    lot = plan.lots[index]
    total = _total(plan, lot.period, lot.item)
    # Without a position, a quantity of 0 would say that there is no lot.
    keeps_place = position or (quantity and total == 0)
    new = Pin(
        period=lot.period,
        item=lot.item,
        quantity=total if quantity else None,
        position=position_of(plan, index) if keeps_place else None,
    )
    others = (
        replace(pin, quantity=total)
        if (pin.period, pin.item) == (lot.period, lot.item) and pin.quantity is not None
        else pin
        for pin in unpin(pins, pins_on_lot(pins, plan, index))
    )
    return (*others, new)


def holds(pins: Pins, plan: Plan, index: int) -> bool:
    """Whether the lot is still as it was pinned."""
    lot = plan.lots[index]
    total = _total(plan, lot.period, lot.item)
    return all(
        pin.position in (None, position_of(plan, index))
        and (pin.quantity is None or abs(pin.quantity - total) <= tolerance(pin.quantity))
        for pin in pins_on_lot(pins, plan, index)
    )


def pin_as_not_made(pins: Pins, period: str, item: str) -> Pins:
    others = (pin for pin in pins if (pin.period, pin.item) != (period, item))
    return (*others, Pin(period=period, item=item, quantity=0.0))


def unpin(pins: Pins, dropped: Iterable[Pin]) -> Pins:
    gone = set(dropped)
    return tuple(pin for pin in pins if pin not in gone)


def freeze(problem: Problem, pins: Pins, plan: Plan, count: int) -> Pins:
    """Hold the first ``count`` periods exactly as in ``plan``, in place of their earlier pins."""
    periods = [period.name for period in problem.periods[:count]]
    frozen = []
    for period in periods:
        running = [plan.lots[index].item for index in indices_in(plan, period)]
        frozen += [
            Pin(period=period, item=item, quantity=_total(plan, period, item), position=position)
            for position, item in enumerate(running, start=1)
        ]
        idle = (item.name for item in problem.items if item.name not in running)
        frozen += [Pin(period=period, item=item, quantity=0.0) for item in idle]
    return (*frozen, *(pin for pin in pins if pin.period not in periods))


def frozen_periods(problem: Problem, pins: Pins) -> list[str]:
    """Those in which every item is pinned to a quantity and a position, or as not made."""
    fixed = {
        (pin.period, pin.item)
        for pin in pins
        if pin.quantity == 0 or (pin.quantity is not None and pin.position is not None)
    }
    counts = Counter(period for period, _ in fixed)
    return [p.name for p in problem.periods if counts[p.name] == len(problem.items)]


def pin_in_words(pin: Pin, unit: str = "") -> str:
    """What it fixes, such as "1,200 cases, position 2"."""
    if pin.position is None and not pin.quantity:
        return "made, in any quantity" if pin.quantity is None else "not made"
    parts = (
        "" if pin.quantity is None else wording.quantity(pin.quantity, unit),
        "" if pin.position is None else f"position {pin.position}",
    )
    return ", ".join(part for part in parts if part)


def pin_groups(problem: Problem, pins: Sequence[Pin]) -> list[tuple[str, Pins]]:
    """A line of text for each pin, or for all of a frozen period, in the order of the periods."""
    frozen = frozen_periods(problem, tuple(pins))
    groups: list[tuple[str, Pins]] = []
    for period in (period.name for period in problem.periods):
        own = tuple(dict.fromkeys(pin for pin in pins if pin.period == period))
        if period in frozen:
            groups.append((f"{period}: frozen", own))
        else:
            groups += [(f"{period}, {p.item}: {pin_in_words(p, problem.unit)}", (p,)) for p in own]
    return groups


def _total(plan: Plan, period: str, item: str) -> float:
    return float(sum(x.quantity for x in plan.lots if (x.period, x.item) == (period, item)))
