"""What keeps a plan from serving a shortage.

The slack suggests ways to make more in time. The most telling one is then put to the checker:
the rules that it breaks are the limits, so no reason rests on an estimate.
"""

from collections.abc import Callable
from dataclasses import dataclass

from planner.core.arrays import tolerance
from planner.core.checker import check
from planner.core.plan import Plan
from planner.core.violations import Violation
from planner.explain.shortages import Shortage
from planner.explain.slack import Slack
from planner.explain.trials import Trial, trials_for

NOT_OPTIMAL = "not_optimal"
LATE_IS_CHEAPER = "late_is_cheaper"
UNEXPLAINED = "unexplained"

# A limit that holds back only a sliver of the possible saving is not the reason.
_TELLING_SHARE = 0.2
_MOST_CHECKS = 12


@dataclass(frozen=True, kw_only=True)
class Attempt:
    """The plan with ``quantity`` more in ``period``, and what it saves once it is allowed."""

    period: str
    quantity: float
    plan: Plan
    saving: float
    violations: tuple[Violation, ...]


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """``causes`` are rules, named as in ``Violation``, or one of the three names above.

    ``attempt`` shows it. ``improvement`` serves a small part at a saving and breaks no rule.
    """

    shortage: Shortage
    causes: tuple[str, ...]
    attempt: Attempt | None = None
    improvement: Attempt | None = None


def explain(slack: Slack, shortage: Shortage) -> Explanation:
    """For a plan that keeps the rules."""
    search = _Search(slack, trials_for(slack, shortage))
    noise = tolerance(slack.evaluation.cost.total)

    def most_telling(trials: list[Trial]) -> Trial | None:
        enough = max(noise, _TELLING_SHARE * max((x.saving for x in trials), default=0.0))
        return _least_blocked([x for x in trials if x.saving >= enough])

    def best_allowed(trials: list[Trial]) -> Trial | None:
        return _least_blocked([x for x in trials if x.saving >= noise and not x.broken])

    def cheapest_cure(trials: list[Trial]) -> Trial | None:
        first = slack.arrays.period_index[shortage.periods[0]]
        needed = shortage.quantity - tolerance(shortage.quantity)
        return _least_blocked([x for x in trials if x.t <= first and x.quantity >= needed])

    attempt = search.confirmed(most_telling)
    if attempt and attempt.violations:
        causes = tuple(dict.fromkeys(violation.rule for violation in attempt.violations))
        improvement = search.confirmed(best_allowed)
        return Explanation(
            shortage=shortage, causes=causes, attempt=attempt, improvement=improvement
        )
    attempt = attempt or search.confirmed(cheapest_cure)
    if attempt is None or (attempt.violations and attempt.saving >= noise):
        return Explanation(shortage=shortage, causes=(UNEXPLAINED,))
    cause = NOT_OPTIMAL if attempt.saving >= noise else LATE_IS_CHEAPER
    return Explanation(shortage=shortage, causes=(cause,), attempt=attempt)


def _least_blocked(trials: list[Trial]) -> Trial | None:
    return min(trials, key=lambda x: (len(x.broken), -round(x.saving, 6), -x.t), default=None)


class _Search:
    """Replaces estimates by the checker's figures, only for the trials that come out on top."""

    def __init__(self, slack: Slack, trials: list[Trial]) -> None:
        self._slack, self._trials = slack, trials
        self._checked: dict[int, Attempt] = {}

    def confirmed(self, choose: Callable[[list[Trial]], Trial | None]) -> Attempt | None:
        for _ in range(_MOST_CHECKS):
            trial = choose(self._trials)
            if trial is None or id(trial) in self._checked:
                break
            self._check(trial)
        else:
            trial = choose([trial for trial in self._trials if id(trial) in self._checked])
        return None if trial is None else self._checked[id(trial)]

    def _check(self, trial: Trial) -> None:
        slack, arrays = self._slack, self._slack.arrays
        plan = trial.applied_to(slack.plan)
        report = check(slack.problem, plan)
        if any(violation.rule == "repeated_item" for violation in report.violations):
            self._trials = [other for other in self._trials if other is not trial]
            return  # no limit of the plant, so nothing to lift
        saving = slack.evaluation.cost.total - report.cost.total
        for violation in report.violations:
            if violation.rule == "capacity":  # added line time is not charged as overtime
                rate = arrays.overtime_cost[arrays.period_index[violation.period]]
                saving += float(rate) * (violation.amount or 0.0)
            elif violation.rule == "forbidden_changeover":
                saving -= float(arrays.changeover_cost.max())
        trial.saving = saving
        trial.broken = frozenset(violation.rule for violation in report.violations)
        self._checked[id(trial)] = Attempt(
            period=trial.period,
            quantity=trial.quantity,
            plan=plan,
            saving=saving,
            violations=report.violations,
        )
