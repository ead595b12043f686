"""Runs that were saved while each period was planned as a world of its own.

On one clock their plans may have other times and costs, or break a rule. They open whole, and
say what has changed. Such a run is known by its lots, which have no ids, or else by its problem.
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
from planner.core.rules.cleaning import standing_can_spare_cleaning
from planner.core.violations import Rule

_CORRECTED = "This plan was saved when tanks and cleaning hours began afresh in each period."
_NO_BOUND = "Its bound no longer holds."
_RULES_OF_THE_CLOCK = {Rule.CAPACITY, Rule.TANK_COUNT, Rule.TANK_MINIMUM, Rule.STALE_SYRUP}


def correction_of(result: Result | None) -> str | None:
    """Return the message that says what the one clock changes in this result, if it has one."""
    messages = result.messages if result else ()
    return next((text for text in messages if text.startswith(_CORRECTED)), None)


def is_from_before_the_clock(result: Result, problem_text: str) -> bool:
    """Return whether a release without the one clock saved this result of that stored problem."""
    if result.plan is not None and result.plan.lots:
        return not any(lot.id for lot in result.plan.lots)
    return '"runs_per_period":' not in problem_text


def corrected(problem: Problem, result: Result, report: Report | None) -> tuple[Result, bool]:
    """Return an old result as it stands on one clock, and whether that explains its plan's faults.

    ``report`` is today's check of its plan, if it has one.
    """
    if not problem.is_dated:
        return result, False
    then = _as_saved(result, report) if report else None
    sentences = _changes_in_words(then, report) if then and report else []
    # The old bound and the old proof that there is no plan both counted every cleaning.
    can_spare = any(map(standing_can_spare_cleaning, problem.arrays.lines))
    if result.bound is not None and (sentences or can_spare):
        sentences.append(_NO_BOUND)
    if result.status == "infeasible" and can_spare:
        sentences.append("There may be a plan now. Solve again.")
    if not sentences:
        return result, False
    message = " ".join((_CORRECTED, *sentences))
    unproven = replace(
        result,
        status="no_plan" if result.plan is None else "feasible",
        bound=None,
        history=tuple(replace(point, bound=None) for point in result.history),
        conflict=(),
        messages=(*result.messages, message),
    )
    return unproven, then is not None


def _as_saved(result: Result, report: Report) -> Evaluation | None:
    """Return the plan under the old rules, or ``None`` if it has been changed on disk."""
    if result.cost is None or not {x.rule for x in report.violations} <= _RULES_OF_THE_CLOCK:
        return None
    then = evaluate(_with_separate_periods(report.evaluation.problem), report.evaluation.plan)
    is_same = abs(then.cost.total - result.cost.total) <= tolerance(result.cost.total)
    return then if is_same else None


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
