"""Numbers and results in a planner's words. Plain text: escape it before Markdown or HTML."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING

from planner.core.problem import Order, Problem

if TYPE_CHECKING:
    from planner.core.result import Result

MISSING = "–"
ORDERS_ON_TIME = "Order lines on time"
METHOD_NAMES = {"auto": "Recommended", "ts": "TS", "dl": "DL", "sd": "SD"}
SOLVER_NAMES = {"cbc": "CBC", "highs": "HiGHS"}
STATUS_NAMES = {
    "optimal": "Optimal",
    "feasible": "Not proven",
    "infeasible": "Infeasible",
    "no_plan": "No plan",
}
STATE_NAMES = {
    "queued": "Waiting",
    "running": "Solving",
    "done": "Finished",
    "stopped": "Stopped",
    "interrupted": "Interrupted",
    "failed": "Failed",
}

_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_PROVEN_GAP = 1e-6  # what the solvers' own tolerances leave
_WIDE_GAP = 0.5
_CENT = 0.01


def one_line(text: object) -> str:
    """With a space in place of each line break or other control character."""
    return _CONTROL_CHARACTERS.sub(" ", str(text))


def number(value: float | None, decimals: int | None = None) -> str:
    """With thousands separators. By default as many decimals as its size deserves."""
    if value is None or not math.isfinite(value):
        return MISSING
    if decimals is not None:
        return f"{value:z,.{decimals}f}"
    size = abs(value)
    if size >= 1000:
        return f"{value:,.0f}"
    places = 1 if size >= 10 else 2 if size >= 0.01 else 6
    return f"{value:z,.{places}f}".rstrip("0").rstrip(".")


def money(value: float | None, currency: str = "") -> str:
    """Such as "R$ 23,103" or "R$ 12.50"."""
    if value is None or not math.isfinite(value):
        return MISSING
    is_whole = abs(value) >= 1000 or round(value, 2) == round(value)
    decimals = None if abs(value) < _CENT else 0 if is_whole else 2  # money may be in millions
    return f"{currency} {number(value, decimals)}".strip()


def quantity(value: float | None, unit: str = "") -> str:
    return MISSING if value is None else f"{number(value)} {unit}".strip()


def whole(value: float) -> float:
    """Return a lot's quantity, or a part of it, in whole units unless it is under ten."""
    return float(round(value)) if abs(value) >= 10 else value


def units(value: float, unit: str = "") -> str:
    """Return the ``whole`` quantity in words."""
    return quantity(whole(value), unit)


def hours(minutes: float | None) -> str:
    """Minutes as "12.5 h", or as "45 min" under an hour."""
    if minutes is None:
        return MISSING
    return f"{number(minutes)} min" if 0 < abs(minutes) < 60 else f"{number(minutes / 60, 1)} h"


def seconds(value: float | None) -> str:
    if value is None:
        return MISSING
    if value < 60:
        return f"{value:.1f} s" if value < 10 else f"{value:.0f} s"
    whole_minutes, rest = divmod(round(value), 60)
    return f"{whole_minutes:,} min {rest} s" if rest else f"{whole_minutes:,} min"


def percent(share: float | None, decimals: int = 1) -> str:
    """A fraction as a percentage. Nearly all is never shown as 100%, nor a little as 0%."""
    if share is None or not math.isfinite(share):
        return MISSING
    step = 10.0**-decimals / 100
    if 1e-9 < share < step:
        return f"<{step:.{decimals}%}"
    if 1 - step < share < 1 - 1e-9:
        share = 1 - step
    return f"{share:z,.{decimals}%}"


