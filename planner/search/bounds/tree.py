"""Branch and cut on the tight model, in its units. The solver does only the LPs."""

import heapq
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from planner.core.arrays import Floats
from planner.search.bounds.branching import Brancher
from planner.search.bounds.lazy_lp import Point, UnfinishedError, WarmStart
from planner.search.bounds.relaxation import Relaxation
from planner.search.tuning import TreeParameters


@dataclass(frozen=True)
class Branch:
    """Rounds a column, whose value was ``value``, down or up, below the branches before it."""

    column: int
    value: float
    is_up: bool
    before: "Branch | None"


@dataclass(order=True)
class Node:
    bound: float
    number: int  # negative, so that the newest of equal nodes comes first
    branch: Branch | None = field(default=None, compare=False)
    start: WarmStart | None = field(default=None, compare=False)


class Tree:
    """``cutoff`` gives the cost from which plans are of no interest. ``on_solution`` gets each
    solution whose setups are whole; with ``exact`` false the tree leaves the order and the lot
    multiples to it.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        bound: float,
        cutoff: Callable[[], float],
        on_solution: Callable[[Floats], object],
        parameters: TreeParameters,
        *,
        exact: bool = True,
    ) -> None:
        self.relaxation, self.lp = relaxation, relaxation.lp
        self._cutoff, self.on_solution = cutoff, on_solution
        self.parameters, self.exact = parameters, exact
        self.brancher = Brancher(relaxation.model, parameters.trials)
        self.nodes = 0
        self.latest: Floats | None = None  # the LP solution of the last node that was split
        self._open: list[Node] = []
        self._next: Node | None = Node(bound, 0)
        self._closed_bound = self._least_whole = math.inf

    @property
    def bound(self) -> float:
        """No solution of the model is cheaper."""
        waiting = self._open[:1] + ([self._next] if self._next else [])
        return min([self._closed_bound, *(node.bound for node in waiting)])

    def cutoff(self) -> float:
        """A whole solution of a relaxation may be no plan, yet the bound can never pass it."""
        return min(self._cutoff(), self._least_whole)

    @property
    def is_exhausted(self) -> bool:
        return self._next is None and not self._open

    def run(self, nodes: int, deadline: float) -> None:
        """Work off so many nodes, and finish the dive that is then under way."""
        while not self.is_exhausted and (self.nodes < nodes or self._next):
            self.step(deadline)

    def step(self, deadline: float) -> None:
        """Work off one node. If that raises ``UnfinishedError``, the node stays open."""
        if self._next is None:
            self._next = heapq.heappop(self._open)
            if self._next.bound < self.cutoff():
                self.lp.restore(self._next.start)
        node = self._next
        if node.bound >= self.cutoff():
            self._close(node.bound)
            return
        self.nodes += 1
        lower, upper = self._bounds(node.branch)
        point = self.lp.solve(lower, upper, self.cutoff(), deadline)
        if branch := node.branch:
            gain = min(point.bound, self._ceiling(node.bound)) - node.bound
            self.brancher.learn(branch.column, branch.is_up, branch.value, gain)
        point = self._with_cuts(point, lower, upper, deadline)
        bound = max(point.bound, node.bound)
        if point.solution is None:
            self._close(bound)
            return
        tier, columns = self.brancher.fractional(point.solution)
        if tier >= 1:
            self.on_solution(point.solution)
        if tier >= (3 if self.exact else 1):
            if self.exact:
                self._least_whole = min(self._least_whole, bound * (1 - 1e-7))
            self._close(bound)
            return
        self.latest = point.solution
        if self.nodes % self.parameters.nodes_between_purges == 0:
            self.lp.purge(point)
        self._split(
            Node(bound, 0, node.branch, self.lp.warm_start(point.solution)),
            point.solution,
            columns,
            deadline,
        )

    def _close(self, bound: float) -> None:
        self._closed_bound = min(self._closed_bound, bound)
        self._next = None

    def _ceiling(self, bound: float) -> float:
        return min(self.cutoff(), 1.05 * bound + 1)

    def _bounds(self, branch: Branch | None) -> tuple[Floats, Floats]:
        lower, upper = self.lp.program.lower.copy(), self.lp.program.upper.copy()
        while branch:
            if branch.is_up:
                lower[branch.column] = max(lower[branch.column], math.ceil(branch.value))
            else:
                upper[branch.column] = min(upper[branch.column], math.floor(branch.value))
            branch = branch.before
        return lower, upper

    def _with_cuts(self, point: Point, lower: Floats, upper: Floats, deadline: float) -> Point:
        """One round of cuts, and more for as long as a whole order has subtours."""
        rounds = 0
        while point.solution is not None:
            tier, _ = self.brancher.fractional(point.solution)
            if rounds >= (1, 3, math.inf, math.inf)[tier] or not self.relaxation.separate(
                point.solution
            ):
                break
            point = self.lp.solve(lower, upper, self.cutoff(), deadline)
            rounds += 1
        return point

    def _split(self, node: Node, solution: Floats, columns: np.ndarray, deadline: float) -> None:
        def branch(column: int, is_up: bool) -> Branch:
            return Branch(column, float(solution[column]), is_up, node.branch)

        def trial(column: int, is_up: bool) -> float:
            if time.monotonic() > deadline:
                raise UnfinishedError
            estimate = self.lp.estimate(
                *self._bounds(branch(column, is_up)), self.parameters.trial_iterations
            )
            self.lp.restore(node.start)
            return min(estimate, self._ceiling(node.bound)) - node.bound

        column = self.brancher.choose(columns, solution, trial)
        down, up = self.brancher.gains(np.array([column]), solution)[:, 0]
        goes_up = bool(up <= down)
        start = node.start
        if start and len(self._open) * 2 * len(start.tight_rows) > self.parameters.most_warm_starts:
            start = None
        first, second = (
            Node(node.bound, -2 * self.nodes - k, branch(column, is_up), start)
            for k, is_up in ((1, goes_up), (0, not goes_up))
        )
        heapq.heappush(self._open, second)
        lowest = self._open[0].bound
        self._next = first
        if node.bound > lowest + self.parameters.plunge * (self.cutoff() - lowest):
            heapq.heappush(self._open, first)
            self._next = None
