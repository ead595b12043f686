"""Starts the solver processes, checks what they send, and ends them on time."""

import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue

from planner.core import wording
from planner.core.evaluation import evaluate
from planner.core.lot_ids import with_ids_of
from planner.core.plan import Plan
from planner.core.result import NO_CBC, Progress, Result, Start, Stats, Status
from planner.search.findings import FAILED_PROOF, Best, Findings, Task
from planner.search.local import cache
from planner.search.messages import (
    CostSeen,
    Ended,
    Infeasible,
    Message,
    NewPlan,
    NewStats,
    Note,
    Remark,
    StopNow,
)
from planner.solving.process import SolverProcess
from planner.solving.tasks import new_task, roles_of, start_options

_GRACE_SECONDS = 1.5  # for TS, DL and SD to hand in their last plan and statistics
_GRACE_SHARE = 0.04  # of the time limit, on top of that
_HANDOVER_SECONDS = 30.0  # after Stop, for CBC to reach a point where it can give up its plan
_HELD_SAVING = 1e-5  # of the cost; with less, the solver has only announced the plan that we have
_HEARTBEAT_SECONDS = 1.0
_BOUND_STEP_SECONDS = 0.25  # a bound rises thousands of times; the history keeps a few
STOPPED = "Stopped before the time limit."
UNSETTLED = "The time ran out before the answer had settled. More time may improve it."
_ONE_RUN = (
    "TS, DL and SD cannot express Runs per period: they set an item up at most once in a period. "
    "In this plant a second run can save no changeover, so their bound still holds."
)
_BY_PERIOD = (
    "TS, DL and SD plan by the period: they take all of its orders and forecast as due at its end. "
    "The plan is costed by the day, and their bound leaves out late deliveries."
)
_DIED = Ended("its process ended unexpectedly")
_CONSTRUCTION_SECONDS = 1.0  # no further plan is begun after this, since Stop must wait for it

_log = logging.getLogger(__name__)


def doubts_about(result: Result) -> tuple[str, ...]:
    """Those of its messages that say why the plan may be dearer than a usual solve's."""
    return tuple(text for text in result.messages if text in (UNSETTLED, *cache.REASONS))


