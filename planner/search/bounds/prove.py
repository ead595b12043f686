"""The bound search: branch and cut on the whole problem."""

import time
from collections.abc import Iterator

import numpy as np

from planner.core.arrays import Floats
from planner.model.program import values_at
from planner.model.tight import TightModel
from planner.model.variables import arc_shape
from planner.search.bounds.exact import solve_exactly
from planner.search.bounds.relaxation import Relaxation
from planner.search.bounds.tree import Tree
from planner.search.context import Context, Guide
from planner.search.messages import (
    NewStats,
)

_SMALL = 100  # changeovers in all periods
_TRIALS = 30
_PLUNGE = 0.1
_NEWS_SECONDS = 0.5
_EARLY_NEWS_SECONDS = 3.0  # a large problem's cut rounds go on for minutes


class BoundSearch:
    def __init__(self, context: Context) -> None:
        self.context, self.findings = context, context.findings

    def steps(self) -> Iterator[None]:
        context, findings = self.context, self.findings
        if context.data.allowed.sum() * context.data.period_count <= _SMALL:
            solve_exactly(context)
            yield
        model = TightModel(context.problem, context.structure)
        first_arcs = np.broadcast_to(context.nearest_arcs, arc_shape(context.data))
        relaxation = Relaxation(context.engine, model, first_arcs)
        told = time.monotonic()
        for root in relaxation.root_rounds(self._cutoff, findings.task.deadline):
            if root.solution is not None:
                findings.send(NewStats({"lp_relaxation": root.bound}))
                if time.monotonic() > told + _EARLY_NEWS_SECONDS:
                    told = time.monotonic()
                    self._share(relaxation, root.solution)
            findings.prove(min(root.bound, findings.cost))
            yield
        if root.solution is not None:
            self._share(relaxation, root.solution)
        tree = Tree(
            relaxation,
            root.bound,
            self._cutoff,
            lambda solution: context.offer(model, solution),
            trials=_TRIALS,
            plunge=_PLUNGE,
            exact=True,
        )
        told = time.monotonic()
        while not tree.is_exhausted:
            yield
            tree.step(findings.task.deadline)
            findings.prove(min(tree.bound, findings.cost))
            if time.monotonic() > told + _NEWS_SECONDS and tree.latest is not None:
                told = time.monotonic()
                findings.send(NewStats({"nodes": tree.nodes}))
                self._share(relaxation, tree.latest)

    def _cutoff(self) -> float:
        return self.findings.cost * (1 - 0.99 * self.findings.task.options.gap - 1e-9)

    def _share(self, relaxation: Relaxation, solution: Floats) -> None:
        model = relaxation.model
        setups, carried = values_at(solution, model.setup), values_at(solution, model.carried)
        self.findings.share(Guide(setups, carried, relaxation.binding_cuts(solution)))
