"""The scenarios that lift a shortage's limits, by as much as the shortage needs."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.calendar import moment_at, without
from planner.core.checker import Report, check
from planner.core.evaluation import Evaluation, evaluate
from planner.core.most_made import deadlines
from planner.core.plan import Plan
from planner.core.plant_time import storable
from planner.core.problem import ExtraShift, Pin, Problem
from planner.core.timeline import Stop
from planner.core.violations import Rule, Violation, place
from planner.editing.pins import named_line
from planner.explain.causes import Explanation, lost_time
from planner.explain.shortages import Shortage, owed_during, step_periods
from planner.explain.tank_surplus import TankSurplus
from planner.explain.trials import Cause, Trial, lots_at
from planner.explain.waits import Wait, waits_at
from planner.scenarios import line_time, supply, variants
from planner.scenarios.what_if import what_if_options
from planner.solving import doubts_about, solve

_MINUTES_STEP = 15
_LEAST_SAVING = 0.005  # shows as 0.01
_TRIAL_SECONDS, _TRIAL_PATIENCE = 8.0, 1.0
_MOST_LIFTS = 60  # with a syrup room, longer hours move the batches, and may need another lift


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """With a ``saving``, ``start`` is a valid plan of ``problem`` that saves so much.

    One that ``serves_at_a_cost`` is meant to serve a shortage although being late is cheaper.
    The saving is net of the ``price`` of the extra shifts that it adds. If it ``has_unpriced``
    changes, what they cost is not deducted.
    """

    title: str
    problem: Problem
    start: Plan
    saving: float | None
    further_steps: tuple[str, ...] = ()  # those that the title only counts
    serves_at_a_cost: bool = False
    doubts: tuple[str, ...] = ()  # why its trial may have missed a saving
    price: float = 0.0
    has_unpriced: bool = True

    @property
    def saves(self) -> bool:
        return self.saving is not None and self.saving > _LEAST_SAVING

    @property
    def is_known_to_help(self) -> bool:
        return self.saves or (self.serves_at_a_cost and self.saving is not None)


def saving_in_words(remedy: Remedy) -> str:
    currency = remedy.problem.currency
    text = f"That saves at least {wording.money(remedy.saving, currency)}"
    if remedy.price:
        text += f", after paying {wording.money(remedy.price, currency)} for the added line time"
    if remedy.has_unpriced and remedy.price:
        return f"{text}. What the rest of the change costs is not deducted."
    return f"{text}, before what the change itself costs." if remedy.has_unpriced else f"{text}."


def leaves_short(base: Evaluation, remedy: Remedy, shortage: Shortage) -> bool:
    """Whether, during the shortage, the remedy's plan owes at least as much as before."""
    remedied = evaluate(remedy.problem, remedy.start)
    before, after = (float(owed_during(plan, shortage).sum()) for plan in (base, remedied))
    return bool(after >= before - tolerance(before))


def after_trial(base: Evaluation, remedy: Remedy) -> Remedy:
    """The remedy with the plan and the saving of a short solve.

    A plan that is not proven can be improved with no remedy at all. So the same search then takes
    the new plan back to the plant as it is, and only what is lost on the way counts as saved.
    """
    options = what_if_options(remedy.problem, base.cost.total, _TRIAL_SECONDS)
    options = replace(options, patience=_TRIAL_PATIENCE)
    trial = solve(remedy.problem, start=remedy.start, **vars(options))
    if trial.plan is None or trial.cost is None:
        return replace(remedy, saving=None, doubts=trial.messages)
    cost, before = trial.cost.total, base.cost.total
    if cost < before - _LEAST_SAVING:
        without = solve(base.problem, start=trial.plan, **vars(options)).cost
        before = min(before, without.total if without else math.inf)
    return replace(remedy, start=trial.plan, saving=before - cost, doubts=doubts_about(trial))


def remedies_for(
    evaluation: Evaluation, explanation: Explanation, way: Trial
) -> Iterator[Callable[[], Remedy]]:
    """Building one raises ``InputError`` if it is not possible, such as hours that no week has."""
    problem, is_cheaper = evaluation.problem, Cause.LATE_IS_CHEAPER in explanation.causes
    day = explanation.shortage.steps[0]
    if Cause.OTHERS_LATE in way.limits and (shifts := _shifts_in_time(evaluation, way, day)):
        yield partial(_with_shifts, evaluation, way, shifts)
    # A pin keeps a lot in its period, but not on a day, so it serves only from an earlier period.
    cannot_pin = is_cheaper and problem.has_days and way.move.t >= step_periods(problem)[day]
    if way.limits != (Cause.OTHERS_LATE,) and not cannot_pin:
        yield partial(_lifting, evaluation, way, is_cheaper)
    tried = way.report.evaluation
    for cause, overload in lost_time(way).items():
        if cause == Cause.WAIT:
            wait = waits_at(tried.stops, overload.period, overload.line)[0]
            yield partial(remedy_for_wait, evaluation, wait, tried.plan)
        elif cause == Rule.START_TIME:
            yield partial(_earlier_start, evaluation, way.report, overload)
        else:
            yield partial(_quicker_cleaning, evaluation, overload.line, tried.plan)


