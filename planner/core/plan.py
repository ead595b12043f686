"""A plan is only its ordered lots. ``planner.core.evaluation`` derives everything else."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Lot:
    """One run of one item. A quantity of zero is a setup only.

    ``line`` may be left out where the plant has one line, or only one can make the item.
    """

    period: str
    item: str
    quantity: float
    line: str | None = None


@dataclass(frozen=True)
class Plan:
    """Lots in running order within each line and period."""

    lots: tuple[Lot, ...] = ()
