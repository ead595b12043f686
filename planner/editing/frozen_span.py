"""Keeping a released plan steady: its next lots frozen, and a price on every later change.

A replan freezes by time. The solvers see that as pins which belong to the run.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from planner.core import wording
from planner.core.calendar import AN_INSTANT
from planner.core.checker import check
from planner.core.lot_ids import with_ids
from planner.core.plan import Lot, Plan
from planner.core.problem import Pin, Problem
from planner.core.violations import TO_DATE, Rule, Violation
from planner.editing.draft import PlanState
from planner.editing.lot_edits import in_running_order
from planner.editing.pins import exact_pin, is_about, named_line

Row = tuple[str, str | None]  # a period, and a line as a pin names it

# One of these is in every note on lots that are freed.
NOT_FROZEN = "so it is not frozen."
_NONE_FROZEN = "so they are not frozen."

# Lots that are not frozen may yet mend these.
_TOO_LITTLE = (Rule.TANK_MINIMUM, Rule.MIN_LOT, Rule.PIN)


@dataclass(frozen=True)
class Freeze:
    """The ``lots`` of these ids keep their places and sizes, and ``closed`` rows take no others."""

    lots: frozenset[str | None] = frozenset()
    closed: frozenset[Row] = frozenset()

    def __and__(self, other: "Freeze") -> "Freeze":
        return Freeze(self.lots & other.lots, self.closed & other.closed)


@dataclass(frozen=True)
class Frozen:
    """The ``problem`` has pins for as much of a ``freeze`` as can hold, and ``start`` meets them.

    ``notes`` say which lots were freed, and why.
    """

    problem: Problem
    start: Plan
    freeze: Freeze
    notes: tuple[str, ...]


def whole_periods(problem: Problem, plan: Plan, count: int) -> Freeze:
    """Return the freeze of the first periods, whose lots have ids."""
    names = [period.name for period in problem.periods[:count]]
    lines = [named_line(problem, line.name) for line in problem.arrays.lines]
    return Freeze(
        frozenset(lot.id for lot in plan.lots if lot.period in names),
        frozenset((name, line) for name in names for line in lines),
    )


def these_lots(problem: Problem, plan: Plan, ids: Collection[str | None]) -> Freeze:
    """Return the freeze of the lots. A line's earlier periods are closed, lest they delay it."""
    index = problem.arrays.period_index
    closed = (
        (period.name, named_line(problem, lot.line))
        for lot in plan.lots
        if lot.id in ids
        for period in problem.periods[: index[lot.period]]
    )
    return Freeze(frozenset(lot.id for lot in plan.lots if lot.id in ids), frozenset(closed))


def freeze_of(problem: Problem, plan: Plan) -> Freeze:
    """Return what the problem's frozen pins hold of a plan that meets them."""
    return _freeze_in(problem, problem.pins, plan)


def _freeze_in(problem: Problem, all_pins: Iterable[Pin], plan: Plan) -> Freeze:
    pins = [pin for pin in all_pins if pin.is_frozen]
    plan = in_running_order(problem, with_ids(problem, plan))
    lines = [named_line(problem, line.name) for line in problem.arrays.lines]
    places = {(pin.period, pin.line, pin.position, pin.item) for pin in pins}
    lots = (
        lot.id
        for row, own in _rows(problem, plan)
        for position, lot in enumerate(own, start=1)
        if (*row, position, lot.item) in places
    )
    closed = (
        (pin.period, line)
        for pin in pins
        for line in lines
        if pin.quantity is not None and pin.line in (None, line)
    )
    return Freeze(frozenset(lots), frozenset(closed))


