"""A rolled plan's cost against going on with the old one, in words. Plain text."""

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.checker import Report
from planner.core.evaluation import Evaluation
from planner.editing.plan_comparison import OF_SHORTAGE


def rolled_in_words(old: Report, new: Evaluation, *, is_steady: bool) -> str:
    """``old`` is the rest of the old plan, held against the new stock and demand."""
    before, currency = old.cost.total, old.evaluation.problem.currency
    if not old.is_valid:
        return f"The rest of the old plan could no longer be run. {old.violations[0].message}"
    cost, last = new.cost.total, new.problem.periods[-1].name
    if ends_early(new):
        return f"The search has found nothing to make in {last}, so its demand is still owed."
    if before - cost <= tolerance(before):
        found = "no change that pays" if is_steady else "nothing cheaper"
        return f"The rest of the old plan still stands: the search found {found}."
    if ends_early(old.evaluation):
        return f"The new plan also covers {last}. The old one does not, so no saving is claimed."
    words = (
        f"The new plan costs {wording.money(cost, currency)}. Going on with the old plan's lots "
        f"unchanged would now cost {wording.money(before, currency)}, which is "
        f"{wording.money(before - cost, currency)} more."
    )
    then, now = old.cost.by_kind(), new.cost.by_kind()
    short = min(sum(then[kind] - now[kind] for kind in OF_SHORTAGE), before - cost)
    if short <= tolerance(before):
        return words
    is_all = short >= before - cost - tolerance(before)
    return (
        f"{words} {'All' if is_all else wording.money(short, currency)} of that difference is the "
        "price that your data puts on late deliveries and missing stock, and not money spent."
    )


def ends_early(evaluation: Evaluation) -> bool:
    """Whether its cost holds backorders for a last period that it was never made for."""
    last = evaluation.problem.periods[-1].name
    is_idle = all(lot.period != last for lot in evaluation.lots)
    owed = evaluation.backorders
    return is_idle and bool((owed[:, -1] > (owed[:, -2] if owed.shape[1] > 1 else 0)).any())
