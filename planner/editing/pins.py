"""Pins made from a plan in running order. Each function returns the new list of all pins."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from planner.core import wording
from planner.core.plan import Lot, Plan
from planner.core.problem import Pin, Problem
from planner.core.rules.start_times import start_time_of
from planner.core.violations import place
from planner.editing.lot_edits import in_running_order, indices_in, position_of, remove_lot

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
    """Pin a lot as it stands, in place of its earlier pins. Neither: made, in any quantity.

    Its start time is pinned too, if it has one. A pin that is also on other lots stays.
    """
    earlier = [pin for pin in pins_on_lot(pins, plan, index) if not _sharers(pin, plan, index)]
    new = _pin_for(problem, earlier, plan, index, quantity=quantity, position=position)
    return (*with_quantities_of(unpin(pins, earlier), plan, plan.lots[index]), new)


def exact_pin(problem: Problem, pins: Pins, plan: Plan, index: int) -> Pin:
    """Return a pin on the lot's place and size, and on the total, so that no run can be added."""
    own = pins_on_lot(pins, plan, index)
    pin = _pin_for(problem, own, plan, index, quantity=True, position=True)
    return replace(pin, quantity=_total(plan, pin))


def _pin_for(
    problem: Problem,
    earlier: Sequence[Pin],
    plan: Plan,
    index: int,
    *,
    quantity: bool,
    position: bool,
) -> Pin:
    """Return a pin on this lot alone, with the start time that it or its ``earlier`` pins have."""
    lot, at = plan.lots[index], position_of(plan, index)
    new = Pin(period=lot.period, item=lot.item, line=named_line(problem, lot.line))
    # An earlier pin may name a position that the lot has left.
    not_before = start_time_of(problem, (replace(p, position=None) for p in earlier), lot, at)
    size = float(lot.quantity) if quantity else None
    if len(_lots_of(new, plan)) > 1:  # only its position tells it from the item's other runs
        keeps_place = position or quantity or not_before is not None
        new = replace(new, lot_quantity=size)
    else:  # without a position, a quantity of 0 would say that there is no lot
        keeps_place = position or size == 0
        # A total alone could be shared with a new run: a second one, or one that is carried over.
        could_split = problem.runs_per_period > 1 or problem.carry_over
        own_size = size if keeps_place and could_split and size else None
        new = replace(new, quantity=size, lot_quantity=own_size)
    return replace(new, position=at if keeps_place else None, not_before=not_before)


def named_line(problem: Problem, line: str | None) -> str | None:
    """A plant with one line never sees its name."""
    return line if problem.has_several_lines else None


def with_quantities_of(pins: Pins, plan: Plan, lot: Lot) -> Pins:
    """The quantities that are pinned on this lot become those of ``plan``."""

    def updated(pin: Pin) -> Pin:
        if pin.quantity is not None and (pin.quantity or pin.position):
            pin = replace(pin, quantity=_total(plan, pin))
            if pin.quantity == 0 and pin.position is None:  # that would pin it as not made
                places = (position_of(plan, index) for index in _lots_of(pin, plan))
                pin = replace(pin, position=next(places, None))
        # The item's only lot may have left the pinned position.
        own = _lots_of(pin, plan) or _lots_of(replace(pin, position=None), plan)
        if pin.lot_quantity is not None and len(own) == 1:
            pin = replace(pin, lot_quantity=plan.lots[own[0]].quantity)
        return pin

    return tuple(updated(pin) if is_about(pin, lot) else pin for pin in pins)


def without_start_time(problem: Problem, pins: Pins, plan: Plan, index: int) -> Pins:
    """Return the pins with none that holds this lot back. One that did nothing else is dropped.

    The item's other lots keep their start times.
    """
    timed = [pin for pin in pins_on_lot(pins, plan, index) if pin.not_before]
    others = (pin for pin in timed if (pin.quantity, pin.position) != (None, None))
    kept = (*unpin(pins, timed), *(replace(pin, not_before=None) for pin in others))
    for pin in timed:
        kept = _handed_on(problem, kept, replace(pin, quantity=None), plan, index)
    return kept


def unpin_lot(problem: Problem, pins: Pins, plan: Plan, index: int) -> Pins:
    """Return the pins with none on this lot. What they fix of the item's other lots stays fixed."""
    own = pins_on_lot(pins, plan, index)
    kept = unpin(pins, own)
    for pin in own:
        kept = _handed_on(problem, kept, pin, plan, index)
    return kept


def without_lot(pins: Pins, plan: Plan, index: int) -> Pins:
    """Return the pins for the plan less this lot. Those on the item's other lots still hold."""
    own = (pin for pin in pins_on_lot(pins, plan, index) if not _sharers(pin, plan, index))
    kept = closed_up(unpin(pins, own), plan, index)
    return with_quantities_of(kept, remove_lot(plan, index), plan.lots[index])


def closed_up(pins: Pins, plan: Plan, index: int) -> Pins:
    """Return the pins for when this lot leaves its row: those on its item's later runs move up."""
    lot = plan.lots[index]
    behind = {other for other in indices_in(plan, lot.period, lot.line) if other > index}
    return tuple(
        replace(pin, position=pin.position - 1)
        if pin.position and is_about(pin, lot) and behind.intersection(_lots_of(pin, plan))
        else pin
        for pin in pins
    )


def _handed_on(problem: Problem, pins: Pins, gone: Pin, plan: Plan, index: int) -> Pins:
    """Add a pin for each other lot whose start time or quantity the pin that is ``gone`` fixed."""
    fixes_size = (gone.quantity, gone.lot_quantity) != (None, None)
    for other in _sharers(gone, plan, index) if fixes_size or gone.not_before else ():
        own = [pin for pin in pins_on_lot(pins, plan, other) if _lots_of(pin, plan) == [other]]
        quantity = fixes_size or any((p.quantity, p.lot_quantity) != (None, None) for p in own)
        position = any(pin.position for pin in (gone, *own))
        new = _pin_for(problem, (gone, *own), plan, other, quantity=quantity, position=position)
        pins = (*unpin(pins, own), new)
    return pins


