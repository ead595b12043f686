"""Next week: a plan's first period dropped, and the state that it ends in handed to the next."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.core import wording
from planner.core.calendar import SYRUP_ROOM
from planner.core.cutting import rest_of, state_after
from planner.core.errors import Fault, InputError
from planner.core.evaluation import Evaluation, evaluate, line_of
from planner.core.plan import Plan
from planner.core.plant_time import minutes_between
from planner.core.problem import Downtime, ExtraShift, Period, Problem
from planner.editing.frozen_span import thawed
from planner.editing.next_period import NewPeriod
from planner.replanning.lines_and_tanks import carried_state, opening_values, state_in_words
from planner.replanning.materials import carried_materials
from planner.replanning.min_lots import unfinished_runs, with_fitting_min_lots
from planner.replanning.stock import NewerLists, before_newer_lists, carried_stock
from planner.replanning.totals import Totals, require_sound, setup_items, surprises

Demand = Mapping[tuple[str, str], float]  # by (item, period)


@dataclass(frozen=True, kw_only=True)
class Rolled:
    """``start`` is the rest of the old plan. ``notes`` tell of all that was carried or changed."""

    problem: Problem
    start: Plan
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Week:
    """A plan whose first period is over, and the ``data`` that the periods after it come from."""

    evaluation: Evaluation
    data: Problem
    newer: NewerLists

    @property
    def finished(self) -> Period:
        return self.evaluation.problem.periods[0]

    @property
    def skipped(self) -> int:
        """How many periods of ``data`` are over."""
        return int(self.data.periods[0].name == self.finished.name)

    @property
    def open_periods(self) -> tuple[Period, ...]:
        return self.data.periods[self.skipped :]


def week_of(
    problem: Problem, plan: Plan, data: Problem | None = None, newer: NewerLists | None = None
) -> Week:
    """``data`` is the plant as it has been changed since the plan. It must ``carry_on``."""
    data, newer = thawed(data or problem), newer or NewerLists()
    if data.periods[0].name == problem.periods[0].name:
        # Its opening stock and first demand are the newer word. An order entered since the plan
        # is in its deliveries, and so no longer among the purchases.
        lots = _known_lots(data, evaluate(problem, plan).plan)
        return Week(evaluate(before_newer_lists(data, problem, newer), lots), data, newer)
    return Week(evaluate(problem, plan), data, newer)


def carries_on(data: Problem, problem: Problem) -> bool:
    """Whether it is the same plant, and begins with the problem's first period or its second."""
    first = data.periods[0]
    begins = any((p.name, p.start) == (first.name, first.start) for p in problem.periods[:2])
    shared = data.arrays.item_index.keys() & problem.arrays.item_index.keys()
    return begins and 2 * len(shared) > len(problem.items) and data.unit == problem.unit


def roll_forward(
    week: Week,
    totals: Totals | None = None,
    *,
    new: NewPeriod | None = None,
    demand: Demand | None = None,
    lower_min_lots: bool = False,
) -> Rolled:
    """``demand`` revises the forecast of any open period, and gives that of the new one.

    A minimum lot that only the finished period could hold raises ``InputError``, unless
    ``lower_min_lots`` lets it down to what the other periods hold.
    """
    evaluation, data, finished = week.evaluation, week.data, week.finished.name
    totals = totals or Totals()
    require_sound(evaluation.problem, totals)
    periods = week.open_periods + ((new.period,) if new else ())
    if not periods:
        message = f"'{finished}' is the only period, so nothing is left to plan."
        raise InputError([Fault(message=message, remedy="Add a new period.")])
    names = [period.name for period in periods]
    kept_pins = tuple(pin for pin in data.pins if pin.period != finished)
    run_pins, run_notes = unfinished_runs(evaluation, totals)
    materials, deliveries, material_notes = carried_materials(evaluation, totals, data, names)
    line_periods = tuple(record for record in data.line_periods if record.period != finished)
    stock, stock_notes = carried_stock(evaluation, totals, data, periods[0], week.newer)
    changes = _opening_state(week, totals, periods[0]) | {
        **stock,
        "periods": periods,
        "line_periods": line_periods + (new.line_periods if new else ()),
        "demand": _demand(week, names, demand or {}),
        "pins": kept_pins + tuple(pin for pin in run_pins if pin not in kept_pins),
        "downtime": tuple(stop for stop in data.downtime if _still_counts(stop, week, periods[0])),
        "extra_shifts": tuple(x for x in data.extra_shifts if _still_counts(x, week, periods[0])),
        "materials": materials,
        "deliveries": deliveries,
    }
    rolled, lot_notes = with_fitting_min_lots(data, changes, finished, lower_min_lots)
    notes = [_carried_in_words(rolled, finished), *surprises(evaluation, totals), *stock_notes]
    notes += _demand_in_words(week, rolled)
    spent = {
        "pin": len(data.pins) - len(kept_pins),
        "extra shift": len(data.extra_shifts) - len(rolled.extra_shifts),
        "downtime": len(data.downtime) - len(rolled.downtime),
    }
    if dropped := [wording.count(amount, noun) for noun, amount in spent.items() if amount]:
        notes.append(f"Dropped with {finished}: {', '.join(dropped)}.")
    rest = rest_of(evaluation, state_after(evaluation, 0))
    return Rolled(
        problem=rolled,
        start=_known_lots(rolled, rest),
        notes=(*notes, *material_notes, *run_notes, *lot_notes),
    )


