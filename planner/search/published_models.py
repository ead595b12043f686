"""Solve TS, DL or SD: one model and one solver call, with the solver's own settings."""

import time

from planner.core.arrays import Floats
from planner.core.evaluation import evaluate
from planner.engines.base import Engine, Request, completed, relax
from planner.model.scaling import ScaledProblem
from planner.model.schedule import integer_values, read_plan, schedule_of
from planner.model.variables import Model
from planner.search.findings import Findings
from planner.search.formulations import build_model
from planner.search.messages import CostSeen, NewStats, Note

_CUT_SHARE = 0.5  # of the time left, the most that finding cuts may take
_FEW_CUTS = "The time did not allow all the subtour cuts, so the bound is lower than it could be."


def solve_published(findings: Findings, engine: Engine) -> None:
    """Once more, in larger units, if the bound shows that a huge penalty cannot be avoided."""
    while True:
        scaled = ScaledProblem(findings.problem, findings.bound or 0.0)
        model = _relaxed_model(findings, engine, scaled)
        if findings.task.role != "relaxation" and not _is_interrupted(findings, scaled):
            _branch_and_cut(findings, engine, model)
        if findings.is_over or not scaled.is_too_fine_for(findings.bound or 0.0):
            return


def _is_interrupted(findings: Findings, scaled: ScaledProblem) -> bool:
    return findings.is_out_of_time or scaled.is_too_fine_for(findings.bound or 0.0)


def _relaxed_model(findings: Findings, engine: Engine, scaled: ScaledProblem) -> Model:
    """Build the model, and report its size and its LP's bound."""
    began, formulation = time.monotonic(), findings.task.formulation
    assert formulation is not None
    end = began + _CUT_SHARE * findings.seconds_left
    model = build_model(scaled, formulation, engine, end, lambda: findings.send(Note(_FEW_CUTS)))
    findings.send(NewStats({"rows": model.program.row_count}))
    if relaxation := relax(engine, model.program, findings.seconds_left):
        bound = relaxation.objective * scaled.money
        findings.send(NewStats({"lp_relaxation": bound, "lp_seconds": time.monotonic() - began}))
        findings.prove(bound)
    return model


def _branch_and_cut(findings: Findings, engine: Engine, model: Model) -> None:
    task, options, scaled = findings.task, findings.task.options, model.scaled

    def on_solution(solution: Floats) -> None:
        findings.offer(read_plan(model, solution))

    def on_cost(cost: float) -> None:
        # With days, the solver's figure is not what the plan costs.
        if not (task.problem.has_days or scaled.is_too_fine_for(cost * scaled.money)):
            findings.send(CostSeen(cost * scaled.money))

    def on_progress(bound: float | None) -> bool:
        findings.prove(bound and bound * scaled.money)
        return _is_interrupted(findings, scaled)

    start = schedule_of(evaluate(task.problem, findings.best.plan)) if findings.best else None
    outcome = engine.solve(
        model.program,
        Request(
            seconds=findings.seconds_left,
            gap=options.gap,
            threads=task.threads,
            seed=options.seed,
            start=integer_values(model, start) if start else None,
            on_solution=on_solution,
            on_cost=on_cost,
            on_progress=on_progress,
        ),
    )
    on_progress(outcome.bound)
    findings.send(NewStats({key: getattr(outcome, key) for key in ("nodes", "best_node", "cuts")}))
    if outcome.solution is not None:
        # With the integers fixed: a big M lets goods through a setup of 0.000001.
        integers = dict(enumerate(outcome.solution.round().tolist()))
        exact = completed(engine, model.program, integers, seconds=1.0)
        on_solution(outcome.solution if exact is None else exact)
