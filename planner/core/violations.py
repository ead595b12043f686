"""A broken rule, as the checker reports it."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from planner.core.problem import Problem
from planner.core.timeline import TimedLot

SLACK_MINUTES = 0.01  # by which a time may be off before it breaks a rule


class Rule(StrEnum):
    CAPACITY = "capacity"
    TANK_MINIMUM = "tank_minimum"
    TANK_COUNT = "tank_count"
    LOT_COUNT = "lot_count"
    REPEATED_ITEM = "repeated_item"
    FORBIDDEN_CHANGEOVER = "forbidden_changeover"
    MIN_LOT = "min_lot"
    LOT_MULTIPLE = "lot_multiple"
    PIN = "pin"
    LINE_ITEM = "line_item"
    WAREHOUSE = "warehouse"
    MATERIAL = "material"
    STALE_SYRUP = "stale_syrup"
    BATCH = "batch"
    CLEANING = "cleaning"
    START_TIME = "start_time"


@dataclass(frozen=True, kw_only=True)
class Violation:
    """A broken rule. ``amount`` is by how much, in the rule's own unit.

    ``rule`` is one of capacity, tank_minimum, tank_count, lot_count, repeated_item,
    forbidden_changeover, min_lot, lot_multiple, pin, line_item, warehouse, material,
    stale_syrup, batch, cleaning and start_time.
    """

    rule: str
    period: str
    message: str
    item: str | None = None
    syrup: str | None = None
    amount: float | None = None
    line: str | None = None
    tank: str | None = None
    material: str | None = None


# Rules on a total to date. Once broken they stay so, and are reported again in later periods.
TO_DATE = (Rule.WAREHOUSE, Rule.MATERIAL)


def without_repeats(violations: Iterable[Violation]) -> list[Violation]:
    """Of a full warehouse, and of each missing material, only the first period's violation."""
    firsts: dict[object, Violation] = {}
    for v in violations:
        firsts.setdefault((v.rule, v.material) if v.rule in TO_DATE else v, v)
    return list(firsts.values())


def figure(value: float) -> str:
    return f"{value:.2g}" if 0 < value < 0.01 else f"{value:,.2f}".rstrip("0").rstrip(".")


def place(problem: Problem, period: str, line: str | None) -> str:
    """Such as "Week 2 on Cans". A plant with one line never sees its name."""
    return f"{period} on {line}" if line and problem.has_several_lines else period


def of_lot(
    problem: Problem, lot: TimedLot, rule: Rule, text: str, amount: float | None = None
) -> Violation:
    message = f"{place(problem, lot.period, lot.line)}: {text}"
    return Violation(
        rule=rule, period=lot.period, item=lot.item, line=lot.line, amount=amount, message=message
    )
