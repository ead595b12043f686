"""Runs that were saved while each period was planned as a world of its own.

On one clock their plans may have other times and costs, or break a rule. They open whole, and
say what has changed. Such a run is known by its lots, which have no ids.
"""

import copy
import math
from dataclasses import replace

import numpy as np

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.checker import Report
from planner.core.evaluation import Evaluation, evaluate
from planner.core.problem import Problem
from planner.core.result import Result
from planner.core.rules.cleaning import free_cleanings
from planner.core.violations import Rule

_CORRECTED = "This plan was saved when tanks and cleaning hours began afresh in each period."
_NO_BOUND = "Its bound no longer holds."
_RULES_OF_THE_CLOCK = {Rule.CAPACITY, Rule.TANK_COUNT, Rule.TANK_MINIMUM, Rule.STALE_SYRUP}


def correction_of(result: Result | None) -> str | None:
    """Return the message that says what the one clock changes in this result, if it has one."""
    messages = result.messages if result else ()
    return next((text for text in messages if text.startswith(_CORRECTED)), None)


def corrected(result: Result, report: Report) -> Result | None:
    """Return the result as it stands on one clock, or ``None`` if that changes nothing in it.

    ``report`` is today's check of its plan.
    """
    now, problem = report.evaluation, report.evaluation.problem
    if correction_of(result):  # a copy of such a run
        return result
    is_old = problem.is_dated and result.cost and not any(lot.id for lot in now.lots)
    if not is_old or not {fault.rule for fault in report.violations} <= _RULES_OF_THE_CLOCK:
        return None
    then = evaluate(_with_separate_periods(problem), now.plan)
    assert result.cost is not None
    if abs(then.cost.total - result.cost.total) > tolerance(result.cost.total):
        return None  # it has been changed on disk
    sentences = _changes_in_words(then, report)
    may_rest = any(
        free_cleanings(line, t)
        for line in problem.arrays.lines
        for t in range(len(problem.periods))
    )
    if result.bound is not None and (sentences or may_rest):
        sentences.append(_NO_BOUND)
    if not sentences:
        return None
    message = " ".join((_CORRECTED, *sentences))
    return replace(result, status="feasible", bound=None, messages=(*result.messages, message))


def _changes_in_words(then: Evaluation, report: Report) -> list[str]:
    now, currency, sentences = report.evaluation, report.evaluation.problem.currency, []
    pairs = zip(then.lots, now.lots, strict=True)
    if moved := sum(not np.allclose((a.start, a.end), (b.start, b.end), 0, 0.5) for a, b in pairs):
        sentences.append(
            f"Now that they carry on, the times of {wording.count(moved, 'lot')} change."
        )
    elif _batch_times(then) != _batch_times(now):
        sentences.append("Now that they carry on, some batches have other tanks or times.")
    if abs(now.cost.total - then.cost.total) > tolerance(then.cost.total):
        before, after = (wording.money(x.cost.total, currency) for x in (then, now))
        sentences.append(f"It costs {after}, and was saved at {before}.")
    if not report.is_valid:
        sentences.append(f"It can no longer be run as it is. {report.violations[0].message}")
    return sentences


def _batch_times(evaluation: Evaluation) -> list[tuple[str, int]]:
    return [(batch.tank, round(batch.mix)) for batch in evaluation.batches]


def _with_separate_periods(problem: Problem) -> Problem:
    """Return the problem with its calendar, but with nothing that reaches across periods."""
    lines = tuple(
        replace(line, idle_clean=math.inf, capacity=line.capacity + line.capacity_cut)
        for line in problem.arrays.lines
    )
    separate = copy.copy(problem)
    vars(separate)["arrays"] = replace(problem.arrays, is_dated=False, lines=lines)
    return separate
