"""Dives, and the counts of changes between families."""

import math
import time

import numpy as np
import pytest

from planner.core.index_arrays import values_at
from planner.core.result import Options
from planner.engines import engine_for
from planner.generator import random_plant
from planner.model.tight import TightModel
from planner.model.variables import arc_shape
from planner.search.bounds.diving import Dive
from planner.search.bounds.family_changes import add_family_changes
from planner.search.bounds.relaxation import Relaxation
from planner.search.context import Context
from planner.search.findings import Findings, Task


def rooted(seed, *, counts_changes=False):
    problem, deadline = random_plant(seed, items=10, syrups=4, periods=3), time.monotonic() + 600
    task = Task(problem=problem, options=Options(), deadline=deadline)
    context = Context(Findings(task), engine_for("highs"))
    model = TightModel(context.scaled, context.structure)
    if counts_changes:
        add_family_changes(model, context.structure)
    arcs = np.broadcast_to(context.nearest_arcs, arc_shape(context.data))
    relaxation = Relaxation(context.engine, model, arcs)
    return context, relaxation, relaxation.solve_root(lambda: math.inf, deadline)


def is_whole(values):
    return np.allclose(values, values.round(), atol=1e-6)


@pytest.mark.parametrize("way", [Dive.rounding_up, Dive.with_lookahead])
@pytest.mark.parametrize("seed", range(3))
def test_a_dive_makes_the_setups_whole_and_they_give_a_checked_plan(seed, way):
    context, relaxation, root = rooted(seed)
    model = relaxation.model
    assert not is_whole(values_at(root.solution, model.setup))
    found = way(Dive(relaxation, root, math.inf, context.findings.task.deadline))
    assert is_whole(values_at(found, model.setup))
    context.offer(model, found)
    assert root.bound * model.scaled.money < context.findings.cost < math.inf


def test_a_dive_gives_up_at_the_cutoff():
    context, relaxation, root = rooted(0)
    assert (
        Dive(relaxation, root, root.bound, context.findings.task.deadline).with_lookahead() is None
    )


def test_counting_changes_between_families_adds_columns_and_rules_nothing_out():
    (_, plain, root), (_, counted, counted_root) = rooted(0), rooted(0, counts_changes=True)
    assert counted.model.program.column_count > plain.model.program.column_count
    assert counted_root.bound == pytest.approx(root.bound, rel=1e-3)
