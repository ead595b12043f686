"""Pins made from a plan in running order. Each function returns the new list of all pins."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from planner.core import wording
from planner.core.plan import Lot, Plan
from planner.core.problem import Pin, Problem
from planner.core.violations import place
from planner.editing.lot_edits import in_running_order, indices_in, position_of

Pins = tuple[Pin, ...]


def is_about(pin: Pin, lot: Lot) -> bool:
    return (pin.period, pin.item) == (lot.period, lot.item) and pin.line in (None, lot.line)


def pins_on_lot(pins: Pins, plan: Plan, index: int) -> Pins:
    """Those on its item, period and line, bar one that holds the place of another of its lots."""
    lot = plan.lots[index]

    def is_anothers(pin: Pin) -> bool:
        places = (position_of(plan, i) for i, other in enumerate(plan.lots) if is_about(pin, other))
        return pin.position not in (None, position_of(plan, index)) and pin.position in places

    return tuple(pin for pin in pins if is_about(pin, lot) and not is_anothers(pin))


def pin_lot(
    problem: Problem, pins: Pins, plan: Plan, index: int, *, quantity: bool, position: bool
) -> Pins:
    """Pin a lot as it stands, in place of its earlier pins. Neither: made, in any quantity."""
    lot = plan.lots[index]
    new = Pin(period=lot.period, item=lot.item, line=pinned_line(problem, lot.line))
    total = _total(plan, new)
    # Without a position, a quantity of 0 would say that there is no lot.
    keeps_place = position or (quantity and total == 0)
    new = replace(
        new,
        quantity=total if quantity else None,
        position=position_of(plan, index) if keeps_place else None,
    )
    return (*with_quantities_of(unpin(pins, pins_on_lot(pins, plan, index)), plan, lot), new)


def pinned_line(problem: Problem, line: str | None) -> str | None:
    """A plant with one line never sees its name."""
    return line if problem.has_several_lines else None


def with_quantities_of(pins: Pins, plan: Plan, lot: Lot) -> Pins:
    """The quantities that are pinned on this lot become those of ``plan``."""
    return tuple(
        replace(pin, quantity=_total(plan, pin))
        if is_about(pin, lot) and pin.quantity is not None and (pin.quantity or pin.position)
        else pin
        for pin in pins
    )


def pin_as_not_made(pins: Pins, period: str, item: str, line: str | None = None) -> Pins:
    """No ``line``: on any."""
    others = (
        pin
        for pin in pins
        if (pin.period, pin.item) != (period, item) or line not in (None, pin.line)
    )
    return (*others, Pin(period=period, item=item, quantity=0.0, line=line))


def unpin(pins: Pins, dropped: Iterable[Pin]) -> Pins:
    gone = set(dropped)
    return tuple(pin for pin in pins if pin not in gone)


def freeze(problem: Problem, pins: Pins, plan: Plan, count: int) -> Pins:
    """Hold the first ``count`` periods exactly as in ``plan``, in place of their earlier pins."""
    periods = [period.name for period in problem.periods[:count]]
    plan, frozen = in_running_order(problem, plan), []
    for period in periods:
        running: dict[str, set[str | None]] = defaultdict(set)
        for line in problem.arrays.lines:
            name = pinned_line(problem, line.name)
            for position, index in enumerate(indices_in(plan, period, line.name), start=1):
                pin = Pin(period=period, item=plan.lots[index].item, position=position, line=name)
                frozen.append(replace(pin, quantity=_total(plan, pin)))
                running[pin.item].add(name)
        for item, lines in _able_lines(problem).items():
            idle = [x for x in lines if x not in running[item]] if running[item] else [None]
            frozen += [Pin(period=period, item=item, quantity=0.0, line=line) for line in idle]
    return (*frozen, *(pin for pin in pins if pin.period not in periods))


def frozen_periods(problem: Problem, pins: Pins) -> list[str]:
    """Those in which each item is pinned on each line: as not made, or to quantity and position."""
    fixed = {
        (pin.period, pin.item, pinned_line(problem, pin.line))
        for pin in pins
        if pin.quantity == 0 or (pin.quantity is not None and pin.position is not None)
    }
    able = _able_lines(problem)
    return [
        name
        for name in problem.arrays.period_index
        if all(
            (name, item, None) in fixed or all((name, item, line) in fixed for line in lines)
            for item, lines in able.items()
        )
    ]


def pin_in_words(pin: Pin, unit: str = "") -> str:
    """What it fixes, such as "1,200 cases, position 2"."""
    if pin.position is None and not pin.quantity:
        return "made, in any quantity" if pin.quantity is None else "not made"
    parts = (
        "" if pin.quantity is None else wording.quantity(pin.quantity, unit),
        "" if pin.position is None else f"position {pin.position}",
    )
    return ", ".join(part for part in parts if part)


def whole_pin_in_words(problem: Problem, pin: Pin) -> str:
    """Such as "Week 2 on Cans, Cola: 1,200 cases"."""
    return f"{place(problem, pin.period, pin.line)}, {pin.item}: {pin_in_words(pin, problem.unit)}"


def pin_groups(problem: Problem, pins: Sequence[Pin]) -> list[tuple[str, Pins]]:
    """A line of text for each pin, or for all of a frozen period, in the order of the periods."""
    frozen = frozen_periods(problem, tuple(pins))
    groups: list[tuple[str, Pins]] = []
    for period in (period.name for period in problem.periods):
        own = tuple(dict.fromkeys(pin for pin in pins if pin.period == period))
        if period in frozen:
            groups.append((f"{period}: frozen", own))
        else:
            groups += [(whole_pin_in_words(problem, pin), (pin,)) for pin in own]
    return groups


def counted(problem: Problem) -> tuple[int, list[str]]:
    """As a planner counts them: the single pins, and the frozen periods."""
    frozen = frozen_periods(problem, problem.pins) if problem.pins else []
    return sum(pin.period not in frozen for pin in set(problem.pins)), frozen


def _able_lines(problem: Problem) -> dict[str, list[str | None]]:
    data = problem.arrays
    return {
        item: [pinned_line(problem, line.name) for line in data.lines if line.can_make[j]]
        for item, j in data.item_index.items()
    }


def _total(plan: Plan, pin: Pin) -> float:
    return float(sum(lot.quantity for lot in plan.lots if is_about(pin, lot)))
