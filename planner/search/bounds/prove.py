"""The bound search: branch and cut on the whole problem."""

import math
import time
from collections.abc import Iterator

import numpy as np

from planner.core.arrays import Floats
from planner.core.index_arrays import values_at
from planner.core.rules.setups import repeats_can_pay
from planner.model.tight import TightModel
from planner.model.variables import arc_shape, changeover_count
from planner.search.bounds.day_bounds import day_bounds, least_late_cost
from planner.search.bounds.diving import Dive
from planner.search.bounds.exact import solve_exactly
from planner.search.bounds.family_changes import add_family_changes
from planner.search.bounds.lazy_lp import Point, UnfinishedError
from planner.search.bounds.quick_bound import quick_bounds
from planner.search.bounds.relaxation import Relaxation
from planner.search.bounds.tree import Tree
from planner.search.context import Context, Guide
from planner.search.messages import NewStats, Note
from planner.search.tuning import BOUNDS, DIVES

TOO_LARGE = (
    "The problem is too large for a close bound, so the gap overstates what could be saved. "
    "For a closer one, plan fewer periods at a time."
)
NO_CLOCK = (
    "The bound can rise no further: it leaves out when tanks are free, cleanings fall due and lots "
    "may start. So the plan may be nearer the best than its gap says."
)
NO_DAYS = (
    "The bound sees only part of what it costs to ship on the right days, so the plan may be "
    "nearer the best than its gap says."
)
NO_REPEATS = (
    "The bound can rise no further: it allows for repeated runs more generously than the rules do. "
    "So the plan may be nearer the best than its gap says."
)
NUMERICAL_TROUBLE = (
    "The search for a bound gave up, because the solver could not compute precisely enough. "
    "Numbers of very different sizes in the data can cause this."
)


class BoundSearch:
    def __init__(self, context: Context) -> None:
        self.context, self.findings = context.for_bounds(), context.findings
        self._told = -math.inf
        cells = context.scaled.lines.can_make.sum() * context.data.period_count
        self._is_large = cells >= BOUNDS.large
        self._late_cost = least_late_cost(context.data)  # the models by period have no such cost
        self.day_steps = self._day_bounds()  # ``steps`` ends with those that have not been taken

    def _day_bounds(self) -> Iterator[None]:
        """Bound a problem with days by the day model, in a share of the time that is then left."""
        seconds = BOUNDS.day_share * self.findings.seconds_left
        for bound in day_bounds(self.findings.problem.arrays, self.context.engine, seconds):
            self.findings.prove(bound)
            yield

    def steps(self) -> Iterator[None]:
        """Ends when the plan is proved or the time is up; otherwise with a note that says why."""
        data, findings = self.context.data, self.findings
        if changeover_count(data) > BOUNDS.most_changeovers:
            findings.send(Note(TOO_LARGE))
            yield from self._quick_bounds(BOUNDS.lone_quick_rounds, math.inf)
            return
        if self._is_large:
            yield from self._quick_bounds(BOUNDS.quick_rounds, BOUNDS.quick_seconds)
        reason = NO_CLOCK if findings.problem.arrays.has_stops else NUMERICAL_TROUBLE
        if repeats_can_pay(findings.problem):
            reason = NO_REPEATS
        if findings.problem.has_days:
            reason = NO_DAYS
        try:
            yield from self._in_fitting_units()
        except UnfinishedError:
            reason = NUMERICAL_TROUBLE
        yield from self.day_steps
        if not (findings.is_over or findings.has_failed_proof or findings.seconds_left < 0.1):
            findings.send(Note(reason))

    def _quick_bounds(self, rounds: int, seconds: float) -> Iterator[None]:
        end = time.process_time() + seconds
        for bound in quick_bounds(self.context.scaled, self.context.structure, rounds):
            self.findings.prove(bound + self._late_cost)
            yield
            if time.process_time() > end:
                return

    def _in_fitting_units(self) -> Iterator[None]:
        """Begins again if the bound shows that a huge penalty cannot be avoided."""
        scaled = None
        while scaled is not self.context.scaled:
            scaled = self.context.scaled
            for _ in self._branch_and_cut():
                yield
                if scaled is not self.context.scaled:
                    break

    def _branch_and_cut(self) -> Iterator[None]:
        context, findings = self.context, self.findings
        if changeover_count(context.data) <= BOUNDS.small:
            solve_exactly(context, self._late_cost)
            yield
        model = TightModel(context.scaled, context.structure)
        if not self._is_large:
            add_family_changes(model, context.structure)
        money, deadline = model.scaled.money, findings.task.deadline

        def cutoff() -> float:
            within_gap = findings.cost * (1 - 0.99 * findings.task.options.gap - 1e-9)
            return (within_gap - self._late_cost) / money

        def prove(bound: float) -> None:
            if math.isfinite(bound) or (bound > 0 and findings.best):
                findings.prove(bound * money + self._late_cost)

        first_arcs = np.broadcast_to(context.nearest_arcs, arc_shape(context.data))
        relaxation = Relaxation(context.engine, model, first_arcs)
        for rough in relaxation.first_order_rounds(deadline) if self._is_large else ():
            prove(rough.bound)
            if rough.bound * money + self._late_cost >= (findings.bound or 0.0):
                self._share(relaxation, rough.solution, BOUNDS.root_news_seconds)
            yield
        is_hurried = not self._is_large and findings.seconds_left < BOUNDS.proof_seconds
        is_hurried &= findings.task.role != "alone"  # there the plan search's dive must do
        rounds = DIVES.root_rounds if is_hurried else BOUNDS.root_rounds
        for root in relaxation.root_rounds(cutoff, deadline, rounds):
            prove(root.bound)
            if root.solution is not None:
                findings.send(NewStats({"lp_relaxation": root.bound * money}))
                self._share(relaxation, root.solution, BOUNDS.root_news_seconds)
            yield
        self._share(relaxation, root.solution, 0.0)
        if is_hurried:
            self._dive(relaxation, root)
            yield
        tree = Tree(
            relaxation, root.bound, cutoff, lambda found: context.offer(model, found), BOUNDS.tree
        )
        while not tree.is_exhausted:
            tree.step(deadline)
            prove(tree.bound)
            if self._share(relaxation, tree.latest, BOUNDS.news_seconds) or tree.is_exhausted:
                findings.send(NewStats({"nodes": tree.nodes}))
            yield

    def _dive(self, relaxation: Relaxation[TightModel], root: Point) -> None:
        model, findings = relaxation.model, self.findings
        found = Dive(relaxation, root, math.inf, findings.task.deadline).with_lookahead()
        if found is not None:
            findings.share_candidate(self.context.candidate_of(model, found))
            self.context.offer(model, found)

    def _share(self, relaxation: Relaxation, solution: Floats | None, pause: float) -> bool:
        if solution is None or time.monotonic() < self._told + pause:
            return False
        model, self._told = relaxation.model, time.monotonic()
        guide = Guide(
            setups=values_at(solution, model.setup),
            carried=values_at(solution, model.carried),
            made=values_at(solution, model.make) * model.scaled.quantity[:, None],
            cuts=relaxation.binding_cuts(solution),
        )
        self.findings.share(guide)
        return True