class Supervisor:
    def __init__(
        self,
        task: Task,
        on_progress: Callable[[Result], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self.began = self.last_report = time.monotonic()
        self.task, self.options, self.on_progress = task, task.options, on_progress
        self.should_stop = should_stop or (lambda: False)
        self.findings = Findings(self.task, self._broadcast)
        self.inbox: SimpleQueue[tuple[SolverProcess, Message | None]] = SimpleQueue()
        self.running: list[SolverProcess] = []
        self.stats = Stats()
        self.has_crashed = False
        self.start: Start | None = None
        self.history: list[Progress] = []
        self.messages = [NO_CBC] if self.options.lacks_solver else []
        if task.formulation and task.problem.runs_per_period > 1:
            self.messages.append(_ONE_RUN)
        if task.formulation and task.problem.has_days:
            self.messages.append(_BY_PERIOD)
        self.infeasible: Infeasible | None = None
        # The start as it was given, and the latest plan with the ids that it takes from it.
        self._earlier = task.start and evaluate(task.problem, task.start).numbered_plan
        self._numbered: tuple[Best, Plan] | None = None
        self.announced_cost = math.inf  # of a plan that the solver has not handed over yet

    def run(self) -> Result:
        self._take_start(self.task.start, seconds=0.0)
        try:
            if self.task.role == "published" and self.options.warm_start:
                self._search_for_start()
            if not self.findings.is_stopped:
                self._run_processes()
        except KeyboardInterrupt:
            self._note_stop()
        self._record(is_final=True)
        if self.findings.best is None and not self.infeasible and self.task.role != "relaxation":
            self.messages.append("No plan was found. Allow more time, or try another method.")
        return self._result()

    def _take_start(self, plan: Plan | None, seconds: float) -> None:
        if self.findings.offer(plan) and (chosen := self.findings.chosen):
            self.start = Start(chosen.cost.total, seconds)

    def _search_for_start(self) -> None:
        """Only its plan is taken. The bound and the statistics are to be the solver's own."""

        def follow(found: Result) -> None:
            if found.cost is not None and (not self.start or found.cost.total != self.start.cost):
                self._take_start(found.plan, found.seconds)
            self._record()
            self._report()

        task = new_task(self.task.problem, start_options(self.options), self.task.start)
        search = Supervisor(task, follow, self.should_stop)
        follow(found := search.run())
        if self.start and self.start.seconds:  # all that the search took from the solver
            self.start = replace(self.start, seconds=found.seconds)
        self.messages += doubts_about(found)
        if search.findings.is_stopped:
            self._note_stop()
        if chosen := self.findings.chosen:
            self.task = replace(self.task, start=chosen.plan)

    def _run_processes(self) -> None:
        processes: list[SolverProcess] = []
        try:
            for number, role in enumerate(roles_of(self.task)):
                processes.append(
                    SolverProcess(replace(self.task, role=role, number=number), self.inbox)
                )
            self.running = list(processes)
            if self.options.method == "auto":
                is_compiled = cache.is_ready()
                self.messages += [] if is_compiled else [cache.why_missing()]
                self._construct(is_compiled)
                cache.compile_in_background()
            try:
                self._follow(self.should_stop)
            except KeyboardInterrupt:
                self._follow(lambda: True)
        finally:
            for process in processes:
                process.kill()

    def _construct(self, is_compiled: bool) -> None:
        from planner.search.plans.construction import first_plans  # slow, so the processes go first
        from planner.search.plans.trimming import trimmed

        if self.task.start is not None and self.findings.best is None:
            self.findings.offer(trimmed(self.task.problem, self.task.start))
        self._record()
        for plan in first_plans(self.task.problem):
            if self.findings.offer(plan):
                self._record()
            # Annealing makes better use of the cores than further constructions do.
            is_enough = is_compiled or time.monotonic() > self.began + _CONSTRUCTION_SECONDS
            if self.findings.best and (is_enough or self.findings.is_over):
                break
        self._report()

    def _follow(self, should_stop: Callable[[], bool]) -> None:
        is_auto = self.options.method == "auto"
        end = self.task.deadline
        if not is_auto:
            end += _GRACE_SECONDS + _GRACE_SHARE * self.options.time_limit
        while self.running and time.monotonic() < end:
            if not self.findings.is_stopped and should_stop():
                self._note_stop()
                self._broadcast(StopNow())
                wait = _HANDOVER_SECONDS if self._solver_holds_plan else _GRACE_SECONDS
                end = min(end, time.monotonic() + (0.0 if is_auto else wait))
            with suppress(Empty):
                self._handle(*self.inbox.get(timeout=0.05))
            if time.monotonic() - self.last_report > _HEARTBEAT_SECONDS:
                self._report()
            if is_auto and self.findings.is_settled:
                return
        if self.running and not is_auto and not self.findings.is_stopped:
            self.messages.append("The solver ran past the time limit and was ended.")
        findings = self.findings
        if is_auto and self.options.patience and findings.best and findings.seconds_left <= 0:
            self.messages.append(UNSETTLED)
        if self._solver_holds_plan and (self.running or self.has_crashed):
            cost = wording.money(self.announced_cost, self.task.problem.currency)
            self.messages.append(f"The solver had a plan of {cost}, but did not hand it over.")

    @property
    def _solver_holds_plan(self) -> bool:
        return self.announced_cost < self.findings.cost * (1 - _HELD_SAVING)

    def _handle(self, sender: SolverProcess, message: Message | None) -> None:
        match message or _DIED:
            case Ended(error, traceback) if sender in self.running:
                self.running.remove(sender)
                if error:
                    self.has_crashed = True
                    _log.info("The %s process crashed: %s", sender.task.role, traceback or error)
                    self.messages.append(
                        f"The solver crashed ({error}). What it had found is kept."
                    )
                elif self.infeasible:
                    self.running.clear()
            case CostSeen(cost):
                self.announced_cost = min(cost, self.announced_cost)
                self._record()
            case NewStats(figures):
                self.stats = replace(self.stats, **figures)
            case Note(text):
                self.messages.append(text)
            case Remark(level, text):
                _log.log(level, "%s: %s", sender.task.role, text)
            case Infeasible() as infeasible:
                self.infeasible = infeasible
            case news if self.findings.receive(news):
                self._broadcast(news, but=sender)
                self._record()
                if isinstance(news, NewPlan):
                    _log.debug("The %s process found %.2f.", sender.task.role, self.findings.cost)
                    if self.inbox.empty():
                        self._report()

    def _broadcast(self, message: Message, but: SolverProcess | None = None) -> None:
        for process in self.running:
            if process is not but:
                process.send(message)

    def _note_stop(self) -> None:
        if not self.findings.is_stopped:
            self.messages.append(STOPPED)
        self.findings.is_stopped = True

    def _bound(self) -> float | None:
        """A bound a hair over the cost is rounding; the cost itself is then the bound."""
        findings = self.findings
        if findings.bound is None:
            return 0.0 if findings.is_proven else None
        return min(findings.bound, findings.cost)

    def _record(self, is_final: bool = False) -> None:
        chosen = self.findings.chosen
        lowest = min(
            chosen.cost.total if chosen else math.inf, math.inf if is_final else self.announced_cost
        )
        cost = lowest if lowest < math.inf else None
        point = Progress(time.monotonic() - self.began, cost, self._bound())
        if cost is None and point.bound is None:
            return
        last = self.history[-1] if self.history else None
        step = max(_BOUND_STEP_SECONDS, point.seconds / 100)
        if (
            is_final
            or last is None
            or last.cost != cost
            or (last.bound is None) != (point.bound is None)
            or point.seconds - last.seconds > step
        ):
            self.history.append(point)

    def _report(self) -> None:
        self.last_report = time.monotonic()
        if self.on_progress:
            self.on_progress(self._result())

    def _with_ids(self, best: Best) -> Plan:
        if self._numbered is None or self._numbered[0] is not best:
            self._numbered = best, with_ids_of(self.task.problem, best.plan, self._earlier)
        return self._numbered[1]

    def _result(self) -> Result:
        best, messages = self.findings.chosen, list(self.messages)
        messages += [FAILED_PROOF] * self.findings.has_failed_proof
        messages += [self.infeasible.text] if self.infeasible else []
        status: Status = "infeasible" if self.infeasible else "no_plan"
        if best:
            status = "optimal" if self.findings.proves(best) else "feasible"
        result = Result(
            status=status,
            method=self.options.method,
            solver=self.options.chosen_solver,
            seconds=time.monotonic() - self.began,
            plan=self._with_ids(best) if best else None,
            cost=best.cost if best else None,
            bound=None if status == "infeasible" else self._bound(),
            stats=self.stats,
            history=tuple(self.history),
            messages=tuple(dict.fromkeys(messages)),
            conflict=self.infeasible.pins if self.infeasible else (),
            start=self.start,
        )
        if result.saving_on_start == 0:  # CBC counts the start as a plan found at its root
            result = replace(result, stats=replace(self.stats, best_node=None))
        return result
