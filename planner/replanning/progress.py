"""How far each line has come in its plan, and the lots that it still has to run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.core.actuals import Actuals
from planner.core.arrays import CLEAN, tolerance
from planner.core.calendar import AN_INSTANT, minutes_gone
from planner.core.cutting import rest_of, state_after, state_at_minute
from planner.core.evaluation import Evaluation
from planner.core.plan import Lot, Plan
from planner.core.state import PlantState
from planner.editing.pins import named_line
from planner.replanning.fills import (
    ByLot,
    Fill,
    between,
    by_lot,
    filled_until,
    fills_of,
    planned_fills,
)

SHORT_SHARE = 0.02  # of a lot: a line that stops this near its end has finished it


@dataclass(frozen=True, kw_only=True)
class LineProgress:
    """The line has filled as much of its lots as the plan has in ``state``.

    If it ``is_on_plan``, that is the state of the present moment. ``fills`` are its own.
    """

    state: PlantState
    is_on_plan: bool = True
    fills: tuple[Fill, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A plan at the minute ``now``, which counts from its first period's start.

    ``fills`` are all that is known to have been filled, also before the plan began. ``rest`` has
    the lots still to run, each in the period that it was planned for. The lines have ``skipped``
    some of those, which are given by their ids.
    """

    evaluation: Evaluation
    now: float
    state: PlantState  # as planned
    lines: tuple[LineProgress, ...]
    fills: tuple[Fill, ...]
    rest: Plan
    skipped: frozenset[str | None] = frozenset()

    @property
    def new_fills(self) -> list[Fill]:
        """What has been filled since the plan began."""
        return between(self.fills, minutes_gone(self.evaluation.problem), math.inf)


def progress_after_first_period(evaluation: Evaluation) -> Progress:
    """Return the progress of a plan without dates. It has no clock, so its fills take no time."""
    state = state_after(evaluation, 0)
    first = evaluation.problem.periods[0].name
    fills = tuple(
        Fill(0.0, 0.0, named_line(evaluation.problem, lot.line), lot.item, lot.quantity, lot.id)
        for lot in evaluation.lots
        if lot.period == first
    )
    return Progress(
        evaluation=evaluation,
        now=math.inf,
        state=state,
        lines=(LineProgress(state=state),) * len(evaluation.lines),
        fills=fills,
        rest=rest_of(evaluation, state),
    )


def progress_at(evaluation: Evaluation, now: float, actuals: Actuals) -> Progress:
    """Return the progress of a plan with dates, whose lots have ids."""
    problem, state = evaluation.problem, state_at_minute(evaluation, now)
    fills, planned = filled_until(evaluation, actuals, now), planned_fills(evaluation)
    before = fills_of(problem, problem.filled_so_far)
    expected = [*before, *between(planned, -math.inf, now)]
    filled, surplus = by_lot(fills, less=before), by_lot(fills, less=expected)
    lots, as_planned = evaluation.plan.lots, rest_of(evaluation, state).lots
    lines, rest, skipped = [], list[Lot](), set[str | None]()
    last_fills = {fill.line: fill for fill in fills}
    for line in problem.arrays.lines:
        name, own = named_line(problem, line.name), [x for x in lots if x.line == line.name]
        own_fills = tuple(fill for fill in fills if fill.line == name)
        last_items = [[x.item for x in row if x.line == name][-1:] for row in (fills, expected)]
        running = _running_lot(evaluation, line.name, last_fills.get(name), filled, now)
        left = [
            *filter(None, [running]),
            *_not_begun(own, as_planned, planned, filled, now, running),
        ]
        planned_left = [lot for lot in as_planned if lot.line == line.name]
        made_all = all(abs(surplus[lot.id]) <= tolerance(lot.quantity) for lot in own)
        if (made_all or _are_alike(left, planned_left)) and last_items[0] == last_items[1]:
            lines.append(LineProgress(state=state, fills=own_fills))
            rest += planned_left
            continue
        minute = _minute_of(own, planned, own_fills, filled, running)
        at = state_at_minute(evaluation, max(minute, minutes_gone(problem)))
        lines.append(LineProgress(state=at, is_on_plan=False, fills=own_fills))
        rest += left
        skipped |= _skipped(own, left, filled, planned, now)
    order = problem.arrays.period_index
    return Progress(
        evaluation=evaluation,
        now=now,
        state=state,
        lines=tuple(lines),
        fills=tuple(fills),
        rest=Plan(tuple(sorted(rest, key=lambda lot: order[lot.period]))),
        skipped=frozenset(skipped),
    )


