"""Whether the pins can be kept and, if not, which few conflict and over which rule."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from planner.core.errors import InputError
from planner.core.problem import Pin, Problem
from planner.engines.base import Engine, Outcome, Request
from planner.model.schedule import read_plan
from planner.model.structure import Structure, effort_of
from planner.model.variables import arc_shape
from planner.search.bounds.exact import exact_model
from planner.search.findings import Findings
from planner.search.messages import (
    Infeasible,
)

_PLENTY = 10**6
_T = TypeVar("_T")


def _each(table: str, **changes: Any) -> Callable[[Problem], Problem]:
    def lift(problem: Problem) -> Problem:
        records: Any = tuple(replace(record, **changes) for record in getattr(problem, table))
        return replace(problem, **{table: records})

    return lift


def _more_tanks(problem: Problem) -> Problem:
    lots = problem.arrays.max_lots.tolist()
    periods = zip(problem.periods, lots, strict=True)
    return replace(
        problem, periods=tuple(replace(p, max_tanks=_PLENTY, max_lots=n) for p, n in periods)
    )


def _nothing_forbidden(problem: Problem) -> Problem:
    data = problem.arrays
    return replace(
        problem,
        changeover_minutes=tuple(map(tuple, data.changeover_minutes.tolist())),
        changeover_costs=tuple(map(tuple, data.changeover_cost.tolist())),
    )


_RULES: dict[str, Callable[[Problem], Problem]] = {
    "the line's capacity": _each("periods", overtime_minutes=100 * _PLENTY),
    "the limit on tanks": _more_tanks,
    "the limit on lots": _each("periods", max_lots=_PLENTY),
    "the tank minimum": _each("syrups", min_litres=0),
    "the minimum lot": _each("items", min_lot=0),
    "the lot multiple": _each("items", lot_multiple=0),
    "a forbidden changeover": _nothing_forbidden,
}


def pins_can_be_kept(findings: Findings, engine: Engine, *, offer: bool) -> bool:
    """False only if they are proven not to. With ``offer``, a plan found goes on the findings."""
    outcome = _any_plan(findings, engine, findings.problem, offer)
    return outcome.status != "infeasible"


def explain_conflict(findings: Findings, engine: Engine) -> None:
    """Announce that there is no plan, then the pins to blame and the rule that they break."""
    findings.send(Infeasible())

    def is_infeasible(problem: Problem) -> bool:
        return _any_plan(findings, engine, problem).status == "infeasible"

    problem = findings.problem
    pins = _few_of(problem.pins, lambda pins: is_infeasible(replace(problem, pins=tuple(pins))))
    problem = replace(problem, pins=tuple(pins))
    listed = "; ".join(map(_described, pins))
    opening = "This pin cannot be kept" if len(pins) == 1 else "These pins cannot be kept together"
    findings.send(Infeasible(problem.pins, f"{opening}: {listed}."))

    def is_infeasible_under(rules: Sequence[str]) -> bool:
        lifted = problem
        try:
            for name in _RULES.keys() - rules:
                lifted = _RULES[name](lifted)
        except InputError:
            return False
        return is_infeasible(lifted)

    if is_infeasible_under([]):
        reason = "no running order has these quantities and positions"
    else:
        rules = _few_of(list(_RULES), is_infeasible_under)
        reason = f"{'it breaks' if len(pins) == 1 else 'they break'} {' or '.join(rules)}"
    if findings.seconds_left > 0:
        findings.send(Infeasible(problem.pins, f"{opening}, because {reason}: {listed}."))


def _any_plan(findings: Findings, engine: Engine, problem: Problem, offer: bool = False) -> Outcome:
    """Periods that can make no difference to the pins get no changeovers, to keep this small."""
    if findings.seconds_left <= 0:
        return Outcome(status="stopped")
    data = problem.arrays
    pinned = [data.period_index[pin.period] for pin in problem.pins]
    periods = np.arange(data.period_count)
    matters = periods <= max(pinned) + 1 if data.carry_over else np.isin(periods, pinned)
    no_assumptions = Structure(
        setups_always_run=False,
        order_matters=True,
        families=np.zeros((0, data.item_count), dtype=bool),
        effort=effort_of(data),
    )
    model = exact_model(
        problem, no_assumptions, np.broadcast_to(matters[:, None, None], arc_shape(data))
    )
    model.program.cost[:] = 0.0
    outcome = engine.solve(model.program, Request(seconds=findings.seconds_left))
    if offer and outcome.solution is not None:
        findings.offer(read_plan(model, outcome.solution))
    return outcome


def _few_of(suspects: Sequence[_T], conflicts: Callable[[Sequence[_T]], bool]) -> list[_T]:
    """A conflicting part of ``suspects`` from which none can be dropped (Junker's QuickXplain)."""

    def needed(kept: list[_T], rest: list[_T], is_untested: bool) -> list[_T]:
        if is_untested and conflicts(kept):
            return []
        if len(rest) == 1:
            return rest
        first, second = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        of_second = needed(kept + first, second, True)
        return needed(kept + of_second, first, bool(of_second)) + of_second

    return needed([], list(suspects), False)


def _described(pin: Pin) -> str:
    parts = [f"{pin.item} in {pin.period}"]
    if pin.quantity == 0 and pin.position is None:
        parts.append("not made")
    elif pin.quantity is not None:
        parts.append(f"quantity {pin.quantity:,.10g}")
    if pin.position is not None:
        parts.append(f"position {pin.position}")
    return ", ".join(parts)
