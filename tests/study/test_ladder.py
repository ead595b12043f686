import math
import time
from itertools import pairwise

import pytest

from planner.core.result import Options
from planner.engines import engine_for
from planner.engines.base import relax
from planner.generator import small_sample
from planner.model.scaling import ScaledProblem
from planner.search.formulations import build_model
from planner.study.ladder import STEPS, Ladder, Rung, climb, ladder_table, ladder_verdict
from tests import random_problems as drawn
from tests.brute_force import brute_force
from tests.random_problems import random_problem

NAMES = [step.name for step in STEPS.values()]


@pytest.mark.parametrize("seed", range(900, 924))
def test_no_rung_passes_the_optimum_and_added_rows_never_lower_the_bound(seed):
    extras = ((), (drawn.carry_over,), (drawn.two_lines,))[seed % 3]
    items = 2 if drawn.two_lines in extras else 3
    problem = random_problem(seed, items=items, rules=seed % 2 == 0, extras=extras)
    scaled, engine = ScaledProblem(problem), engine_for(("cbc", "highs")[seed // 2 % 2])
    models = [
        build_model(scaled, s.formulation, engine, time.monotonic() + 60) for s in STEPS.values()
    ]
    bounds = [relax(engine, model.program, 60).objective * scaled.money for model in models]
    optimum = brute_force(problem)
    assert math.isfinite(optimum) and max(bounds) <= optimum * (1 + 1e-6) + 1e-6
    assert all(lower <= higher * (1 + 1e-6) + 1e-6 for lower, higher in pairwise(bounds[2:]))


def test_the_ladder_of_the_small_sample_has_every_figure_and_names_the_idea_that_helps():
    begun = []
    ladder = climb(small_sample(), Options(), begun.append, lambda: False)
    assert begun == [rung.name for rung in ladder.rungs] == NAMES
    assert all(r.rows and r.seconds and r.lp_bound < ladder.best_cost for r in ladder.rungs)
    assert "comes from the tight formulation" in ladder_verdict(ladder)


def test_a_rung_without_a_bound_shows_a_dash_and_leaves_the_ideas_unranked():
    rungs = [Rung(name, 10, None if name == "SD" else 5.0, 1.0) for name in NAMES]
    assert ladder_table(Ladder(rungs, 10.0))["LP bound"].tolist()[1:3] == ["5.00", "–"]
    assert "no bound for SD," in ladder_verdict(Ladder(rungs, 10.0))
    rungs[2] = Rung("SD", 10, None, None, ("The solver crashed.",))
    assert ladder_verdict(Ladder(rungs, 10.0)).endswith("SD: The solver crashed.")
