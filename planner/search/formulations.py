"""The paper's models as a solver gets them: as published, or with cuts and tight rows added."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.core.result import Formulation
from planner.engines.base import Engine
from planner.model.published import add_tour_rows, published_model, unordered_model
from planner.model.scaling import ScaledProblem
from planner.model.structure import Structure, structure_of
from planner.model.tight import TightModel, column_limits
from planner.model.variables import Model, arc_shape
from planner.search.bounds.lazy_lp import UnfinishedError
from planner.search.bounds.relaxation import Relaxation, nearest_arcs


def build_model(
    scaled: ScaledProblem,
    formulation: Formulation,
    engine: Engine,
    deadline: float,
    on_unfinished: Callable[[], None] = lambda: None,
) -> Model:
    """Cuts are looked for until ``deadline``. Any number of them leaves the model exact."""
    if not (formulation.is_tight or formulation.has_subtour_cuts):
        return published_model(scaled, formulation.method)
    # The paper's models have their arcs even where every order costs the same.
    structure = replace(structure_of(scaled.problem), order_matters=True)
    model = TightModel(scaled, structure) if formulation.is_tight else unordered_model(scaled)
    if isinstance(model, TightModel):
        # With unlimited columns, CBC's presolve can leave an LP that takes 20 times as long.
        model.program.upper[:] = column_limits(model)
    if formulation.has_subtour_cuts and not _add_root_cuts(model, structure, engine, deadline):
        on_unfinished()
    add_tour_rows(model, formulation.method)
    return model


def _add_root_cuts(model: Model, structure: Structure, engine: Engine, deadline: float) -> bool:
    """Add the cuts that hold the LP's bound up. The others would only slow the solver's nodes.

    Returns False if the time ran out first.
    """
    program, solution, is_finished = model.program, None, False
    first_cut = program.row_count
    first_arcs = np.broadcast_to(nearest_arcs(structure), arc_shape(model.data))
    with suppress(UnfinishedError):
        for point in Relaxation(engine, model, first_arcs).root_rounds(lambda: math.inf, deadline):
            solution = point.solution
        is_finished = True
    if solution is not None:
        program.drop_slack_rows(solution, first_cut)
    return is_finished
