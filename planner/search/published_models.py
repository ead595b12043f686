"""Solve TS or DL as published: one model, one solver call, the solver's own settings."""

from planner.core.arrays import Floats
from planner.core.checker import check
from planner.engines.base import Engine, Request, completed, relax
from planner.model.published import published_model
from planner.model.schedule import integer_values, read_plan, schedule_of
from planner.search.findings import Findings
from planner.search.messages import (
    CostSeen,
    NewStats,
)


def solve_published(findings: Findings, engine: Engine) -> None:
    task, options = findings.task, findings.task.options
    model = published_model(task.problem, lifted=options.method == "dl")
    if relaxation := relax(engine, model.program, findings.seconds_left):
        findings.send(NewStats({"lp_relaxation": relaxation.objective}))
        findings.prove(relaxation.objective)
    start = None
    if task.start and check(task.problem, task.start).is_valid:
        start = integer_values(model, schedule_of(task.problem, task.start))

    def on_solution(solution: Floats) -> None:
        findings.offer(read_plan(model, solution))

    def on_progress(bound: float | None) -> bool:
        findings.prove(bound)
        return findings.is_stopped or findings.seconds_left <= 0

    outcome = engine.solve(
        model.program,
        Request(
            seconds=findings.seconds_left,
            gap=options.gap,
            threads=task.threads,
            seed=options.seed,
            start=start,
            on_solution=on_solution,
            on_cost=lambda cost: findings.send(CostSeen(cost)),
            on_progress=on_progress,
        ),
    )
    findings.prove(outcome.bound)
    findings.send(NewStats({key: getattr(outcome, key) for key in ("nodes", "best_node", "cuts")}))
    if outcome.solution is not None:
        # With the integers fixed: a big M lets goods through a setup of 0.000001.
        integers = dict(enumerate(outcome.solution.round().tolist()))
        exact = completed(engine, model.program, integers, seconds=1.0)
        on_solution(outcome.solution if exact is None else exact)