def _sharers(pin: Pin, plan: Plan, index: int) -> list[int]:
    """Return the other lots that the pin is on. A pin as not made, which they break, has none."""
    is_not_made = pin.quantity == 0 and pin.position is None
    return [] if is_not_made else [other for other in _lots_of(pin, plan) if other != index]


def _lots_of(pin: Pin, plan: Plan) -> list[int]:
    about = (index for index, lot in enumerate(plan.lots) if is_about(pin, lot))
    return [index for index in about if pin.position in (None, position_of(plan, index))]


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
    plan, frozen = in_running_order(problem, plan), list[Pin]()
    timed = tuple(pin for pin in pins if pin.not_before)
    for period in periods:
        running: dict[str, set[str | None]] = defaultdict(set)
        for line in problem.arrays.lines:
            name = named_line(problem, line.name)
            for index in indices_in(plan, period, line.name):
                frozen.append(exact_pin(problem, timed, plan, index))
                running[plan.lots[index].item].add(name)
        for item, lines in _able_lines(problem).items():
            idle = [x for x in lines if x not in running[item]] if running[item] else [None]
            frozen += [Pin(period=period, item=item, quantity=0.0, line=line) for line in idle]
    return (*frozen, *(pin for pin in pins if pin.period not in periods))


def frozen_periods(problem: Problem, pins: Pins) -> list[str]:
    """Those in which each item is pinned on each line: as not made, or to quantity and position."""
    fixed = {
        (pin.period, pin.item, named_line(problem, pin.line))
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


def closed_to_edits(problem: Problem, pins: Pins) -> list[str]:
    """Return the frozen periods. A replan from within a period freezes only against the solver."""
    own = tuple(pin for pin in pins if not (pin.is_frozen and problem.has_begun))
    return frozen_periods(problem, own) if own else []


def binding_edits(problem: Problem, pins: Pins) -> Pins:
    """Return the pins that the planner's hand must keep too, and not only the solver."""
    closed = closed_to_edits(problem, pins)
    return tuple(pin for pin in pins if not pin.is_frozen or pin.period in closed)


def pin_in_words(pin: Pin, unit: str = "") -> str:
    """What it fixes, such as "1,200 cases, position 2"."""
    start = f"not before {wording.moment(pin.not_before)}" if pin.not_before else ""
    if pin.position is None and not pin.quantity:
        return (start or "made, in any quantity") if pin.quantity is None else "not made"
    quantity = pin.quantity if pin.lot_quantity is None else pin.lot_quantity
    parts = (
        "" if quantity is None else wording.quantity(quantity, unit),
        "" if pin.position is None else f"position {pin.position}",
        start,
    )
    return ", ".join(part for part in parts if part)


def pins_in_words(pins: Iterable[Pin], unit: str = "") -> str:
    """What several pins fix of one lot. One that says no more than another is left out."""
    texts = {pin_in_words(pin, unit): _fixed_by(pin) for pin in pins}
    telling = (text for text, own in texts.items() if not any(own < x for x in texts.values()))
    return "; ".join(telling)


def _fixed_by(pin: Pin) -> set[tuple[str, object]]:
    quantity = pin.quantity if pin.lot_quantity is None else pin.lot_quantity
    facts = {"quantity": quantity, "position": pin.position, "start": pin.not_before}
    return {fact for fact in facts.items() if fact[1] is not None}


def whole_pin_in_words(problem: Problem, pin: Pin) -> str:
    """Such as "Week 2 on Cans, Cola: 1,200 cases"."""
    return f"{place(problem, pin.period, pin.line)}, {pin.item}: {pin_in_words(pin, problem.unit)}"


def pin_groups(problem: Problem, pins: Sequence[Pin]) -> list[tuple[str, Pins]]:
    """A line of text for each pin, or for all that is frozen of a period, in the periods' order."""
    frozen = frozen_periods(problem, tuple(pins))
    groups: list[tuple[str, Pins]] = []
    for period in (period.name for period in problem.periods):
        own = tuple(dict.fromkeys(pin for pin in pins if pin.period == period))
        if period in frozen:
            groups.append((f"{period}: frozen", own))
            continue
        if held := tuple(pin for pin in own if pin.is_frozen):
            groups.append((f"{period}: {_frozen_lots(held)} frozen", held))
        groups += [(whole_pin_in_words(problem, x), (x,)) for x in own if not x.is_frozen]
    return groups


def counted(problem: Problem) -> tuple[int, list[str]]:
    """As a planner counts them: the single pins, and the frozen periods and lots."""
    frozen = frozen_periods(problem, problem.pins) if problem.pins else []
    others = [pin for pin in set(problem.pins) if pin.period not in frozen]
    held = [pin for pin in others if pin.is_frozen]
    return len(others) - len(held), [*frozen, _frozen_lots(held)] if held else frozen


def _frozen_lots(pins: Iterable[Pin]) -> str:
    lots = sum(pin.position is not None for pin in pins)
    return wording.count(lots, "lot") if lots else "an idle line"


def _able_lines(problem: Problem) -> dict[str, list[str | None]]:
    data = problem.arrays
    return {
        item: [named_line(problem, line.name) for line in data.lines if line.can_make[j]]
        for item, j in data.item_index.items()
    }


def _total(plan: Plan, pin: Pin) -> float:
    return float(sum(lot.quantity for lot in plan.lots if is_about(pin, lot)))