def _known_lots(problem: Problem, plan: Plan) -> Plan:
    data = problem.arrays
    return Plan(
        tuple(
            lot if problem.is_dated else replace(lot, not_before=None)
            for lot in plan.lots
            if lot.item in data.item_index
            and lot.period in data.period_index
            and line_of(problem, lot) is not None
        )
    )


def _opening_state(week: Week, totals: Totals, first: Period) -> dict[str, Any]:
    """Lines and tanks that the plan did not know stay as the data has them."""
    data = week.data
    lines, tanks = carried_state(week.evaluation, data, first.start)
    if not week.skipped:  # the data has moved on already, so what it says of these is newer
        lines, tanks = _with_stated(week, "lines", lines), _with_stated(week, "tanks", tanks)
    state = {"lines": lines, "tanks": tanks}
    if not data.carry_over:
        return state
    left = setup_items(week.evaluation, totals)
    lines = tuple(replace(x, initial_item=left.get(x.name, x.initial_item)) for x in lines)
    initial_item = None if lines else left.get(None, data.initial_item)
    return state | {"lines": lines, "initial_item": initial_item}


def _with_stated(week: Week, table: str, carried: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return the carried records, but the data's own where their opening state was typed since."""
    planned = {r.name: opening_values(r) for r in getattr(week.evaluation.problem, table)}
    pairs = zip(getattr(week.data, table), carried, strict=True)
    return tuple(new if planned.get(own.name) == opening_values(own) else own for own, new in pairs)


def _still_counts(span: Downtime | ExtraShift, week: Week, first: Period) -> bool:
    """Syrup for the first period may be mixed before it begins."""
    since = week.finished.start if span.line == SYRUP_ROOM else first.start
    return since is None or minutes_between(since, span.end, week.data.time_zone) > 0


def _demand(week: Week, names: list[str], demand: Demand) -> tuple[tuple[float, ...], ...]:
    data = week.data
    strangers = {item for item, _ in demand} - set(data.arrays.item_index)
    strangers |= {period for _, period in demand} - set(names)
    if strangers:
        raise InputError(
            Fault(message=f"There is demand for '{name}'.", remedy="It is not in the new plan.")
            for name in sorted(strangers)
        )
    return tuple(
        tuple(
            demand.get((item.name, name), before)
            for name, before in zip(names, (*row[week.skipped :], 0.0), strict=False)
        )
        for item, row in zip(data.items, data.demand, strict=True)
    )


def _demand_in_words(week: Week, rolled: Problem) -> Iterator[str]:
    kept, before, after = len(week.open_periods), week.data.demand, np.array(rolled.demand)
    if revised := int((after[:, :kept] != np.array(before)[:, week.skipped :]).sum()):
        yield f"The demand is revised in {wording.count(revised, 'place')}."
    totals = rolled.arrays.demand[:, kept:].sum(axis=0)
    for period, total in zip(rolled.periods[kept:], totals, strict=True):
        yield f"{period.name} is new, with a demand of {wording.quantity(total, rolled.unit)}."


def _carried_in_words(rolled: Problem, finished: str) -> str:
    stock = wording.quantity(rolled.arrays.initial_stock.sum(), rolled.unit)
    needs = daily.needs if (daily := rolled.arrays.daily) else []
    overdue = [x.quantity for own in needs for x in own if x.order >= 0 and x.original_day < 0]
    owed = sum(item.initial_backorder for item in rolled.items) + sum(overdue)
    lines = f", counting {wording.count(len(overdue), 'overdue order line')}" if overdue else ""
    sentences = [
        f"{finished} leaves {stock} in stock and {wording.quantity(owed, rolled.unit)} on "
        f"backorder{lines}."
    ]
    uses = rolled.arrays.batch_uses
    for what, amount in (
        ("it is not free to sell", sum(use.batch.quantity for use in uses if not use.is_free)),
        ("it will not sell in time", sum(use.written_off for use in uses)),
    ):
        if amount:
            sentences.append(f"Not counted, as {what}: {wording.quantity(amount, rolled.unit)}.")
    for line in rolled.arrays.lines if rolled.carry_over else ():
        j = line.initial_item
        state = f"set up for {rolled.items[j].name}" if j >= 0 else "clean"
        sentences.append(f"{line.name if rolled.has_several_lines else 'The line'} is {state}.")
    return " ".join((*sentences, *state_in_words(rolled)))
