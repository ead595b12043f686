"""What the first page of the print pack and of the download say about a plan."""

from planner.core import wording
from planner.core.checker import Report
from planner.core.evaluation import Evaluation
from planner.explain.shortages import find_shortages, of_forecast_only, owed_by_step
from planner.reports.order_service import on_time_meaning, order_service

MOST_LATE_ORDERS = 25  # that a summary lists


def summary_title(evaluation: Evaluation) -> str:
    return f"Production plan: {wording.horizon(evaluation.problem)}"


def rule_sentences(report: Report) -> list[str]:
    if report.is_valid:
        return ["The plan keeps every rule."]
    broken = wording.count(len(report.violations), "rule")
    return [f"This plan breaks {broken}:", *(violation.message for violation in report.violations)]


def late_sentence(evaluation: Evaluation) -> str:
    """Return what is late and what that means. It heads the table of late orders or items."""
    problem = evaluation.problem
    late = int(owed_by_step(evaluation).any(axis=1).sum())
    if problem.orders:
        sentences = [order_service(evaluation).summary, late_forecast_sentence(evaluation)]
    elif late:
        are = f"{wording.count(late, 'item')} {'is' if late == 1 else 'are'} late."
        sentences = [are, f"Amounts are in {problem.unit}."]
    else:
        sentences = ["Nothing is late."]
    return " ".join(filter(None, [*sentences, on_time_meaning(problem)]))


def late_forecast_sentence(evaluation: Evaluation) -> str:
    """Return how many items are short at a time when no order waits for them, if any are."""
    items = {one.item for one in of_forecast_only(evaluation, find_shortages(evaluation))}
    return f"The forecast is late for {wording.count(len(items), 'item')}." if items else ""