def _shifts_in_time(base: Evaluation, way: Trial, day: int) -> list[ExtraShift]:
    """Return the earliest extra shifts, up to that day, that make up for the time of the move."""
    problem, move, tried = base.problem, way.move, way.report.evaluation
    line, period = problem.arrays.lines[move.m], problem.periods[move.t]
    hours = line.calendars[move.t]
    setups = tried.lines[move.m].setup_minutes[move.t] - base.lines[move.m].setup_minutes[move.t]
    needed = move.quantity * line.minutes_per_unit[move.j] + max(setups, 0.0)
    left = float(math.ceil(needed / _MINUTES_STEP) * _MINUTES_STEP)
    last = min(
        deadlines(problem.arrays, move.j)[day] - problem.arrays.period_starts[move.t], hours.length
    )
    rate, shifts = line_time.usual_hourly_cost(problem, line.name) / 60, []
    closed = without([(hours.begins, last)], hours.open + hours.downtime)
    for start, end in closed if hours.has_shifts else ():
        if (minutes := min(end - start, left)) >= 1:
            left -= minutes
            begins, ends = (
                storable(moment_at(problem, period, at), problem.time_zone)
                for at in (end - minutes, end)
            )
            own = named_line(problem, line.name)
            shifts.append(ExtraShift(start=begins, end=ends, line=own, cost=rate * minutes))
    return shifts


def _with_shifts(base: Evaluation, way: Trial, shifts: list[ExtraShift]) -> Remedy:
    problem, cost = base.problem, sum(shift.cost for shift in shifts)
    spans = (f"{wording.moment(shift.start)} to {wording.moment(shift.end)}" for shift in shifts)
    title = place(problem, "add line time", way.line) + f" from {' and from '.join(spans)}"
    variant = replace(problem, extra_shifts=(*problem.extra_shifts, *shifts))
    plans = [way.report.evaluation.plan, base.plan]
    remedy = _remedy(base, f"{title} {_price_in_words(problem, cost)}", variant, plans)
    return replace(remedy, price=cost, has_unpriced=not cost)


def _price_in_words(problem: Problem, cost: float) -> str:
    price = f"for {wording.money(cost, problem.currency)}"
    return price if cost else "(not priced, since no Overtime cost is given)"


def remedy_for_wait(evaluation: Evaluation, wait: Wait, *hoped_for: Plan) -> Remedy:
    problem = evaluation.problem
    tank = next(tank for tank in problem.tanks if tank.name == wait.tank)
    title = f"add a tank of {wording.quantity(tank.litres, 'L')}, piped like {tank.name}"
    variant = supply.add_room_tank(problem, tank.litres, tank.lines)
    return _remedy(evaluation, title, variant, [*hoped_for, evaluation.plan])


def remedy_for_surplus(evaluation: Evaluation, surplus: TankSurplus) -> Remedy:
    """A tank minimum low enough for what is needed. Only a solve tells what that saves."""
    litres = max(surplus.tank.last_litres - surplus.litres, 0.0)
    problem, title = _with_tank_minimum(evaluation.problem, surplus.tank.syrup, litres)
    return _remedy(evaluation, title, problem, [evaluation.plan])


def _quicker_cleaning(evaluation: Evaluation, line: str | None, hoped_for: Plan) -> Remedy:
    problem = evaluation.problem
    title = place(problem, "halve the cleaning time", line)
    variant = supply.scale_cleaning(problem, -50, line=line)
    return _remedy(evaluation, title, variant, [hoped_for, evaluation.plan])


def stands_at(evaluation: Evaluation, overload: Violation) -> list[Stop]:
    """The overloaded line's stops for a lot's start time in that period, in running order."""
    own = "start_time", overload.period, overload.line
    return [stop for stop in evaluation.stops if (stop.kind, stop.period, stop.line) == own]


def _earlier_start(base: Evaluation, report: Report, overload: Violation) -> Remedy:
    """Start times go until the line has room. The last goes first, since it sets the line's end."""
    problem, plan = base.problem, report.evaluation.plan
    items: list[str] = []
    m, t = problem.arrays.line_index[overload.line], problem.arrays.period_index[overload.period]
    own = Rule.CAPACITY, overload.period, overload.line
    while any((v.rule, v.period, v.line) == own for v in report.violations) and (
        stands := stands_at(report.evaluation, overload)
    ):
        lots, index = list(plan.lots), lots_at(report.evaluation, m, t)[stands[-1].position - 1]
        lots[index] = lot = replace(lots[index], not_before=None)
        problem = _without_start_time(problem, lot.period, lot.line, lot.item, stands[-1].position)
        plan = Plan(tuple(lots))
        report = check(problem, plan)
        items.insert(0, lot.item)
    title = _start_time_title(problem, overload, " and ".join(dict.fromkeys(items)))
    return _remedy(base, title, problem, [plan, base.plan])


