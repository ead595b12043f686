"""Explanations in a planner's words. Plain text: escape it before Markdown."""

import pandas as pd

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.problem import Problem
from planner.core.violations import Violation
from planner.explain.causes import LATE_IS_CHEAPER, NOT_OPTIMAL, UNEXPLAINED, Attempt, Explanation
from planner.explain.shortages import Shortage
from planner.explain.slack import Slack
from planner.explain.tank_surplus import TankSurplus

CAUSE_NAMES = {
    "capacity": "Line time",
    "tank_count": "Tank count",
    "lot_count": "Lot count",
    "min_lot": "Minimum lot",
    "tank_minimum": "Tank minimum",
    "lot_multiple": "Lot multiple",
    "forbidden_changeover": "Forbidden changeover",
    "pin": "Pin",
    LATE_IS_CHEAPER: "Being late is cheaper",
    NOT_OPTIMAL: "Nothing: the plan can be improved",
    UNEXPLAINED: "No single limit",
}
_MOST_LIMITS = 5


def shortage_in_words(shortage: Shortage, unit: str) -> str:
    amount = "up to " * (len(shortage.periods) > 1) + wording.quantity(shortage.quantity, unit)
    end = f"until {shortage.served_in}" if shortage.served_in else "to the end of the plan"
    return f"{shortage.item} is {amount} short from {shortage.periods[0]} {end}."


def reason_in_words(slack: Slack, explanation: Explanation) -> list[str]:
    """A leading sentence, then one for each limit."""
    attempt, problem = explanation.attempt, slack.problem
    if attempt is None:
        return ["No change to this item's lots alone shows what limits it."]
    making = (
        f"Making {wording.quantity(attempt.quantity, problem.unit)} more in {attempt.period}"
        f"{_why_so_much(slack, explanation.shortage, attempt)}"
    )
    money = wording.money(abs(attempt.saving), problem.currency)
    limits = [_limit(slack, violation) for violation in attempt.violations[:_MOST_LIMITS]]
    if explanation.causes == (NOT_OPTIMAL,):
        return [f"{making} breaks no rule and saves {money}: this plan is not yet the best."]
    if explanation.causes == (LATE_IS_CHEAPER,):
        also = " It would also meet these limits:" if limits else ""
        costs = "changeovers, stock and any overtime"
        return [f"{making} would cost {money} more in {costs} than it saves.{also}", *limits]
    if part := explanation.improvement:
        limits.append(
            f"A part, {wording.quantity(part.quantity, problem.unit)}, does fit in {part.period} "
            f"and saves {wording.money(part.saving, problem.currency)}: this plan is not yet "
            "the best."
        )
    return [f"{making} would save {money}, but:", *limits]


def _why_so_much(slack: Slack, shortage: Shortage, attempt: Attempt) -> str:
    """An aside on an amount above the shortage: a try is rounded up, or is a whole later lot."""
    if attempt.quantity <= shortage.quantity + tolerance(shortage.quantity):
        return ""
    t, period_index = slack.arrays.period_index[attempt.period], slack.arrays.period_index
    for lot in slack.plan.lots:
        is_later = lot.item == shortage.item and period_index[lot.period] > t
        if is_later and lot.quantity == attempt.quantity:
            return f" (as much as its lot in {lot.period})"
    return " (rounded up to a minimum or a multiple)"


def _limit(slack: Slack, violation: Violation) -> str:
    period, amount = violation.period, violation.amount or 0.0
    t = slack.arrays.period_index[period]
    match violation.rule:
        case "capacity":
            spare = float(slack.minutes[t])
            left = wording.hours(spare) if spare >= 0.5 else "none"
            needed = wording.hours(spare + amount)
            return f"It needs {needed} of line time in {period}, which has {left} to spare."
        case "tank_count":
            needed = wording.count(int(slack.tanks[t] + amount), "more tank")
            limit = slack.arrays.max_tanks[t]
            used = limit - slack.tanks[t]
            return f"It needs {needed} in {period}, which uses {used:,} of its {limit:,}."
        case "lot_count":
            limit = slack.arrays.max_lots[t]
            used = limit - slack.lots[t]
            return f"It needs another lot in {period}, which uses {used:,} of its {limit:,}."
        case "pin":
            return f"It goes against the pin on {violation.item} in {period}."
    return f"In {violation.message}"


def surplus_in_words(surplus: TankSurplus, problem: Problem) -> str:
    fate = f"before its next lot, in {surplus.until}" if surplus.until else "within this plan"
    return (
        f"{wording.quantity(surplus.quantity, problem.unit)} of {surplus.item} in "
        f"{surplus.tank.period} bring a tank of {surplus.tank.syrup} up to its minimum, and are "
        f"not needed {fate}. Holding them costs "
        f"{wording.money(surplus.holding_cost, problem.currency)}."
    )


def shortage_table(explanations: list[Explanation]) -> pd.DataFrame:
    rows = [
        (
            e.shortage.item,
            e.shortage.quantity,
            e.shortage.periods[0],
            e.shortage.served_in or "Not in this plan",
            e.shortage.cost,
            ", ".join(CAUSE_NAMES[cause] for cause in e.causes),
        )
        for e in explanations
    ]
    return pd.DataFrame(
        rows, columns=["Item", "Short by", "From", "Served in", "Cost", "Limited by"]
    )


def surplus_table(surpluses: list[TankSurplus]) -> pd.DataFrame:
    rows = [
        (s.item, s.quantity, s.tank.period, s.tank.syrup, s.until or "The end", s.holding_cost)
        for s in surpluses
    ]
    return pd.DataFrame(
        rows, columns=["Item", "Quantity", "Made in", "Syrup", "Held until", "Cost"]
    )


def slack_table(slack: Slack) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Period": [period.name for period in slack.problem.periods],
            "Spare minutes": slack.minutes,
            "Spare tanks": slack.tanks,
            "Spare lots": slack.lots,
        }
    )
