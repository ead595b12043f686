"""Explanations in a planner's words. Plain text: escape it before Markdown."""

from collections.abc import Iterator

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.evaluation import COST_NAMES, Evaluation
from planner.core.problem import Problem
from planner.core.rules import RULES
from planner.core.violations import Rule, Violation, place, without_repeats
from planner.explain.causes import Explanation, lost_time
from planner.explain.remedies import stands_at, whole, worst_of
from planner.explain.shortages import Shortage
from planner.explain.tank_surplus import TankSurplus
from planner.explain.trials import PRICED, Cause, Trial, delay_to_others, lots_at, spare_minutes
from planner.explain.waits import Wait, waits_at

_CAUSE_NAMES: dict[str, str] = {
    **{limit: name for rule in RULES for limit, name in rule.limit_names.items()},
    Cause.WAIT: "Waiting for a tank",
    Cause.CLEANING_TIME: "Cleanings",
    Cause.MAX_COVER: "Max cover",
    Cause.OVERFLOW: "The warehouse is full",
    Cause.OTHERS_LATE: "Other items would be late",
    Cause.TOO_SOON: "It cannot be made in time",
    Cause.LATE_IS_CHEAPER: "Being late is cheaper",
    Cause.NOT_OPTIMAL: "Nothing: the plan can be improved",
    Cause.UNEXPLAINED: "No single limit",
}
_MOST_LIMITS = 5


def causes_in_words(problem: Problem, explanation: Explanation) -> str:
    names = dict(_CAUSE_NAMES)
    if problem.has_several_lines:
        j = problem.arrays.item_index[explanation.shortage.item]
        has_choice = sum(line.can_make[j] for line in problem.arrays.lines) > 1
        names[Rule.CAPACITY] = "Its lines are full" if has_choice else "Its line is full"
    if all(pin.is_frozen for pin in problem.pins):
        names[Rule.PIN] = "Frozen lots"
    if materials := [name for way in explanation.ways for name in missing_materials(way)]:
        names[Rule.MATERIAL] = f"Missing {', '.join(materials)}"
    return " · ".join(dict.fromkeys(names[cause] for cause in explanation.causes))


def no_way_in_words(explanation: Explanation) -> str:
    if Cause.TOO_SOON in explanation.causes:
        return "No plan can make enough of it in time, with the lines' hours as they are."
    return "No change to this item's lots alone shows what limits it."


def missing_materials(way: Trial) -> list[str]:
    return list(dict.fromkeys(v.material for v in way.violations if v.material))


def shortage_in_words(shortage: Shortage, unit: str) -> str:
    amount = wording.quantity(shortage.quantity, unit)
    amount = f"up to {amount}" if len(shortage.steps) > 1 else amount
    end = f"until {shortage.served_in}" if shortage.served_in else "to the end of the plan"
    return f"{shortage.item} is {amount} short from {shortage.begins} {end}."


def way_in_words(base: Evaluation, explanation: Explanation, way: Trial) -> list[str]:
    """A leading sentence, then one for each limit."""
    problem = base.problem
    making = _move_in_words(base, explanation.shortage, way)
    making = making[0].upper() + making[1:] if way is explanation.ways[0] else f"Or {making}"
    money = wording.money(abs(way.saving), problem.currency)
    limits = limits_in_words(base, way)
    if Cause.NOT_OPTIMAL in explanation.causes:
        return [f"{making} breaks no rule and saves {money}: this plan is not yet the best."]
    if Cause.LATE_IS_CHEAPER in explanation.causes:
        also = " It would also meet these limits:" if limits else ""
        costs = _rising_costs(base, way)
        return [f"{making} would cost {money} more in {costs} than it saves.{also}", *limits]
    if Rule.CAPACITY in way.limits and (others := _other_lines(base, way)):
        limits.append(others)
    if (part := explanation.improvement) and way is explanation.ways[0]:
        limits.append(
            f"A part, {wording.quantity(part.move.quantity, problem.unit)}, does fit in "
            f"{place(problem, part.period, part.line)} and saves "
            f"{wording.money(part.saving, problem.currency)}: this plan is not yet the best."
        )
    return [f"{making} would save {money}, but:", *limits]


