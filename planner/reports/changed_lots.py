"""The quantities of the lots that a replan changes, for the page, the sheet and the command."""

from collections.abc import Iterable

from planner.core import wording
from planner.replanning.changes import LotChange, PlanChanges
from planner.reports.past import FILLED_HEADINGS, filled_before, filled_by_id


class LotQuantities:
    """The columns for these ``lots``: one, or three if any of them has been started."""

    def __init__(self, changes: PlanChanges, lots: Iterable[LotChange]) -> None:
        new = changes.new
        # A lot whose rest is removed is known only by its id.
        self._filled = filled_by_id(new.problem)
        self._filled |= {new.ids[lot]: done for lot, done in filled_before(new).items()}
        has_parts = any(self._filled.get(change.id) for change in lots)
        self.headings = ("Whole lot", *FILLED_HEADINGS) if has_parts else ("Quantity",)

    def of(self, change: LotChange) -> tuple[float, ...]:
        """Return the lot's figures under ``headings``. They are rounded so that they add up."""
        filled = self._filled.get(change.id, 0.0)
        whole = wording.whole(filled + (change.after.quantity if change.after else 0.0))
        done = min(wording.whole(filled), whole)
        return (whole, done, whole - done)[: len(self.headings)]
