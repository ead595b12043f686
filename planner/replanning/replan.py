"""The problem that is left after a cut, and the rest of the plan as its start."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from planner.core import wording
from planner.core.calendar import MINUTES_A_DAY, SYRUP_ROOM, plan_minute, plan_moment
from planner.core.errors import Fault, InputError
from planner.core.plan import Plan
from planner.core.plant_time import minutes_between, storable
from planner.core.problem import Downtime, ExtraShift, Item, Period, Problem
from planner.editing.next_period import NewPeriod
from planner.replanning.cut import Cut
from planner.replanning.fills import between, known_since, rows_of
from planner.replanning.lines import carried_lines, lines_in_words, setup_items
from planner.replanning.materials import carried_materials
from planner.replanning.min_lots import unfinished_runs, with_fitting_min_lots
from planner.replanning.newer_data import REMEMBERED
from planner.replanning.pins import carried_pins
from planner.replanning.stock import carried_stock
from planner.replanning.tanks import carried_tanks, tanks_in_words
from planner.replanning.totals import Totals, require_sound
from planner.scenarios.what_if import start_for

Demand = Mapping[tuple[str, str], float]  # by (item, period)


@dataclass(frozen=True, kw_only=True)
class Replan:
    """``start`` is the rest of the old plan. ``notes`` tell of all that was carried or changed.

    The lots that were ``left_over`` by a period that has ended stand in the first that has not.
    ``list_notes`` are those of the notes that say how a newer list of orders was taken.
    """

    cut: Cut
    problem: Problem
    start: Plan
    left_over: frozenset[str | None]
    notes: tuple[str, ...]
    list_notes: tuple[str, ...]


def replan(
    cut: Cut,
    totals: Totals | None = None,
    *,
    new: NewPeriod | None = None,
    demand: Demand | None = None,
    lower_min_lots: bool = False,
) -> Replan:
    """Return the problem that starts at the cut, and the rest of the plan.

    ``demand`` revises the forecast of any open period, and gives that of the ``new`` one.

    A minimum lot that only a period which is over could hold raises ``InputError``, unless
    ``lower_min_lots`` lets it down to what the other periods hold.
    """
    data, totals = cut.data, totals or Totals()
    require_sound(cut, totals)
    periods = cut.open_periods + ((new.period,) if new else ())
    if not periods:
        raise _nothing_left(cut)
    first, names = periods[0], [period.name for period in periods]
    has_begun = cut.has_begun(first)
    pins, run_notes = tuple(carried_pins(cut, first)), list[str]()
    if cut.periods_over and not has_begun:
        run_pins, run_notes = unfinished_runs(cut, totals, setup_items(cut, totals))
        pins += tuple(pin for pin in run_pins if pin not in pins)
    materials, deliveries, material_notes = carried_materials(cut, totals, names, has_begun)
    stock = carried_stock(cut, totals, first)
    tanks, tank_notes = carried_tanks(cut, first)
    line_periods = tuple(record for record in data.line_periods if record.period in names)
    changes = {
        **carried_lines(cut, totals, first),
        **tanks,
        **stock.changes,
        **_past(cut, first),
        "periods": periods,
        "line_periods": line_periods + (new.line_periods if new else ()),
        "demand": _demand(cut, names, demand or {}),
        "pins": pins,
        "downtime": tuple(stop for stop in data.downtime if _still_counts(stop, cut, first)),
        "extra_shifts": tuple(x for x in data.extra_shifts if _still_counts(x, cut, first)),
        "materials": materials,
        "deliveries": deliveries,
    }
    changes["items"] = tuple(_with_mean_demand(cut, changes))
    if has_begun:
        problem, lot_notes = replace(data, **changes), list[str]()
    else:
        problem, lot_notes = with_fitting_min_lots(data, changes, _over(cut), lower_min_lots)
    rest = cut.progress.rest.lots
    moved_on = (
        replace(lot, period=first.name, not_before=None) if lot.period in cut.over else lot
        for lot in rest
    )
    return Replan(
        cut=cut,
        problem=problem,
        start=start_for(Plan(tuple(moved_on)), problem),
        left_over=cut.earlier.left_over | {lot.id for lot in rest if lot.period in cut.over},
        notes=(
            _carried_in_words(cut, problem),
            *stock.notes,
            *stock.list_notes,
            *_demand_in_words(cut, problem),
            *_dropped_in_words(cut, problem),
            *material_notes,
            *tank_notes,
            *run_notes,
            *lot_notes,
            *cut.earlier.notes,
        ),
        list_notes=stock.list_notes,
    )


def _over(cut: Cut) -> str:
    return ", ".join(cut.over)


def _nothing_left(cut: Cut) -> InputError:
    message = f"'{cut.over[-1]}' is the last period and has ended, so nothing is left to plan."
    remedy = "Add a new period, or give the demand of later ones."
    return InputError([Fault(message=message, remedy=remedy)])


def _past(cut: Cut, first: Period) -> dict[str, Any]:
    """Return the fields that say when the new problem starts, and what was filled before."""
    if cut.at is None or first.start is None:
        return {}
    planned, data, now = cut.planned, cut.data, cut.progress.now
    longest_hold = max(60 * item.hold_hours for item in data.items)
    reach = min(now - max(REMEMBERED.days * MINUTES_A_DAY, longest_hold), cut.first_starts(first))
    midnight = plan_moment(planned, reach).replace(hour=0, minute=0, second=0, tzinfo=None)
    since = max(plan_minute(planned, midnight), known_since(planned))
    items, lines = data.arrays.item_index, {None, *data.arrays.line_index}
    fills = between(cut.progress.fills, since, math.inf)
    plan_from: datetime | None = storable(cut.at, data.time_zone)
    if now >= cut.first_starts(first) and not cut.has_begun(first):
        plan_from = first.start if data.tanks else None  # only mixing could be planned earlier
    return {
        "plan_from": plan_from,
        "filled_since": plan_moment(planned, since),
        "filled_so_far": rows_of(
            planned, (x for x in fills if x.item in items and x.line in lines)
        ),
    }


def _with_mean_demand(cut: Cut, changes: Mapping[str, Any]) -> Iterator[Item]:
    """Yield the items with the mean demand that their cover is measured by.

    While the horizon ends where it did, the stock wanted there follows only the forecast.

    It would otherwise change each time that a period drops out of the mean, and the lots with it.
    """
    planned, names = cut.planned, [period.name for period in changes["periods"]]
    has_same_end = names[-1] == planned.periods[-1].name
    for item, forecast in zip(changes["items"], changes["demand"], strict=True):
        j, mean = planned.arrays.item_index.get(item.name), None
        by_cover = item.closing_stock is None and cut.data.closing_cover
        if has_same_end and j is not None and (by_cover or item.max_cover is not None):
            before, after = sum(planned.demand[j][-len(names) :]), sum(forecast)
            if before or not after:
                mean = float(planned.arrays.mean_demand[j]) * (after / before if before else 1.0)
        yield replace(item, mean_demand=mean)


def _still_counts(span: Downtime | ExtraShift, cut: Cut, first: Period) -> bool:
    """Return whether a stop or an extra shift reaches into the new plan.

    Syrup for the first period may be mixed before it begins.
    """
    since = first.start
    if span.line == SYRUP_ROOM and cut.at is not None and not cut.has_begun(first):
        since = cut.at
    return since is None or minutes_between(since, span.end, cut.data.time_zone) > 0


def _demand(cut: Cut, names: list[str], demand: Demand) -> tuple[tuple[float, ...], ...]:
    data = cut.data
    strangers = {item for item, _ in demand} - set(data.arrays.item_index)
    strangers |= {period for _, period in demand} - set(names)
    if strangers:
        raise InputError(
            Fault(message=f"There is demand for '{name}'.", remedy="It is not in the new plan.")
            for name in sorted(strangers)
        )
    index = data.arrays.period_index
    return tuple(
        tuple(
            demand.get((item.name, name), row[index[name]] if name in index else 0.0)
            for name in names
        )
        for item, row in zip(data.items, data.demand, strict=True)
    )


def _demand_in_words(cut: Cut, problem: Problem) -> Iterator[str]:
    kept, before, after = len(cut.open_periods), np.array(cut.data.demand), np.array(problem.demand)
    if revised := int((after[:, :kept] != before[:, len(cut.data.periods) - kept :]).sum()):
        yield f"The demand is revised in {wording.count(revised, 'place')}."
    totals = problem.arrays.demand.sum(axis=0)
    for t, (period, total) in enumerate(zip(problem.periods, totals, strict=True)):
        if t >= kept or (period.name not in cut.planned.arrays.period_index and not cut.is_roll):
            yield f"{period.name} is new, with a demand of {wording.quantity(total, problem.unit)}."


def _dropped_in_words(cut: Cut, problem: Problem) -> Iterator[str]:
    data = cut.data
    spent = {
        "pin": sum(pin.period in cut.over for pin in data.pins),
        "extra shift": len(data.extra_shifts) - len(problem.extra_shifts),
        "downtime": len(data.downtime) - len(problem.downtime),
    }
    dropped = [wording.count(amount, noun) for noun, amount in spent.items() if amount]
    if dropped and cut.over:
        yield f"Dropped with {_over(cut)}: {', '.join(dropped)}."


def _carried_in_words(cut: Cut, problem: Problem) -> str:
    stock = wording.quantity(problem.arrays.initial_stock.sum(), problem.unit)
    needs = daily.needs if (daily := problem.arrays.daily) else []
    overdue = [x.quantity for own in needs for x in own if x.order >= 0 and x.original_day < 0]
    owed = sum(item.initial_backorder for item in problem.items) + sum(overdue)
    lines = f", counting {wording.count(len(overdue), 'overdue order line')}" if overdue else ""
    opening = f"{_over(cut)} leaves"
    if cut.at is not None and not cut.is_roll:
        opening = f"On {wording.moment(cut.at)} there are"
    sentences = [
        f"{opening} {stock} in stock and {wording.quantity(owed, problem.unit)} on "
        f"backorder{lines}."
    ]
    uses = problem.arrays.batch_uses
    for what, amount in (
        ("it is not free to sell", sum(use.batch.quantity for use in uses if not use.is_free)),
        ("it will not sell in time", sum(use.written_off for use in uses)),
    ):
        if amount:
            sentences.append(f"Not counted, as {what}: {wording.quantity(amount, problem.unit)}.")
    return " ".join((*sentences, *lines_in_words(problem), *tanks_in_words(problem)))