def count(amount: int, noun: str) -> str:
    """Such as "1 item" or "27 items"."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def first_few(parts: Iterable[str], most: int = 5, joint: str = "; ") -> str:
    """Such as "A; B; C and 4 more"."""
    every = list(parts)
    rest = len(every) - most
    return joint.join(every[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def day(when: date) -> str:
    """Such as "Mon 2 Nov"."""
    return f"{when:%a} {when.day} {when:%b}"


def day_and_year(when: date) -> str:
    """Such as "Mon 2 Nov 2026"."""
    return f"{day(when)} {when.year}"


def moment(when: datetime) -> str:
    """Such as "Mon 2 Nov 06:00"."""
    return f"{day(when)} {when:%H:%M}"


def order(line: Order) -> str:
    """Such as "SO-1042 (Supermarket A)"."""
    return f"{line.number} ({line.customer})" if line.customer else line.number


def method_name(method: str, solver: str | None = None) -> str:
    name = METHOD_NAMES.get(method, method)
    return f"{name} on {SOLVER_NAMES.get(solver, solver)}" if solver else name


def horizon(problem: Problem) -> str:
    """Such as "Week 1 to Week 5"."""
    return " to ".join(dict.fromkeys((problem.periods[0].name, problem.periods[-1].name)))


def plant_in_words(problem: Problem) -> str:
    sizes = [count(len(problem.lines), "line")] * problem.has_several_lines
    sizes.append(count(len(problem.items), "item"))
    sizes += [count(len(problem.syrups), "syrup")] * problem.has_syrup
    demand = quantity(float(problem.arrays.demand.sum()), problem.unit)
    return (
        f"{', '.join(sizes)} and {count(len(problem.periods), 'period')} ({horizon(problem)}), "
        f"with a demand of {demand}."
    )


def gap(share: float | None) -> str:
    """``Result.gap``, which is (cost - bound) / cost. Rounded up, so that it still holds."""
    if share is None or not math.isfinite(share):
        return MISSING
    if share <= _PROVEN_GAP:
        return "0%"
    decimals = 2 if share <= 0.0009 else 1
    return f"{math.ceil(share * 10 ** (decimals + 2) - 1e-9) / 10**decimals:.{decimals}f}%"


def is_best_possible(result: Result) -> bool:
    return result.gap is not None and result.gap <= _PROVEN_GAP


def gap_in_words(
    result: Result, currency: str = "", pins: int = 0, frozen: Sequence[str] = ()
) -> str:
    """How much a better plan could save, as a sentence that the bound proves.

    The bound holds only for plans that keep the problem's ``pins`` and its ``frozen`` periods, so
    the sentence names them.
    """
    if result.cost is None:
        return "There is no plan yet."
    kept = [f"your {count(pins, 'pin')}"] if pins else []
    kept += [f"{', '.join(frozen)} frozen"] if frozen else []
    pinned = f" with {' and '.join(kept)}" if kept else ""
    if is_best_possible(result):
        return f"This is the best {'plan' + pinned if kept else 'possible plan: none costs less'}."
    if result.gap is None or result.bound is None or result.bound <= 0:
        return "Nothing is proven yet about how close this plan is to the best possible."
    floor = f"no plan{pinned} can cost less than {at_least(result.bound, currency)}"
    if result.gap > _WIDE_GAP:
        return f"This plan may be far from the best possible. All that is proven is that {floor}."
    return f"The gap is {gap(result.gap)}: {floor}."


def start_in_words(result: Result, currency: str = "") -> str:
    """What the start of TS, DL or SD cost, and what the solver added. Blank without a start."""
    start, saving = result.start, result.saving_on_start
    if start is None or saving is None or result.method == "auto":
        return ""
    solver = SOLVER_NAMES[result.solver]
    text = f"{method_name(result.method)} started from a plan of {money(start.cost, currency)}"
    if start.seconds:
        text += f", which the recommended search found in {seconds(start.seconds)}"
    if result.stats.lp_relaxation is None and not saving:
        return f"{text}. The solve ended before {solver} began its search."
    gain = f"saved {money(saving, currency)} on it" if saving > 0 else "found nothing cheaper"
    proof = "" if result.bound is None else f" The bound comes from {solver} alone."
    return f"{text}. {solver} {gain}.{proof}"


def at_least(bound: float | None, currency: str = "") -> str:
    """A bound as money, rounded down so that it still holds."""
    if bound is None or not math.isfinite(bound):
        return MISSING
    steps = 1 if bound >= 1000 else 100 if bound >= _CENT else 10**6
    return money(math.floor(bound * steps + 1e-9) / steps, currency)
