"""A line that works on weekdays from 06:00 to 22:00, planned from Wednesday 14:00."""

from planner.core.evaluation import evaluate
from planner.core.plan import Lot, Plan
from planner.core.problem import Actual
from tests.core.clock_plants import MON, TUE, WED, WEEKDAYS, at, dated

RUNNING, DONE = "KD7MW-3XQ9B", "AAAAA-BBBBB"
FILLED = (
    Actual(item="B", quantity=50, start=at(-3, 6), end=at(-3, 7)),  # in the week before
    Actual(item="B", quantity=1200, start=at(MON, 6), end=at(TUE, 10), order=DONE),
    Actual(item="A", quantity=300, start=at(WED, 9), end=at(WED, 14), order=RUNNING),
)
# A runs on until Thursday 08:00, and B follows from 08:10 to 10:10.
REST = Plan((Lot("W1", "A", 600, id=RUNNING), Lot("W1", "B", 120), Lot("W2", "A", 60)))


def begun(demand=((600, 60), (120, 0)), **changes):
    fields = {
        "shifts": WEEKDAYS,
        "plan_from": at(WED, 14),
        "filled_so_far": FILLED,
        "initial_item": "A",
    }
    return dated(demand, **fields | changes)


def begun_evaluation(plan=REST, **changes):
    return evaluate(begun(**changes), plan)