def _move_in_words(base: Evaluation, shortage: Shortage, way: Trial) -> str:
    problem, move = base.problem, way.move
    amount, where = (
        wording.quantity(move.quantity, problem.unit),
        place(problem, way.period, way.line),
    )
    there = lots_at(base, move.m, move.t)
    if problem.has_days and not move.slot.joins and move.slot.gap < len(there):
        where += f" before {base.lots[there[move.slot.gap]].item}"
    if move.cut in there:
        return f"making {amount} of its lot sooner in {where}"
    return f"making {amount} more in {where}{_why_so_much(base, shortage, way)}"


def limits_in_words(base: Evaluation, trial: Trial) -> list[str]:
    limits = (_limit(base, trial, violation) for violation in without_repeats(trial.violations))
    broken = list(dict.fromkeys(limits))
    if len(broken) > _MOST_LIMITS + 1:
        broken[_MOST_LIMITS:] = [f"It meets {len(broken) - _MOST_LIMITS:,} more limits."]
    return [*broken, *_lost_time(trial), *_prices(base, trial)]


def _why_so_much(base: Evaluation, shortage: Shortage, way: Trial) -> str:
    """An aside on an amount above the shortage: a try is rounded up, or is a whole later lot."""
    move = way.move
    if move.quantity < whole(shortage.quantity) + tolerance(shortage.quantity):
        return ""
    for lot in base.lots:
        is_later = base.problem.arrays.period_index[lot.period] > move.t
        if is_later and (lot.item, lot.quantity) == (shortage.item, move.quantity):
            return f" (as much as its lot in {lot.period})"
    return " (rounded up to a minimum or a multiple)"


def _rising_costs(base: Evaluation, trial: Trial) -> str:
    before, after = base.cost.by_kind(), trial.report.cost.by_kind()
    rising = [kind for kind in after if after[kind] > before[kind] + tolerance(before[kind])]
    return ", ".join(COST_NAMES[kind].lower() for kind in rising) or "changeovers"


def _spare(base: Evaluation, m: int, t: int) -> str:
    minutes = spare_minutes(base, m, t)
    return wording.hours(minutes) if minutes >= 0.5 else "none"


def _other_lines(base: Evaluation, way: Trial) -> str:
    spare = [
        f"{use.line.name} has {_spare(base, m, way.move.t)}"
        for m, use in enumerate(base.lines)
        if use.line.can_make[way.move.j] and m != way.move.m
    ]
    if spare:
        return f"Of the other lines that make it, {' and '.join(spare)} to spare."
    return "No other line makes it." if base.problem.has_several_lines else ""


def _limit(base: Evaluation, trial: Trial, violation: Violation) -> str:
    problem, data = base.problem, base.problem.arrays
    period, amount = violation.period, violation.amount or 0.0
    m, t = data.line_index.get(violation.line, 0), data.period_index[period]
    where = place(problem, period, violation.line)
    match violation.rule:
        case Rule.CAPACITY:
            needed = wording.hours(spare_minutes(base, m, t) + amount)
            spare = _spare(base, m, t)
            return f"It needs {needed} of line time in {where}, which has {spare} to spare."
        case Rule.TANK_COUNT:
            used, limit = sum(u.count for u in base.tanks if u.period == period), data.max_tanks[t]
            needed = wording.count(int(limit - used + amount), "more tank")
            return f"It needs {needed} in {period}, which {_uses(problem, t, used, limit)}."
        case Rule.LOT_COUNT:
            used, limit = base.lines[m].lot_counts[t], data.lines[m].max_lots[t]
            return f"It needs another lot in {where}, which {_uses(problem, t, used, limit)}."
        case Rule.PIN:
            own = (
                pin for pin in problem.pins if (pin.period, pin.item) == (period, violation.item)
            )
            if all(pin.is_frozen for pin in own):
                return f"It would change the frozen lots in {where}."
            return f"It goes against the pin on {violation.item} in {where}."
        case Rule.WAREHOUSE:
            taken, space = (wording.number(x[t]) for x in (base.space_used, data.warehouse_space))
            more = wording.number(trial.report.evaluation.space_used[t] - base.space_used[t])
            return (
                f"The warehouse is full in {period}: the stock takes {taken} of its {space}, and "
                f"this needs {more} more."
            )
        case Rule.MATERIAL:
            return _missing_material(problem, violation, worst_of(trial.violations, violation))
    return f"In {violation.message}"


