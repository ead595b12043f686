"""The whole problem as one program, for the solver's own branch and cut."""

from planner.core.arrays import Bools
from planner.engines.base import Request, relax
from planner.model.ordering_rows import add_ordering_rows
from planner.model.scaling import ScaledProblem
from planner.model.schedule import integer_values
from planner.model.structure import Structure
from planner.model.tight import TightModel
from planner.search.context import Context
from planner.search.messages import NewStats


def exact_model(
    scaled: ScaledProblem,
    structure: Structure,
    arcs: Bools | None = None,
    focus: Bools | None = None,
) -> TightModel:
    """The tight model with the lifted rows (27), so that it needs no further subtour cuts."""
    model = TightModel(scaled, structure, arcs, focus)
    if structure.order_matters:
        add_ordering_rows(model, "dl")
    return model


def solve_exactly(context: Context, late_cost: float) -> None:
    """For problems so small that the solver is done before a tree of our own is built.

    ``late_cost`` is what every plan costs beyond the model's objective.
    """
    findings, model = context.findings, exact_model(context.scaled, context.structure)
    money = model.scaled.money
    if relaxation := relax(context.engine, model.program, findings.seconds_left):
        findings.send(NewStats({"lp_relaxation": relaxation.objective * money}))
    schedule = context.best_schedule()

    def on_progress(bound: float | None) -> bool:
        findings.prove(None if bound is None else bound * money + late_cost)
        return findings.is_over

    outcome = context.engine.solve(
        model.program,
        Request(
            seconds=findings.seconds_left,
            gap=0.99 * findings.task.options.gap,
            seed=findings.task.options.seed,
            start=integer_values(model, schedule) if schedule else None,
            on_solution=lambda solution: context.offer(model, solution),
            on_progress=on_progress,
        ),
    )
    if outcome.solution is not None:
        context.offer(model, outcome.solution)
    on_progress(outcome.bound)
    findings.send(NewStats({"nodes": outcome.nodes}))
