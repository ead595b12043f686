"""Stock on hand counts if it is free to sell and will be shipped while it keeps."""

from collections.abc import Iterator

from planner.core.columns import ITEM, Column, Sheet, Topic
from planner.core.problem import Problem
from planner.core.rules.declaration import IdleInput, PlantRule

# fmt: off
_SHEETS = (
    Sheet("Stock on hand", "The finished goods at the start, one row for each batch. An item's "
          "rows replace its Initial stock.", (
        ITEM,
        Column("Quantity", "number", "units", "Units in the batch."),
        Column("Batch", "text", "", "The batch's number.", "none"),
        Column("Best before", "moment", "", "Its best-before date. What demand would not use in "
               "time is written off.", "it keeps"),
        Column("Status", "text", "", "Free if it may be sold. A row that is blocked or in "
               "quarantine is left out.", "free"),
    ), topic=Topic.STOCK_ON_HAND),
)
_COLUMNS = {
    "Items": (
        Column("Min shelf days", "number", "days", "A batch must ship at least this many days "
               "before its Best before.", "0", topic=Topic.STOCK_ON_HAND),
    ),
}
# fmt: on


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    batches = problem.stock_on_hand
    if not problem.is_dated:
        reason, remedy = "the periods have no dates", "Enter Start and End for every period."
        dates = [batch.best_before for batch in batches]
        yield IdleInput("Stock on hand", "Best before", dates, reason, remedy)
    if not any(batch.best_before for batch in batches):
        reason, remedy = "no batch has a Best before", "Enter it in Stock on hand."
        days = [item.min_shelf_days for item in problem.items]
        yield IdleInput("Items", "Min shelf days", days, reason, remedy)


# It is settled before planning, in ``core/stock_on_hand.py``, so it has no cost and no rows.
RULE = PlantRule(sheets=_SHEETS, columns=_COLUMNS, idle_inputs=_idle_inputs)
