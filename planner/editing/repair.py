"""Making a plan runnable again around the planner's edits, with few other changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.core.arrays import tolerance
from planner.core.checker import check
from planner.core.plan import Lot, Plan
from planner.core.problem import Pin, Problem
from planner.core.rules.start_times import start_time_of
from planner.editing import lot_edits, pins
from planner.editing.draft import PlanState, Touch
from planner.editing.frozen_span import freeze_of, frozen, usual_change_cost
from planner.solving import doubts_about, solve

SECONDS = 10.0  # at most, for each try
_PATIENCE_SECONDS = 1.0


@dataclass(frozen=True)
class Repair:
    """``is_exact``: the edited lots kept their quantities and positions, not only their period
    and line. No ``plan``: none was found, and ``reasons`` may say why. ``doubts`` say why a plan
    may be dearer than it need be. The plan keeps ``pins``, which hold ``freed`` fewer frozen lots.
    """

    plan: Plan | None
    is_exact: bool = False
    reasons: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    pins: tuple[Pin, ...] = ()
    freed: int = 0


def repair(
    problem: Problem, version: PlanState, seconds: float = SECONDS, threads: int | None = None
) -> Repair:
    """The pins that hold the edits last only for this solve.

    Frozen lots that the edits leave no room for are freed and, if that is not enough, all are.
    """
    found = Repair(None)
    for kept in dict.fromkeys(_freezes(problem, version)):
        found = _repair(problem, replace(version, pins=kept), seconds, threads)
        if found.plan is not None:
            before, after = (
                sum(bool(pin.is_frozen and pin.position) for pin in own)
                for own in (version.pins, kept)
            )
            return replace(found, pins=kept, freed=before - after)
    return found


def runnable_pins(problem: Problem, version: PlanState) -> pins.Pins:
    """Return the pins without those on frozen lots that can no longer run as they stand."""
    if pins.closed_to_edits(problem, version.pins) or not any(x.is_frozen for x in version.pins):
        return version.pins
    pinned = replace(problem, pins=version.pins)
    freeze = freeze_of(pinned, version.plan)
    kept = frozen(pinned, version.plan, freeze)
    return version.pins if kept.freeze == freeze else kept.problem.pins


def _freezes(problem: Problem, version: PlanState) -> Iterator[pins.Pins]:
    yield runnable_pins(problem, version)
    if not pins.closed_to_edits(problem, version.pins):
        yield tuple(pin for pin in version.pins if not pin.is_frozen)


def _repair(problem: Problem, version: PlanState, seconds: float, threads: int | None) -> Repair:
    exact, loose = (holding_pins(problem, version, is_exact=x) for x in (True, False))
    loosest = holding_pins(problem, version, is_exact=False, keeps_runs=False)
    for held in dict.fromkeys((exact, loose, loosest)):
        result = solve(
            replace(problem, pins=tuple(dict.fromkeys(version.pins + held))),
            start=version.plan,
            change_cost=usual_change_cost(problem),
            time_limit=seconds,
            patience=_PATIENCE_SECONDS,
            threads=threads,
        )
        if result.plan is not None:
            ordered = lot_edits.in_running_order(problem, result.plan)
            plan = _with_start_times(problem, ordered, held)
            plan = _joined(replace(problem, pins=version.pins), plan, version.plan)
            if emptied := tuple(_emptied_in_words(version, plan)):
                return Repair(None, reasons=emptied)
            return Repair(plan, held == exact, doubts=doubts_about(result))
    return Repair(None, reasons=result.messages if result.status == "infeasible" else ())


def _emptied_in_words(version: PlanState, plan: Plan) -> Iterator[str]:
    """Yield the planner's lots that the plan keeps only as setups, which is not keeping them."""

    def filled(one: Plan, touch: Touch) -> float:
        row = (one.lots[index] for index in lot_edits.indices_in(one, touch.period, touch.line))
        return sum(lot.quantity for lot in row if lot.item == touch.item)

    for touch in version.touches:
        if filled(plan, touch) <= tolerance(0.0) < filled(version.plan, touch):
            yield (
                f"The lot of {touch.item} cannot run in {touch.period} as it is, and the best plan "
                "found fills none of it there."
            )


def holding_pins(
    problem: Problem, version: PlanState, *, is_exact: bool, keeps_runs: bool = True
) -> pins.Pins:
    """Where the planner took an item away it is not made, and where they put it, it is.

    A start time on one of an item's several runs holds that run's position. With ``keeps_runs``
    the runs before it stay too, or else some other lot would have to fill their places.
    """
    plan, held = version.plan, list[Pin]()
    timed = (Touch(lot.period, lot.line, lot.item) for lot in plan.lots if lot.not_before)
    for touch in dict.fromkeys((*version.touches, *timed)):
        row = lot_edits.indices_in(plan, touch.period, touch.line)
        own = [index for index in row if plan.lots[index].item == touch.item]
        keeps_size = is_exact and touch in version.touches
        # Only their places tell an item's runs apart.
        keeps_place = keeps_size and (touch.is_placed or len(own) > 1)
        last_timed = max((index for index in own if plan.lots[index].not_before), default=-1)
        for index in own:
            if keeps_place:
                held.append(pins.exact_pin(problem, (), plan, index))
            else:
                stays = keeps_runs and index < last_timed
                held += pins.pin_lot(problem, (), plan, index, quantity=keeps_size, position=stays)
        if not own:
            line = pins.named_line(problem, touch.line)
            held += pins.pin_as_not_made((), touch.period, touch.item, line)
    return tuple(dict.fromkeys(held))


def _with_start_times(problem: Problem, plan: Plan, held: pins.Pins) -> Plan:
    """The lots take the start times over from the pins that held them during the solve."""
    timed = tuple(pin for pin in held if pin.not_before)
    for index, lot in enumerate(plan.lots if timed else ()):
        moment = start_time_of(problem, timed, lot, lot_edits.position_of(plan, index))
        plan = lot_edits.set_start_time(plan, index, moment)
    return plan


def _joined(problem: Problem, plan: Plan, edited: Plan) -> Plan:
    """Join the lots that the solve split only to fill the places before a held position."""
    for index in reversed(range(1, len(plan.lots))):
        first, second = plan.lots[index - 1 : index + 1]
        is_one_run = _row_and_item(first) == _row_and_item(second)
        if not is_one_run or second.not_before not in (None, first.not_before):
            continue
        if _runs_like(plan, first) <= _runs_like(edited, first):
            continue
        is_known = first.id is not None and any(lot.id == first.id for lot in edited.lots)
        whole = replace(
            first, quantity=first.quantity + second.quantity, id=first.id if is_known else second.id
        )
        joined = Plan((*plan.lots[: index - 1], whole, *plan.lots[index + 1 :]))
        report, cost = check(problem, joined), check(problem, plan).cost.total
        if report.is_valid and report.cost.total <= cost + tolerance(cost):
            plan = joined
    return plan


def _row_and_item(lot: Lot) -> tuple[str, str | None, str]:
    return lot.period, lot.line, lot.item


def _runs_like(plan: Plan, lot: Lot) -> int:
    return sum(_row_and_item(other) == _row_and_item(lot) for other in plan.lots)