def frozen(
    problem: Problem, plan: Plan, freeze: Freeze, behind: Collection[str | None] = ()
) -> Frozen:
    """Pin what can still run of the freeze, beside the problem's own pins.

    A lot that cannot is freed, and goes behind its row's frozen lots, as do those in ``behind``.
    """
    problem, notes = thawed(problem), []
    crowded: dict[Row, list[Lot]] = {}
    plan = in_running_order(problem, with_ids(problem, plan))
    freeze = replace(freeze, lots=freeze.lots & {lot.id for lot in plan.lots} - set(behind))
    plan = _behind_the_frozen(problem, plan, freeze, behind)
    freeze = _opened(freeze, (_row(problem, lot) for lot in plan.lots if lot.id in behind))
    while found := _obstacle(problem, plan, freeze):
        violation, lot = found
        if lot is None:
            freeze = _opened(freeze, (row for row in freeze.closed if row[0] == violation.period))
            continue
        freeze = _opened(replace(freeze, lots=freeze.lots - {lot.id}), [_row(problem, lot)])
        plan = _behind_the_frozen(problem, plan, freeze, [lot.id])
        if violation.rule == Rule.CAPACITY:
            crowded.setdefault(_row(problem, lot), []).insert(0, lot)
            continue
        notes.append(
            f"The lot {lot.id} of {lot.item} can no longer run as planned, {NOT_FROZEN} "
            f"{violation.message}"
        )
    notes += (_no_time_in_words(problem, lots) for lots in crowded.values())
    if pins := tuple(replace(pin, is_frozen=True) for pin in _pins(problem, plan, freeze)):
        problem = replace(problem, pins=(*problem.pins, *pins))
    return Frozen(problem, plan, freeze, tuple(notes))


def tells_of_freed_lots(note: str) -> bool:
    """Return whether a replan's note says why lots are not frozen."""
    return NOT_FROZEN in note or _NONE_FROZEN in note


def _no_time_in_words(problem: Problem, lots: list[Lot]) -> str:
    """Return one sentence on all the lots of a row that are freed for lack of time."""
    data, period = problem.arrays, lots[0].period
    line = data.lines[data.line_index[lots[0].line]]
    who = line.name if problem.has_several_lines else "The line"
    amount = "too little" if line.most_minutes[data.period_index[period]] > AN_INSTANT else "no"
    names = ", ".join(f"{lot.id} of {lot.item}" for lot in lots)
    which = f"lot {names}, {NOT_FROZEN}" if len(lots) == 1 else f"lots {names}, {_NONE_FROZEN}"
    return f"{who} has {amount} working time left in {period} for the {which}"


def following(
    problem: Problem, before: PlanState, after: PlanState, freed: Collection[str | None] = ()
) -> PlanState:
    """Return an edit with its frozen pins on the lots as they now are.

    A freeze holds against the solver, and not against the planner. A lot that has left its row is
    no longer frozen, and nor are those that are ``freed``.
    """
    rows = {(pin.period, pin.line) for pin in before.pins if pin.is_frozen}
    was, now = (
        [lot for lot in version.plan.lots if _row(problem, lot) in rows]
        for version in (before, after)
    )
    if was == now:
        return after
    freeze = _freeze_in(problem, before.pins, before.plan)
    places = {lot.id: _row(problem, lot) for lot in was}
    stay = {x.id for x in now if places.get(x.id) == _row(problem, x) and x.id not in freed}
    freeze = replace(freeze, lots=freeze.lots & stay)
    pins = (replace(pin, is_frozen=True) for pin in _pins(problem, after.plan, freeze))
    return replace(after, pins=(*(pin for pin in after.pins if not pin.is_frozen), *pins))


def thawed(problem: Problem) -> Problem:
    """Without a freeze: the plant's data as it is."""
    own = tuple(pin for pin in problem.pins if not pin.is_frozen)
    return problem if own == problem.pins else replace(problem, pins=own)


def freeze_in_words(problem: Problem) -> str:
    """Return such as "7 lots in Week 9", or nothing if the problem has no frozen pins."""
    pins = [pin for pin in problem.pins if pin.is_frozen]
    periods = [name for name in problem.arrays.period_index if any(p.period == name for p in pins)]
    lots = wording.count(sum(pin.position is not None for pin in pins), "lot")
    return f"{lots} in {', '.join(periods)}" if pins else ""


def _row(problem: Problem, lot: Lot) -> Row:
    return lot.period, named_line(problem, lot.line)


def _rows(problem: Problem, plan: Plan) -> Iterator[tuple[Row, list[Lot]]]:
    return ((row, list(lots)) for row, lots in groupby(plan.lots, lambda x: _row(problem, x)))


