"""Solve TS or DL as published: one model, one solver call, the solver's own settings."""

import math
import threading
import time

from planner.core.arrays import Floats
from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.engines.base import Engine, Request, completed, relax
from planner.model.published import published_model
from planner.model.scaling import ScaledProblem
from planner.model.schedule import integer_values, read_plan, schedule_of
from planner.search.findings import Findings
from planner.search.messages import CostSeen, Ended, NewStats, Note
from planner.search.plans.construction import first_plans

_HANDOVER_SECONDS = 1.0
STAND_IN = (
    "CBC was in the middle of a long step and could not hand over its plan. "
    "This plan is not CBC's: it was built by a simple rule, and costs no more."
)


class HeldPlan:
    """CBC gives up its best plan only between steps, and a step at its root can take minutes.

    If it has not done so soon after Stop, a constructed plan that is as cheap ends the wait.
    """

    def __init__(self, findings: Findings) -> None:
        self.findings, self.cost, self.is_handed_over = findings, math.inf, threading.Event()

    def announce(self, cost: float) -> None:
        if self.cost == math.inf:
            threading.Thread(target=self._watch, daemon=True).start()
        self.cost = min(cost, self.cost)
        self.findings.send(CostSeen(cost))

    def _watch(self) -> None:
        findings = self.findings
        while not findings.is_stopped:
            if self.is_handed_over.wait(0.05):
                return
        end = time.monotonic() + _HANDOVER_SECONDS
        plan = next(first_plans(findings.problem))
        is_as_cheap = check(findings.problem, plan).cost.total <= self.cost
        if self.is_handed_over.wait(end - time.monotonic()):
            return
        if is_as_cheap and findings.offer(plan):
            findings.send(Note(STAND_IN))
            findings.send(Ended())


def solve_published(findings: Findings, engine: Engine) -> None:
    """Once more, in larger units, if the bound shows that a huge penalty cannot be avoided."""
    while True:
        scaled = ScaledProblem(findings.problem, findings.bound or 0.0)
        _solve(findings, engine, scaled)
        if findings.is_over or not scaled.is_too_fine_for(findings.bound or 0.0):
            return


def _solve(findings: Findings, engine: Engine, scaled: ScaledProblem) -> None:
    task, options, money = findings.task, findings.task.options, scaled.money
    model = published_model(scaled, lifted=options.method == "dl")
    held = HeldPlan(findings)

    def on_solution(solution: Floats) -> None:
        findings.offer(read_plan(model, solution))

    def on_cost(cost: float) -> None:
        if not scaled.is_too_fine_for(cost * money):
            held.announce(cost * money)

    def on_progress(bound: float | None) -> bool:
        findings.prove(bound and bound * money)
        return findings.is_out_of_time or scaled.is_too_fine_for(findings.bound or 0.0)

    if relaxation := relax(engine, model.program, findings.seconds_left):
        findings.send(NewStats({"lp_relaxation": relaxation.objective * money}))
        if on_progress(relaxation.objective):
            return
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
    held.is_handed_over.set()
    on_progress(outcome.bound)
    findings.send(NewStats({key: getattr(outcome, key) for key in ("nodes", "best_node", "cuts")}))
    if outcome.solution is not None:
        # With the integers fixed: a big M lets goods through a setup of 0.000001.
        integers = dict(enumerate(outcome.solution.round().tolist()))
        exact = completed(engine, model.program, integers, seconds=1.0)
        on_solution(outcome.solution if exact is None else exact)