def setup_item(progress: Progress, m: int) -> str | None:
    """Return the item that the line was last set up for, or ``None`` if it is clean."""
    line, problem = progress.lines[m], progress.evaluation.problem
    if not line.is_on_plan and line.fills:
        return line.fills[-1].item
    j = line.state.lines[m].setup_item
    return None if j == CLEAN else problem.items[j].name


def _are_alike(lots: list[Lot], others: list[Lot]) -> bool:
    return len(lots) == len(others) and all(
        one.id == other.id and abs(one.quantity - other.quantity) <= tolerance(one.quantity)
        for one, other in zip(lots, others, strict=True)
    )


def _running_lot(
    evaluation: Evaluation, line: str | None, last: Fill | None, filled: ByLot, now: float
) -> Lot | None:
    """Return what is left of the lot that the line filled last, unless that is finished."""
    data = evaluation.problem.arrays
    lot = next((lot for lot in evaluation.plan.lots if last and lot.id == last.lot), None)
    if last is None or lot is None or lot.line != line:
        return None
    left = lot.quantity - filled[lot.id]
    t = max(int(data.period_at(last.end)), 0)
    clock, begins = evaluation.lines[data.line_index[line]].clocks[t], data.period_starts[t]
    has_stopped = clock.working(now - begins) > clock.working(last.end - begins) + AN_INSTANT
    least = SHORT_SHARE * lot.quantity if has_stopped else tolerance(lot.quantity)
    return replace(lot, quantity=left, not_before=None) if left > least else None


def _minute_of(
    lots: list[Lot],
    planned: list[Fill],
    fills: tuple[Fill, ...],
    filled: ByLot,
    running: Lot | None,
) -> float:
    """Return when the plan has come as far as the line has with the last of its own lots."""
    ids = {lot.id for lot in lots}
    last = next((fill.lot for fill in reversed(fills) if fill.lot in ids), None)
    minute, rest = -math.inf, filled[last] if running else math.inf
    for fill in (fill for fill in planned if last and fill.lot == last):
        if rest > 0:
            minute = fill.start + min(rest / fill.quantity, 1.0) * (fill.end - fill.start)
        rest -= fill.quantity
    return minute


def _not_begun(
    lots: list[Lot],
    as_planned: tuple[Lot, ...],
    planned: list[Fill],
    filled: ByLot,
    now: float,
    running: Lot | None,
) -> Iterator[Lot]:
    """Yield the lots that wait. One that the line has begun and then left is finished, if short.

    What is filled of a lot before its time is only taken off it.
    """
    due, ahead = by_lot(between(planned, -math.inf, now)), {lot.id for lot in as_planned}
    for lot in (lot for lot in lots if running is None or lot.id != running.id):
        left = lot.quantity - filled[lot.id]
        if not lot.quantity:
            if lot.id in ahead:
                yield lot
        elif filled[lot.id] <= tolerance(lot.quantity) or (
            not due[lot.id] and left > SHORT_SHARE * lot.quantity
        ):
            yield replace(lot, quantity=left)


def _skipped(
    lots: list[Lot], waiting: list[Lot], filled: ByLot, planned: list[Fill], now: float
) -> set[str | None]:
    """Return the waiting lots that should have begun by now, and that a later lot has overtaken."""
    due = by_lot(between(planned, -math.inf, now))
    begun = [k for k, lot in enumerate(lots) if filled[lot.id] > tolerance(lot.quantity)]
    overtaken = {lot.id for lot in lots[: max(begun, default=0)]}
    return {lot.id for lot in waiting if lot.id in overtaken and due[lot.id]}
