"""The spells in which an item's demand waits."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from planner.core import wording
from planner.core.arrays import Floats, Ints, tolerance
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Shortage:
    """One item is owed at the end of each of ``steps``, and ``quantity`` is the most.

    A step is a day where demand has days, and otherwise a period. ``begins`` names the first, and
    ``served_in`` the one that clears the shortage, or is ``None`` if the plan never does.
    """

    item: str
    steps: range
    quantity: float
    begins: str
    served_in: str | None
    cost: float


def owed_by_step(evaluation: Evaluation) -> Floats:
    """Return by [item, step] what is due and has not shipped."""
    return evaluation.shipping.open if evaluation.shipping else evaluation.backorders


def step_names(problem: Problem) -> list[str]:
    daily = problem.arrays.daily
    return list(map(wording.day, daily.days.dates) if daily else problem.arrays.period_index)


def step_periods(problem: Problem) -> Ints:
    daily = problem.arrays.daily
    return daily.days.periods if daily else np.arange(len(problem.periods))


def owed_during(evaluation: Evaluation, shortage: Shortage) -> Floats:
    """Return what this plan, which may be another, owes at each step of the shortage."""
    j = evaluation.problem.arrays.item_index[shortage.item]
    return owed_by_step(evaluation)[j, shortage.steps.start : shortage.steps.stop]


def find_shortages(evaluation: Evaluation) -> list[Shortage]:
    """The dearest first."""
    problem, costs = evaluation.problem, _costs_by_step(evaluation)
    names, found = step_names(problem), []
    for j, owed in enumerate(owed_by_step(evaluation)):
        is_short = (owed > tolerance(float(problem.arrays.demand[j].max()))).tolist()
        for short, group in groupby(range(len(names)), key=is_short.__getitem__):
            if not short:
                continue
            spell = list(group)
            found.append(
                Shortage(
                    item=problem.items[j].name,
                    steps=range(spell[0], spell[-1] + 1),
                    quantity=float(owed[spell].max()),
                    begins=names[spell[0]],
                    served_in=names[spell[-1] + 1] if spell[-1] + 1 < len(names) else None,
                    cost=float(costs[j, spell].sum()),
                )
            )
    return sorted(found, key=lambda shortage: (-shortage.cost, -shortage.quantity))


def _costs_by_step(evaluation: Evaluation) -> Floats:
    backorders, shipping = evaluation.item_costs["backorder"], evaluation.shipping
    if shipping is None:
        return backorders
    costs = shipping.late_costs.copy()
    np.add.at(costs.T, shipping.days.last_days, backorders.T)
    return costs


def days_waited(evaluation: Evaluation, k: int) -> range:
    """Return the days at whose end the planned order line with this index is due and open."""
    assert evaluation.shipping is not None
    line, days = evaluation.orders[k], evaluation.shipping.days
    return range(
        max(days.index(line.due), 0), days.index(line.complete) if line.complete else len(days)
    )


def shortage_of(evaluation: Evaluation, k: int, shortages: Iterable[Shortage]) -> Shortage | None:
    """Return the shortage in which a late order line waits. An overdue one may wait in none."""
    item, days = evaluation.orders[k].order.item, days_waited(evaluation, k)
    return next((s for s in shortages if s.item == item and days and days[0] in s.steps), None)


def of_forecast_only(evaluation: Evaluation, shortages: Iterable[Shortage]) -> list[Shortage]:
    """Return the shortages in which no order waits."""
    waits = {
        (line.order.item, days[0])
        for k, line in enumerate(evaluation.orders)
        if line.is_late and (days := days_waited(evaluation, k))
    }
    return [s for s in shortages if not any((s.item, day) in waits for day in s.steps)]
