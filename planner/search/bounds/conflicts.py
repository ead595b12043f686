"""Whether the pins can be kept and, if not, which few conflict and over which rule."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from planner.core import wording
from planner.core.errors import InputError
from planner.core.problem import Pin, Problem
from planner.core.violations import place
from planner.engines.base import Engine, Outcome, Request
from planner.model.relaxed_problem import relaxed_for_bounds
from planner.model.scaling import ScaledProblem
from planner.model.schedule import read_plan
from planner.model.structure import structure_of
from planner.model.variables import arc_shape
from planner.search.bounds.exact import exact_model
from planner.search.findings import Findings
from planner.search.messages import Infeasible

_PLENTY = 10**6
_T = TypeVar("_T")


def _each(*tables: str, **changes: Any) -> Callable[[Problem], Problem]:
    def lift(problem: Problem) -> Problem:
        lifted: dict[str, Any] = {
            table: tuple(replace(record, **changes) for record in getattr(problem, table))
            for table in tables
        }
        return replace(problem, **lifted)

    return lift


def _more_tanks(problem: Problem) -> Problem:
    """The limit on lots, which is that on tanks by default, stays."""
    periods = (
        replace(p, max_tanks=_PLENTY, max_lots=p.max_tanks if p.max_lots is None else p.max_lots)
        for p in problem.periods
    )
    return replace(problem, periods=tuple(periods)) if problem.has_syrup else problem


def _nothing_forbidden(problem: Problem) -> Problem:
    own: list[dict[str, Any]] = [
        {
            "changeover_minutes": tuple(map(tuple, line.changeover_minutes.tolist())),
            "changeover_costs": tuple(map(tuple, line.changeover_cost.tolist())),
        }
        for line in problem.arrays.lines
    ]
    lines = tuple(replace(line, **own[m]) for m, line in enumerate(problem.lines))
    return replace(problem, lines=lines) if lines else replace(problem, **own[0])


_RULES: dict[str, Callable[[Problem], Problem]] = {
    "the line's capacity": _each("periods", "line_periods", overtime_minutes=100 * _PLENTY),
    "the limit on tanks": _more_tanks,
    "the limit on lots": _each("periods", "line_periods", max_lots=_PLENTY),
    "the tank minimum": _each("syrups", min_litres=0),
    "the minimum lot": _each("items", "line_items", min_lot=0),
    "the lot multiple": _each("items", lot_multiple=0),
    "a forbidden changeover": _nothing_forbidden,
    "the warehouse's space": _each("periods", warehouse_space=None, overflow_cost=None),
    "the supply of a material": _each("materials", lead_periods=0),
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
    listed = "; ".join(_described(problem, pin) for pin in pins)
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
    problem = relaxed_for_bounds(problem)
    data = problem.arrays
    pinned = [data.period_index[pin.period] for pin in problem.pins]
    periods = np.arange(data.period_count)
    matters = periods <= max(pinned) + 1 if data.carry_over else np.isin(periods, pinned)
    structure = structure_of(problem)
    no_families = replace(
        structure, families=structure.families[:0], family_lines=structure.family_lines[:0]
    )
    arcs = np.broadcast_to(matters[:, None, None], arc_shape(data))
    no_item = np.zeros(data.item_count, dtype=bool)
    model = exact_model(ScaledProblem(problem), no_families, arcs, focus=no_item)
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


def _described(problem: Problem, pin: Pin) -> str:
    parts = [f"{pin.item} in {place(problem, pin.period, pin.line)}"]
    if pin.quantity == 0 and pin.position is None:
        parts.append("not made")
    elif pin.quantity is not None:
        parts.append(f"quantity {pin.quantity:,.10g}")
    if pin.position is not None:
        parts.append(f"position {pin.position}")
    if pin.lot_quantity is not None:
        parts.append(f"a lot of {pin.lot_quantity:,.10g}")
    if pin.not_before is not None:
        parts.append(f"not before {wording.moment(pin.not_before)}")
    return ", ".join(parts)
