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

_SMALL = 100  # changeovers in all periods
_TRIALS = 30
_PLUNGE = 0.1
_NEWS_SECONDS = 0.5
_EARLY_NEWS_SECONDS = 3.0  # a large problem's cut rounds go on for minutes


class BoundSearch:
    def __init__(self, context: Context) -> None:
        self.context, self.board = context, context.board

    def steps(self) -> Iterator[None]:
        context, board = self.context, self.board
        if context.data.allowed.sum() * context.data.period_count <= _SMALL:
            solve_exactly(context)
            yield
        model = TightModel(context.problem, context.structure)
        first_arcs = np.broadcast_to(context.nearest_arcs, arc_shape(context.data))
        relaxation = Relaxation(context.engine, model, first_arcs)
        told = time.monotonic()
        for root in relaxation.root_rounds(self._cutoff, board.task.deadline):
            if root.solution is not None:
                board.send(("stats", {"lp_relaxation": root.bound}))
                if time.monotonic() > told + _EARLY_NEWS_SECONDS:
                    told = time.monotonic()
                    self._share(relaxation, root.solution)
            board.prove(min(root.bound, board.cost))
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
            tree.step(board.task.deadline)
            board.prove(min(tree.bound, board.cost))
            if time.monotonic() > told + _NEWS_SECONDS and tree.latest is not None:
                told = time.monotonic()
                board.send(("stats", {"nodes": tree.nodes}))
                self._share(relaxation, tree.latest)

    def _cutoff(self) -> float:
        return self.board.cost * (1 - 0.99 * self.board.task.options.gap - 1e-9)

    def _share(self, relaxation: Relaxation, solution: Floats) -> None:
        model = relaxation.model
        setups, carried = values_at(solution, model.setup), values_at(solution, model.carried)
        self.board.guide = Guide(setups, carried, relaxation.binding_cuts(solution))
        self.board.send(("guide", self.board.guide))
