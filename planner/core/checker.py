"""The rules, checked with no solver. Every plan passes through here before it is shown."""

from dataclasses import dataclass
from functools import lru_cache

from planner.core.evaluation import Cost, Evaluation, evaluate
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.rules import RULES
from planner.core.violations import Violation


@dataclass(frozen=True)
class Report:
    """What a plan costs and which rules it breaks."""

    evaluation: Evaluation
    violations: tuple[Violation, ...]

    @property
    def cost(self) -> Cost:
        return self.evaluation.cost

    @property
    def is_valid(self) -> bool:
        return not self.violations


def check(problem: Problem, plan: Plan) -> Report:
    """Cost a plan and hold it against every rule. Unknown names raise ``InputError``."""
    evaluation = evaluate(problem, plan)
    checks = (one for rule in RULES for one in rule.checks)
    found = [violation for one in checks for violation in one(problem, evaluation)]
    found.sort(key=lambda violation: problem.arrays.period_index[violation.period])
    return Report(evaluation, tuple(found))


def checked(problem: Problem, plan: Plan) -> Report:
    """Return ``check``'s report, which is kept for a page that asks for it on every click."""
    return _checked(problem, plan, tuple(lot.id for lot in plan.lots))


@lru_cache(maxsize=16)
def _checked(problem: Problem, plan: Plan, _ids: tuple[str | None, ...]) -> Report:
    """Plans that differ only in their ids are equal, so the ids are part of the key."""
    return check(problem, plan)
