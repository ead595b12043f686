"""``solve``, and its twin that solves only an LP relaxation."""

from collections.abc import Callable
from dataclasses import replace

from planner.core.errors import Fault, InputError
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import (
    Formulation,
    Method,
    Options,
    Result,
    Solver,
)
from planner.core.rules import inexpressible_in
from planner.solving.supervisor import Supervisor
from planner.solving.tasks import new_task


def solve(
    problem: Problem,
    *,
    method: Method = "auto",
    solver: Solver | None = None,
    time_limit: float = 60.0,
    gap: float = 1e-4,
    threads: int | None = None,
    seed: int = 0,
    start: Plan | None = None,
    change_cost: float = 0.0,
    warm_start: bool = True,
    tighten: bool = False,
    patience: float | None = None,
    on_progress: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Find the cheapest plan that ``time_limit`` seconds allow, with a bound on the best possible.

    The search ends early once the plan is proven within ``gap``, when ``should_stop`` returns
    true, or on Ctrl-C. With ``patience``, ``auto`` also ends once it has worked that many seconds
    with no gain to speak of. ``on_progress`` gets the result so far on each better plan and about
    once a second. Settings out of range raise ``ValueError``.

    A valid ``start`` is never worsened; ``auto`` mends an invalid one. With a ``change_cost``, a
    plan replaces the start only if it saves that much for each lot that it adds, drops or puts out
    of order, and a fifth of it for each lot whose quantity it changes.

    The methods ``ts``, ``dl`` and ``sd`` raise ``InputError`` for rules that they cannot express.
    With ``warm_start``, a short run of ``auto`` within the time limit gives them their first plan,
    which ``Result.start`` tells of. ``tighten`` adds the rows of the tight formulation to them.
    """
    options = Options(
        method=method,
        solver=solver,
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        seed=seed,
        change_cost=change_cost,
        warm_start=warm_start,
        tighten=tighten,
        patience=patience,
    )
    if method != "auto":
        _require_expressible(problem)
    return Supervisor(new_task(problem, options, start), on_progress, should_stop).run()


def solve_relaxation(
    problem: Problem,
    formulation: Formulation,
    options: Options,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Solve only that model's LP relaxation. The result has its statistics, and no plan."""
    _require_expressible(problem)
    task = new_task(problem, replace(options, method=formulation.method, warm_start=False), None)
    task = replace(task, role="relaxation", formulation=formulation)
    return Supervisor(task, None, should_stop).run()


def _require_expressible(problem: Problem) -> None:
    if rules := inexpressible_in(problem):
        remedy = "Use the recommended method, or compare the models without these rules."
        raise InputError(
            Fault(
                sheet=rule.sheet,
                column=rule.column,
                message=f"TS, DL and SD cannot express {rule.name}"
                + (f" ({rule.column})." if rule.column else "."),
                remedy=remedy,
            )
            for rule in rules
        )
