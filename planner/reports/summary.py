"""What the first page of the print pack and of the download say about a plan."""

from planner.core import wording
from planner.core.checker import Report
from planner.core.evaluation import Evaluation


def summary_title(evaluation: Evaluation) -> str:
    return f"Production plan: {wording.horizon(evaluation.problem)}"


def rule_sentences(report: Report) -> list[str]:
    if report.is_valid:
        return ["The plan keeps every rule."]
    broken = wording.count(len(report.violations), "rule")
    return [f"This plan breaks {broken}:", *(violation.message for violation in report.violations)]


def late_sentence(evaluation: Evaluation) -> str:
    late = int(evaluation.backorders.any(axis=1).sum())
    if not late:
        return "Nothing is late."
    amounts = f"Amounts are in {evaluation.problem.unit}."
    return f"{wording.count(late, 'item')} {'is' if late == 1 else 'are'} late. {amounts}"
