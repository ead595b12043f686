"""A plan is only its ordered lots. ``planner.core.evaluation`` derives everything else."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True)
class Lot:
    """One run of one item. A quantity of zero is a setup only.

    ``line`` may be left out where the plant has one line, or only one can make the item. The
    filling starts no sooner than ``not_before``, in plant time. ``id`` is the number of the lot's
    production order. Two lots that differ only in it are equal.
    """

    period: str
    item: str
    quantity: float
    line: str | None = None
    not_before: datetime | None = None
    id: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Plan:
    """Lots in running order within each line and period."""

    lots: tuple[Lot, ...] = ()