def _without_start_time(
    problem: Problem, period: str, line: str | None, item: str, position: int | None = None
) -> Problem:
    """The pins keep all else that they fix. No ``position``: of all the item's lots there."""

    def holds(pin: Pin) -> bool:
        is_there = (pin.period, pin.item) == (period, item) and pin.line in (None, line)
        return is_there and (position is None or pin.position in (None, position))

    pins = (replace(pin, not_before=None) if holds(pin) else pin for pin in problem.pins)
    return replace(problem, pins=tuple(pins))


def _start_time_title(problem: Problem, at: Violation, items: str) -> str:
    return f"drop the start time of {items} in {place(problem, at.period, at.line)}"


def _remedy(base: Evaluation, title: str, problem: Problem, plans: Sequence[Plan]) -> Remedy:
    """It starts from the first of the plans that is valid, or else from the first."""
    reports = (check(problem, plan) for plan in plans)
    valid = next((report for report in reports if report.is_valid), None)
    return Remedy(
        title=title[0].upper() + title[1:],
        problem=problem,
        start=valid.evaluation.plan if valid else plans[0],
        saving=base.cost.total - valid.cost.total if valid else None,
    )


def _lifting(base: Evaluation, way: Trial, is_pinned: bool) -> Remedy:
    problem, tried = base.problem, way.report.evaluation
    titles: list[str] = []
    added_minutes: Counter[str] = Counter()  # by place, since one may need several lifts
    longer_lines: set[str | None] = set()
    item = problem.items[way.move.j].name
    # One at a time: an allowed changeover takes line time, and a tank may bring a lot with it.
    report = way.report
    for _ in range(_MOST_LIFTS):
        if report.is_valid:
            break
        first = min(report.violations, key=lambda violation: violation.rule == Rule.CAPACITY)
        if first.rule == Rule.CAPACITY:
            problem, minutes = _with_time_for(problem, first)
            added_minutes[place(problem, first.period, first.line)] += minutes
            longer_lines.add(first.line)
        elif lifted := _lifted(problem, first, report):
            problem, title = lifted
            titles.append(title)
        else:
            break
        report = check(problem, tried.plan)
    has_unpriced = bool(titles) or bool({Cause.MAX_COVER, Cause.OVERFLOW} & set(way.limits))
    if added_minutes:
        problem = line_time.with_shifts_joined(problem, base.problem)
    for where, minutes in added_minutes.most_common():
        titles.append(f"add {wording.hours(minutes)} of line time in {where}")
    shifts = problem.extra_shifts[len(base.problem.extra_shifts) :]
    cost = sum(shift.cost for shift in shifts)
    # Time that is added as capacity, or as a shift with no rate, is charged nowhere.
    paid = {shift.line for shift in shifts if shift.cost}
    has_unpriced |= any(None not in paid and line not in paid for line in longer_lines)
    if shifts:
        titles[-1] += f" {_price_in_words(problem, cost)}"
    if Cause.MAX_COVER in way.limits:
        problem, title = _with_cover_for(problem, tried, way.move.j)
        titles.append(title)
    if Cause.OVERFLOW in way.limits:
        problem, title = _with_space(problem, float((tried.space_used - base.space_used).max()))
        titles.append(title)
    if is_pinned:
        made = float(tried.made[way.move.j, way.move.t])
        pin = Pin(period=way.period, item=item, quantity=made)
        problem = replace(problem, pins=(*problem.pins, pin))
        titles.insert(0, f"pin {wording.quantity(made, problem.unit)} of {item} in {pin.period}")
    distinct = list(dict.fromkeys(titles))
    title = wording.first_few(distinct, 3, ", ")
    title = title or f"make more {item} in {way.period} and search on"
    remedy = _remedy(base, title, problem, [tried.plan])
    return replace(
        remedy,
        serves_at_a_cost=is_pinned,
        further_steps=tuple(distinct[3:]),
        price=cost,
        has_unpriced=has_unpriced,
    )


def _with_time_for(problem: Problem, overload: Violation) -> tuple[Problem, int]:
    """The plant with enough line time for the overload, and the minutes that were added."""
    minutes = math.ceil((overload.amount or 0.0) / _MINUTES_STEP - 1e-9) * _MINUTES_STEP
    cost, line = line_time.usual_hourly_cost(problem, overload.line), overload.line
    longer = line_time.add_hours(problem, minutes / 60, cost, period=overload.period, line=line)
    return longer, minutes


