"""The bound search: branch and cut on the whole problem."""

import math
import time
from collections.abc import Iterator

import numpy as np

from planner.model.program import values_at
from planner.model.tight import TightModel
from planner.model.variables import arc_shape
from planner.search.context import Context, Guide
from planner.search.exact import solve_exactly
from planner.search.lazy_lp import Point
from planner.search.relaxation import Relaxation
from planner.search.tree import Tree

_SMALL = 100  # changeovers in all periods: the solver alone is done before a tree is built
_TRIALS = 30


class BoundSearch:
    def __init__(self, context: Context) -> None:
        self.context, self.board = context, context.board

    def steps(self) -> Iterator[None]:
        context, board = self.context, self.board
        if context.data.allowed.sum() * context.data.period_count <= _SMALL:
            solve_exactly(context, math.inf)
            yield
        model = TightModel(context.problem, context.structure)
        first_arcs = np.broadcast_to(context.nearest_arcs, arc_shape(context.data))
        relaxation = Relaxation(context.engine, model, first_arcs)
        root = relaxation.solve_root(self._cutoff, board.task.deadline, self._on_round)
        if root.solution is not None:
            board.guide = Guide(
                values_at(root.solution, model.setup), relaxation.binding_cuts(root.solution)
            )
            board.send(("guide", board.guide))
        tree = Tree(
            relaxation,
            root.bound,
            self._cutoff,
            lambda solution: context.offer(model, solution),
            trials=_TRIALS,
            plunge=0.1,
            exact=True,
        )
        told = time.monotonic()
        while not tree.is_exhausted:
            yield
            tree.step(board.task.deadline)
            board.prove(min(tree.bound, board.cost))
            if time.monotonic() > told + 0.5 and tree.latest is not None:
                told = time.monotonic()
                board.send(("stats", {"nodes": tree.nodes}))
                board.guide = Guide(
                    values_at(tree.latest, model.setup), relaxation.binding_cuts(tree.latest)
                )
                board.send(("guide", board.guide))

    def _cutoff(self) -> float:
        return self.board.cost * (1 - 0.99 * self.board.task.options.gap - 1e-9)

    def _on_round(self, point: Point) -> None:
        self.board.prove(min(point.bound, self.board.cost))
