"""A plan is only its ordered lots. ``planner.core.evaluation`` derives everything else."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Lot:
    """One run of one item. A quantity of zero is a setup only."""

    period: str
    item: str
    quantity: float


@dataclass(frozen=True)
class Plan:
    """Lots in running order within each period."""

    lots: tuple[Lot, ...] = ()