def _opened(freeze: Freeze, rows: Iterable[Row]) -> Freeze:
    return replace(freeze, closed=freeze.closed - set(rows))


def _frozen_end(lots: list[Lot], freeze: Freeze) -> int:
    """Return how many of a row's lots come before the end of its last frozen one."""
    return max((k for k, lot in enumerate(lots, start=1) if lot.id in freeze.lots), default=0)


def _behind_the_frozen(
    problem: Problem, plan: Plan, freeze: Freeze, ids: Collection[str | None]
) -> Plan:
    lots: list[Lot] = []
    for _, own in _rows(problem, plan):
        end = _frozen_end(own, freeze)
        lots += (*sorted(own[:end], key=lambda lot: lot.id in ids), *own[end:])
    return Plan(tuple(lots))


def _obstacle(problem: Problem, plan: Plan, freeze: Freeze) -> tuple[Violation, Lot | None] | None:
    """Return a rule that no plan with this freeze may be able to keep, and the lot to free.

    With no lot, it is enough to open the period's rows.
    """
    if freeze == Freeze():
        return None
    held = [lot for _, own in _rows(problem, plan) for lot in own[: _frozen_end(own, freeze)]]
    in_whole = {_kind(violation) for violation in check(problem, plan).violations}
    for violation in check(problem, Plan(tuple(held))).violations:
        is_mendable = violation.rule in _TOO_LITTLE
        if is_mendable and _kind(violation) not in in_whole:
            continue
        culprits = [x for x in held if x.id in freeze.lots and _adds_to(problem, x, violation)]
        if culprits:
            return violation, culprits[-1]
        if is_mendable and any(period == violation.period for period, _ in freeze.closed):
            return violation, None
    return None


def _kind(violation: Violation) -> tuple[object, ...]:
    return violation.rule, violation.period, violation.line, violation.item, violation.syrup


def _adds_to(problem: Problem, lot: Lot, violation: Violation) -> bool:
    data = problem.arrays
    j, gap = data.item_index[lot.item], data.period_index[violation.period]
    gap -= data.period_index[lot.period]
    materials = [material.name for material in problem.materials]
    if violation.material and not data.material_per_unit[materials.index(violation.material), j]:
        return False
    return (
        (gap >= 0 if violation.rule in TO_DATE else gap == 0)
        and violation.line in (None, lot.line)
        and violation.item in (None, lot.item)
        and violation.syrup in (None, problem.items[j].syrup)
    )


def _pins(problem: Problem, plan: Plan, freeze: Freeze) -> Iterator[Pin]:
    for index, lot in enumerate(plan.lots):
        if lot.id in freeze.lots:
            pin = exact_pin(problem, (), plan, index)
            others = (other for other in plan.lots if is_about(pin, other))
            if _row(problem, lot) in freeze.closed and all(x.id in freeze.lots for x in others):
                yield pin
            else:
                yield replace(pin, quantity=None, lot_quantity=lot.quantity)
    made = {(*_row(problem, lot), lot.item) for lot in plan.lots}
    for period in problem.periods:
        for line in problem.arrays.lines:
            name = named_line(problem, line.name)
            for j in np.flatnonzero(line.can_make) if (period.name, name) in freeze.closed else ():
                if (period.name, name, item := problem.items[j].name) not in made:
                    yield Pin(period=period.name, item=item, quantity=0.0, line=name)


def usual_change_cost(problem: Problem) -> float:
    """Half of a middling changeover, since moving a lot is two changes: one less and one more.

    Where setups are free, a twentieth of what holding an item's demand for a period costs.
    """
    data = problem.arrays
    for costs, share in (
        (np.concatenate([line.changeover_cost[line.allowed] for line in data.lines]), 0.5),
        (np.concatenate([line.startup_cost[line.can_make] for line in data.lines]), 0.5),
        (data.holding_cost * data.demand.mean(axis=1), 0.05),
    ):
        if (costs > 0).any():
            return float(f"{share * np.median(costs[costs > 0]):.2g}")
    return 0.0