def _uses(problem: Problem, t: int, used: int, limit: float) -> str:
    if t or not problem.has_begun:
        return f"uses {used:,} of its {limit:,.0f}"
    return f"uses {used:,} of the {limit:,.0f} that it has left" if limit else "has none left"


def _missing_material(problem: Problem, violation: Violation, amount: float) -> str:
    material = next(m for m in problem.materials if m.name == violation.material)
    order = problem.arrays.period_index
    later = [
        d.period
        for d in problem.deliveries
        if d.material == material.name and order[d.period] > order[violation.period]
    ]
    coming = f"its next delivery is in {min(later, key=order.__getitem__)}" if later else ""
    return (
        f"{material.name} runs out in {violation.period}: {coming or 'no more is on its way'}, "
        f"and an order takes {wording.count(material.lead_periods, 'period')}. A delivery of "
        f"{wording.quantity(whole(amount), material.unit)} in {violation.period} would cover it."
    )


def _lost_time(trial: Trial) -> Iterator[str]:
    tried = trial.report.evaluation
    data = tried.problem.arrays
    for cause, overload in lost_time(trial).items():
        line = line_name(tried.problem, overload.line)
        use, t = tried.lines[data.line_index[overload.line]], data.period_index[overload.period]
        if cause == Cause.WAIT:
            waits = waits_at(tried.stops, overload.period, overload.line)
            tanks = " and ".join(f"{wording.hours(w.minutes)} for {w.tank}" for w in waits[:3])
            yield f"{line} would wait {tanks} in {overload.period}, until a batch is ready."
        elif cause == Rule.START_TIME:
            stands = stands_at(tried, overload)
            items = " and ".join(dict.fromkeys(stop.item for stop in stands))
            yield (
                f"{line} would stand for {wording.hours(use.start_time_minutes[t])} in "
                f"{overload.period}, until {items} may start."
            )
        else:
            yield (
                f"{line} would stop for {wording.count(int(use.cleanings[t]), 'cleaning')} in "
                f"{overload.period}: {wording.hours(use.cleaning_minutes[t])} in all."
            )


def _prices(base: Evaluation, trial: Trial) -> Iterator[str]:
    problem, item = base.problem, base.problem.items[trial.move.j]
    for cause, kind in PRICED.items():
        if cause in trial.limits:
            extra = getattr(trial.report.cost, kind) - getattr(base.cost, kind)
            what = "The warehouse is full, and the overflow"
            if cause == Cause.MAX_COVER:
                cover = wording.number(item.max_cover)
                what = f"The stock would pass the Max cover of {item.name}, {cover}. That"
            yield f"{what} would cost {wording.money(extra, problem.currency)}."
    if Cause.OTHERS_LATE in trial.limits:
        delay = delay_to_others(base, trial.report.evaluation, trial.move.j)
        yield (
            f"It would push other items' lots back, and their late deliveries would cost "
            f"{wording.money(delay, problem.currency)} more.{orders_made_later(base, trial)}"
        )


def orders_made_later(base: Evaluation, trial: Trial) -> str:
    """Return a sentence, after a space, on the orders that the trial delays. It may be blank."""
    pairs = zip(base.orders, trial.report.evaluation.orders, strict=True)
    later = [new.order for old, new in pairs if (new.days_late or 0) > (old.days_late or 0)]
    if len(later) > 1:
        return f" {len(later):,} order lines would slip, such as {wording.order(later[0])}."
    return f" {wording.order(later[0])} would slip." if later else ""


def line_name(problem: Problem, line: str | None) -> str:
    """To start a sentence with."""
    return line if line and problem.has_several_lines else "The line"


def wait_in_words(wait: Wait, problem: Problem) -> str:
    return (
        f"{line_name(problem, wait.line)} waits {wording.hours(wait.minutes)} for {wait.tank}, in "
        f"{wording.count(wait.count, 'stop')}, until its next batch is ready."
    )


def surplus_in_words(surplus: TankSurplus, problem: Problem) -> str:
    fate = f"before its next lot, in {surplus.until}" if surplus.until else "within this plan"
    return (
        f"{wording.quantity(surplus.quantity, problem.unit)} of {surplus.item} in "
        f"{surplus.tank.period} bring a tank of {surplus.tank.syrup} up to its minimum, and are "
        f"not needed {fate}. Holding them costs "
        f"{wording.money(surplus.holding_cost, problem.currency)}."
    )
