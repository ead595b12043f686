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
from planner.core.checker import Report, check
from planner.core.evaluation import Evaluation, evaluate
from planner.core.problem import Problem
from planner.core.result import Result
from planner.core.rules.cleaning import standing_can_spare_cleaning
from planner.core.violations import SLACK_MINUTES, Rule
from planner.runs import codec

_CORRECTED = "This plan was saved when "
_MORE_TIME = "a line could be given more time than the clock has"
_NO_IDLE_CLEANING = "standing idle did not clean a line"
_NO_BOUND = "Its bound no longer holds."
_RULES_OF_THE_CLOCK = {Rule.CAPACITY, Rule.TANK_COUNT, Rule.TANK_MINIMUM, Rule.STALE_SYRUP}


def correction_of(result: Result | None) -> str | None:
    """Return the message that says what the one clock changes in this result, if it has one."""
    messages = result.messages if result else ()
    return next((text for text in messages if text.startswith(_CORRECTED)), None)


def checked_result(problem: Problem, problem_text: str, result_text: str) -> Result:
    """Return a stored result as it is shown, with its plan checked and costed afresh.

    The plan may have been saved by a version with other rules, or changed on disk.
    """
    result = codec.parse(Result, result_text)
    report = None if result.plan is None else check(problem, result.plan)
    is_explained = bool(correction_of(result))  # a copy of a corrected run
    if not is_explained and _is_from_before_the_clock(result, problem_text):
        result, is_explained = _corrected(problem, result, report)
    if report is None:
        return result
    if is_explained or report.is_valid:
        return replace(result, plan=report.evaluation.numbered_plan, cost=report.cost)
    message = (
        f"The saved plan breaks a rule, so it is not shown. {report.violations[0].message} "
        "Solve again."
    )
    return replace(
        result, status="no_plan", plan=None, cost=None, messages=(*result.messages, message)
    )


def _is_from_before_the_clock(result: Result, problem_text: str) -> bool:
    """Return whether a release without the one clock saved this result of that stored problem."""
    if result.plan is not None and result.plan.lots:
        return not any(lot.id for lot in result.plan.lots)
    return '"runs_per_period":' not in problem_text


def _corrected(problem: Problem, result: Result, report: Report | None) -> tuple[Result, bool]:
    """Return an old result as it stands on one clock, and whether that explains its plan's faults.

    ``report`` is today's check of its plan, if it has one.
    """
    if not problem.is_dated:
        return result, False
    then = _as_saved(result, report) if report else None
    sentences = _changes_in_words(then, report) if then and report else []
    causes = _causes(then, report.evaluation) if then and report and sentences else []
    # The old bound and the old proof that there is no plan both counted every cleaning.
    can_spare = any(map(standing_can_spare_cleaning, problem.arrays.lines))
    if result.bound is not None and (sentences or can_spare):
        sentences.append(_NO_BOUND)
    if result.status == "infeasible" and can_spare:
        sentences.append("There may be a plan now. Solve again.")
    if not sentences:
        return result, False
    cause = ", and when ".join(causes or [_NO_IDLE_CLEANING if can_spare else "the rules differed"])
    message = " ".join((f"{_CORRECTED}{cause}.", *sentences))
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
    then = _in_separate_periods(report.evaluation, with_idle_cleaning=False)
    is_same = abs(then.cost.total - result.cost.total) <= tolerance(result.cost.total)
    return then if is_same else None


def _causes(then: Evaluation, now: Evaluation) -> list[str]:
    """Return the old rules whose end changes this plan, each as a clause."""
    problem, causes, idle = now.problem, [], then
    if problem.arrays.has_cleaning:
        idle = _in_separate_periods(now, with_idle_cleaning=True)
    if _differ(idle, now):
        kinds = {"tanks": problem.tanks, "cleaning hours": problem.arrays.has_cleaning}
        carried = " and ".join(name for name, is_there in kinds.items() if is_there)
        causes.append(f"{carried} began afresh in each period")
    if _differ(then, idle):
        causes.append(_NO_IDLE_CLEANING)
    for use, line in zip(then.lines, problem.arrays.lines, strict=True):
        kept = np.where(line.capacity_cut > 0, line.capacity, line.most_minutes)
        if (use.load_minutes > kept + SLACK_MINUTES).any():
            return [*causes, _MORE_TIME]
    return causes


def _differ(one: Evaluation, other: Evaluation) -> bool:
    """Return whether the plan has other times, batches or cleanings in the two."""
    uses = zip(one.lines, other.lines, strict=True)
    return (
        _moved_lots(one, other) > 0
        or _batch_times(one) != _batch_times(other)
        or any((a.cleanings != b.cleanings).any() for a, b in uses)
    )


def _changes_in_words(then: Evaluation, report: Report) -> list[str]:
    now, currency, sentences = report.evaluation, report.evaluation.problem.currency, []
    if moved := _moved_lots(then, now):
        sentences.append(f"On one clock, the times of {wording.count(moved, 'lot')} change.")
    elif _batch_times(then) != _batch_times(now):
        sentences.append("On one clock, some batches have other tanks or times.")
    if abs(now.cost.total - then.cost.total) > tolerance(then.cost.total):
        before, after = (wording.money(x.cost.total, currency) for x in (then, now))
        sentences.append(f"It costs {after}, and was saved at {before}.")
    if not report.is_valid:
        sentences.append(f"It can no longer be run as it is. {report.violations[0].message}")
    return sentences


def _moved_lots(then: Evaluation, now: Evaluation) -> int:
    pairs = zip(then.lots, now.lots, strict=True)
    return sum(max(abs(a.start - b.start), abs(a.end - b.end)) > 0.5 for a, b in pairs)


def _batch_times(evaluation: Evaluation) -> list[tuple[str, int]]:
    return [(batch.tank, round(batch.mix)) for batch in evaluation.batches]


def _in_separate_periods(now: Evaluation, *, with_idle_cleaning: bool) -> Evaluation:
    """Return the plan on its calendar, but with nothing that reaches across periods."""
    problem = now.problem
    lines = tuple(
        replace(
            line,
            idle_clean=line.idle_clean if with_idle_cleaning else math.inf,
            capacity=line.capacity + line.capacity_cut,
        )
        for line in problem.arrays.lines
    )
    separate = copy.copy(problem)
    vars(separate)["arrays"] = replace(problem.arrays, is_dated=False, lines=lines)
    return evaluate(separate, now.plan)
