"""The spells in which an item's demand waits."""

from dataclasses import dataclass
from itertools import groupby

from planner.core.arrays import tolerance
from planner.core.evaluation import Evaluation


@dataclass(frozen=True, kw_only=True)
class Shortage:
    """Backorders of one item at the end of each of ``periods``, ``quantity`` at their worst.

    ``served_in`` is the period that clears them, or ``None`` if the plan never does.
    """

    item: str
    periods: tuple[str, ...]
    quantity: float
    served_in: str | None
    cost: float


def find_shortages(evaluation: Evaluation) -> list[Shortage]:
    """The dearest first."""
    problem = evaluation.problem
    names = [period.name for period in problem.periods]
    found = []
    for item, demand, owed in zip(
        problem.items, problem.demand, evaluation.backorders, strict=True
    ):
        is_short = (owed > tolerance(max(demand))).tolist()
        for short, group in groupby(range(len(names)), key=is_short.__getitem__):
            if not short:
                continue
            spell = list(group)
            found.append(
                Shortage(
                    item=item.name,
                    periods=tuple(names[t] for t in spell),
                    quantity=float(owed[spell].max()),
                    served_in=names[spell[-1] + 1] if spell[-1] + 1 < len(names) else None,
                    cost=float(owed[spell].sum() * item.backorder_cost),
                )
            )
    return sorted(found, key=lambda shortage: (-shortage.cost, -shortage.quantity))