def _with_tank_minimum(problem: Problem, syrup: str, litres: float) -> tuple[Problem, str]:
    minimum = float(math.floor(litres + 1e-7))
    return (
        variants.set_syrups(problem, syrup=syrup, min_litres=minimum),
        f"lower the tank minimum of {syrup} to {wording.quantity(minimum, 'L')}",
    )


def _with_space(problem: Problem, space: float) -> tuple[Problem, str]:
    more = whole(space)
    return supply.add_space(problem, more), f"add {wording.number(more)} of warehouse space"


def _with_cover_for(problem: Problem, tried: Evaluation, j: int) -> tuple[Problem, str]:
    """The fewest whole periods more that hold the trial's stock."""
    item = problem.items[j]
    for more in range(1, len(problem.periods) + 1):
        cover = (item.max_cover or 0.0) + more
        variant = variants.set_items(problem, item=item.name, max_cover=cover)
        if (tried.stock[j] <= variant.arrays.cover_limit[j] + 1e-7).all():
            return variant, f"raise the Max cover of {item.name} to {wording.number(cover)}"
    variant = variants.set_items(problem, item=item.name, max_cover=None)
    return variant, f"drop the Max cover of {item.name}"


def whole(amount: float) -> float:
    """Rounded up, unless it is under 1."""
    return float(math.ceil(amount - 1e-7)) if amount >= 1 else amount


def worst_of(violations: Sequence[Violation], like: Violation) -> float:
    """The largest amount by which that limit is broken, in any period."""
    same = (v for v in violations if (v.rule, v.material) == (like.rule, like.material))
    return max(violation.amount or 0.0 for violation in same)


def _lifted(problem: Problem, violation: Violation, report: Report) -> tuple[Problem, str] | None:
    period, line, item = violation.period, violation.line, violation.item or ""
    where, amount = place(problem, period, line), violation.amount or 0.0
    syrups = {syrup.name: syrup for syrup in problem.syrups}
    match violation.rule:
        case Rule.TANK_COUNT:
            title = f"add {wording.count(int(amount), 'tank')} in {period}"
            return supply.add_tanks(problem, int(amount), period=period), title
        case Rule.LOT_COUNT:
            title = f"allow {wording.count(int(amount), 'more lot')} in {where}"
            return variants.add_lots(problem, int(amount), period=period, line=line), title
        case Rule.TANK_MINIMUM:
            syrup = syrups[violation.syrup or ""]
            return _with_tank_minimum(problem, syrup.name, syrup.min_litres - amount)
        case Rule.STALE_SYRUP:
            syrup = syrups[violation.syrup or ""]
            hours = float(math.ceil((syrup.keeps_hours or 0.0) + amount / 60))
            title = f"let {syrup.name} keep for {hours:,.0f} h"
            return variants.set_syrups(problem, syrup=syrup.name, keeps_hours=hours), title
        case Rule.MIN_LOT:
            data = problem.arrays
            least = data.lines[data.line_index[line]].min_lot[data.item_index[item]] - amount
            least = float(math.floor(least + 1e-7))
            title = f"lower the minimum lot of {item} to {wording.number(least)}"
            return variants.set_items(problem, item=item, line=line, min_lot=least), title
        case Rule.LOT_MULTIPLE:
            title = f"drop the lot multiple of {item}"
            return variants.set_items(problem, item=item, lot_multiple=0.0), title
        case Rule.FORBIDDEN_CHANGEOVER:
            source = next(
                lot.previous_item or ""
                for lot in report.evaluation.lots
                if (lot.period, lot.line, lot.item, lot.setup) == (period, line, item, "changeover")
            )
            title = place(problem, f"allow the changeover from {source} to {item}", line)
            return variants.allow_changeovers(problem, (source, item), line=line), title
        case Rule.PIN:
            pins = [p for p in problem.pins if (p.period, p.item, p.line) == (period, item, line)]
            return variants.without_pins(problem, pins), f"unpin {item} in {where}"
        case Rule.START_TIME:
            title = _start_time_title(problem, violation, item)
            return _without_start_time(problem, period, line, item), title
        case Rule.WAREHOUSE:
            over = report.evaluation.space_used - problem.arrays.warehouse_space
            periods = {v.period for v in report.violations if v.rule == Rule.WAREHOUSE}
            return _with_space(problem, max(over[problem.arrays.period_index[p]] for p in periods))
        case Rule.MATERIAL:
            material = next(m for m in problem.materials if m.name == violation.material)
            more = whole(worst_of(report.violations, violation))
            title = f"get {wording.quantity(more, material.unit)} of {material.name} in {period}"
            return supply.add_delivery(problem, more, material=material.name, period=period), title
    return None
