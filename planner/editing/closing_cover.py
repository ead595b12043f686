"""Noticing a plan that runs the warehouse empty because nothing asks for stock at its end."""

from planner.core.evaluation import Evaluation

_LEAST_OPENING_COVER = 0.1  # periods
_FAR_LESS = 0.5  # of the opening stock


def cover_to_offer(evaluation: Evaluation) -> float | None:
    """The cover that the plan begins with, in periods of mean demand, if it ends with far less
    and no closing stock is set.
    """
    problem, data = evaluation.problem, evaluation.problem.arrays
    is_set = any(item.closing_stock is not None for item in problem.items)
    if is_set or problem.closing_cover is not None or not data.demand.any():
        return None
    opening, closing = opening_and_closing_stock(evaluation)
    cover = opening / float(data.mean_demand.sum())
    return (
        round(cover, 1) if cover >= _LEAST_OPENING_COVER and closing < _FAR_LESS * opening else None
    )


def opening_and_closing_stock(evaluation: Evaluation) -> tuple[float, float]:
    opening = evaluation.problem.arrays.opening_balance.clip(min=0.0)
    return float(opening.sum()), float(evaluation.stock[:, -1].sum())
