"""The scenario that lifts a shortage's limits, by as much as the shortage needs."""

import math
from dataclasses import dataclass, replace

from planner.core import wording
from planner.core.checker import Report, check
from planner.core.plan import Plan
from planner.core.problem import Pin, Problem
from planner.core.violations import Violation
from planner.explain.causes import LATE_IS_CHEAPER, Explanation
from planner.explain.slack import Slack
from planner.explain.tank_surplus import TankSurplus
from planner.scenarios import variants as scenarios

_MINUTES_STEP = 15


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """``start`` is a valid plan of ``problem``, so a solve from it saves at least ``saving``."""

    title: str
    problem: Problem
    start: Plan
    saving: float


def remedy_for(slack: Slack, explanation: Explanation) -> Remedy | None:
    """Raises ``InputError`` if the limit cannot be lifted, such as hours that no week has."""
    attempt, item = explanation.attempt, explanation.shortage.item
    if attempt is None:
        return None
    problem, titles = slack.problem, []
    # One at a time: an allowed changeover takes line time, and a tank may bring a lot with it.
    while (report := check(problem, attempt.plan)).violations:
        first = min(report.violations, key=lambda violation: violation.rule == "capacity")
        problem, title = _lifted(problem, first, report)
        titles.append(title)
    if explanation.causes == (LATE_IS_CHEAPER,):
        cell = problem.arrays.item_index[item], problem.arrays.period_index[attempt.period]
        made = float(report.evaluation.made[cell])
        pin = Pin(period=attempt.period, item=item, quantity=made)
        problem = replace(problem, pins=(*problem.pins, pin))
        titles.insert(0, f"pin {wording.quantity(made, problem.unit)} of {item} in {pin.period}")
    title = _listed(titles) or f"make more {item} in {attempt.period} and search on"
    return Remedy(
        title=title[0].upper() + title[1:],
        problem=problem,
        start=attempt.plan,
        saving=slack.evaluation.cost.total - report.cost.total,
    )


def remedy_for_surplus(slack: Slack, surplus: TankSurplus) -> Remedy:
    """A tank minimum low enough for what is needed. Only a solve tells what that saves."""
    syrup, litres = surplus.tank.syrup, surplus.tank.last_litres - surplus.litres
    problem, title = _with_tank_minimum(slack.problem, syrup, litres)
    return Remedy(title=title[0].upper() + title[1:], problem=problem, start=slack.plan, saving=0.0)


def _listed(titles: list[str]) -> str:
    distinct = list(dict.fromkeys(titles))
    return ", ".join(distinct[:3]) + f" and {len(distinct) - 3} more" * (len(distinct) > 3)


def _with_tank_minimum(problem: Problem, syrup: str, litres: float) -> tuple[Problem, str]:
    minimum = float(math.floor(litres + 1e-7))
    return (
        scenarios.set_tank_minimum(problem, minimum, syrup=syrup),
        f"lower the tank minimum of {syrup} to {wording.quantity(minimum, 'L')}",
    )


def _lifted(problem: Problem, violation: Violation, report: Report) -> tuple[Problem, str]:
    period, item, amount = violation.period, violation.item or "", violation.amount or 0.0
    match violation.rule:
        case "capacity":
            minutes = math.ceil(amount / _MINUTES_STEP - 1e-9) * _MINUTES_STEP
            title = f"add {wording.hours(minutes)} of line time in {period}"
            return scenarios.add_capacity(problem, minutes, period=period), title
        case "tank_count":
            title = f"add {wording.count(int(amount), 'tank')} in {period}"
            return scenarios.add_tanks(problem, int(amount), period=period), title
        case "lot_count":
            title = f"allow {wording.count(int(amount), 'more lot')} in {period}"
            return scenarios.add_lots(problem, int(amount), period=period), title
        case "tank_minimum":
            syrup = next(s for s in problem.syrups if s.name == violation.syrup)
            return _with_tank_minimum(problem, syrup.name, syrup.min_litres - amount)
        case "min_lot":
            least = problem.items[problem.arrays.item_index[item]].min_lot - amount
            least = float(math.floor(least + 1e-7))
            title = f"lower the minimum lot of {item} to {wording.number(least)}"
            return scenarios.set_items(problem, item=item, min_lot=least), title
        case "lot_multiple":
            title = f"drop the lot multiple of {item}"
            return scenarios.set_items(problem, item=item, lot_multiple=0.0), title
        case "forbidden_changeover":
            source = _changed_from(report, violation)
            title = f"allow the changeover from {source} to {item}"
            return scenarios.allow_changeovers(problem, [(source, item)]), title
        case "pin":
            pins = [pin for pin in problem.pins if (pin.period, pin.item) == (period, item)]
            return scenarios.without_pins(problem, pins), f"unpin {item} in {period}"
    raise ValueError(f"The rule {violation.rule} cannot be lifted.")


def _changed_from(report: Report, violation: Violation) -> str:
    return next(
        lot.previous_item or ""
        for lot in report.evaluation.lots
        if (lot.period, lot.item, lot.setup) == (violation.period, violation.item, "changeover")
    )
