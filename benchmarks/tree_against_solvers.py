"""The project's own tree against the same formulation on HiGHS's MIP and on SCIP.

    python -m benchmarks.tree_against_solvers SECONDS WORKBOOK...

Each gets the same start plan and so many seconds of CPU on one core; the table has the gap that
each then proves. The solvers get the tight model with the cuts that bind at our root, whose time
is counted. HiGHS gets the rows (27) against further subtours, and SCIP cuts them off at its nodes.
SCIP needs ``pip install pyscipopt``.
"""

import math
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import planner
from planner.core.arrays import Floats
from planner.core.result import Options
from planner.engines import engine_for
from planner.engines.base import Request
from planner.model.ordering_rows import add_ordering_rows
from planner.model.program import Program
from planner.model.schedule import integer_values
from planner.model.tight import TightModel
from planner.model.variables import arc_shape
from planner.search.bounds.prove import BoundSearch
from planner.search.bounds.relaxation import Relaxation
from planner.search.bounds.subtours import add_cuts, broken_cuts
from planner.search.context import Context
from planner.search.findings import Findings, Task


def own_tree(context: Context, end: float) -> float:
    for _ in BoundSearch(context).steps():
        if context.findings.is_over or time.process_time() > end:
            break
    return context.findings.bound or 0.0


def _rooted(context: Context) -> tuple[TightModel, float]:
    model = TightModel(context.scaled, context.structure)
    arcs = np.broadcast_to(context.nearest_arcs, arc_shape(context.data))
    relaxation, first_cut = Relaxation(context.engine, model, arcs), model.program.row_count
    root = relaxation.solve_root(lambda: math.inf, math.inf)
    program = model.program
    is_slack = program.matrix @ root.solution > program.row_lower + 1e-6
    program.row_lower[first_cut:][is_slack[first_cut:]] = -np.inf
    return model, root.bound


def highs(context: Context, end: float) -> float:
    (model, root), schedule = _rooted(context), context.best_schedule()
    add_ordering_rows(model, "dl")
    request = Request(
        seconds=1e6,
        start=integer_values(model, schedule) if schedule else None,
        on_progress=lambda _: time.process_time() > end,
    )
    return max(context.engine.solve(model.program, request).bound or 0, root) * model.scaled.money


def scip(context: Context, end: float) -> float:
    import pyscipopt as library

    model, root = _rooted(context)
    program, solver = model.program, library.Model()
    columns = [
        solver.addVar(lb=lower, ub=min(upper, 1e20), obj=cost, vtype="I" if is_whole else "C")
        for cost, lower, upper, is_whole in zip(
            program.cost, program.lower, program.upper, program.integer, strict=True
        )
    ]

    def add_rows(first: int, **flags: Any) -> None:
        for row in range(first, program.row_count):
            lower, upper = program.row_lower[row], program.row_upper[row]
            if lower > -np.inf or upper < np.inf:
                terms = library.quicksum(value * columns[j] for j, value in _terms(program, row))
                solver.addCons(
                    library.ExprCons(terms, max(lower, -1e20), min(upper, 1e20)), **flags
                )

    def values(solution: Any) -> Floats:
        return np.array([solver.getSolVal(solution, column) for column in columns])

    def cut(otherwise: Any) -> dict[str, Any]:
        first, cuts = program.row_count, broken_cuts(model, values(None))
        add_cuts(model, cuts)
        add_rows(first, removable=True, check=False)
        return {"result": library.SCIP_RESULT.CONSADDED if cuts else otherwise}

    class Subtours(library.Conshdlr):
        def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
            results, is_broken = library.SCIP_RESULT, broken_cuts(model, values(solution))
            return {"result": results.INFEASIBLE if is_broken else results.FEASIBLE}

        def consenfolp(self, *_: Any) -> dict[str, Any]:
            return cut(library.SCIP_RESULT.FEASIBLE)

        def conssepalp(self, *_: Any) -> dict[str, Any]:
            return cut(library.SCIP_RESULT.DIDNOTFIND)

        def conslock(self, *_: Any) -> None:
            """Dual reductions are off instead."""

    add_rows(0)
    solver.includeConshdlr(
        Subtours(), "subtours", "", sepafreq=1, enfopriority=-10, chckpriority=-10, needscons=False
    )
    solver.hideOutput()
    solver.setObjlimit(context.findings.cost / model.scaled.money)
    solver.setParams(
        {
            "misc/allowstrongdualreds": False,
            "misc/allowweakdualreds": False,
            "misc/usesymmetry": 0,
            "limits/gap": 1e-4,
            "timing/clocktype": 1,
            "limits/time": max(end - time.process_time(), 0.0),
        }
    )
    solver.optimize()
    return max(min(solver.getDualbound(), solver.getObjlimit()), root) * model.scaled.money


def _terms(program: Program, row: int) -> zip:
    matrix = program.matrix
    part = slice(*matrix.indptr[row : row + 2])
    return zip(matrix.indices[part].tolist(), matrix.data[part].tolist(), strict=True)


def main() -> None:
    seconds, searches = float(sys.argv[1]), (own_tree, highs, scip)
    for path in sys.argv[2:]:
        problem = planner.read(path)
        start = planner.solve(problem, time_limit=seconds)
        print(
            path, *(_measured(search, problem, start, seconds) for search in searches), sep="\n  "
        )


def _measured(
    search: Callable[[Context, float], float],
    problem: planner.Problem,
    start: planner.Result,
    seconds: float,
) -> str:
    findings = Findings(Task(problem=problem, options=Options(), deadline=time.monotonic() + 1e6))
    findings.offer(start.plan)
    cost, began = findings.cost, time.process_time()
    bound = search(Context(findings, engine_for("highs")), began + seconds)
    return f"{search.__name__}: {1 - bound / cost:.2%} after {time.process_time() - began:.1f} s"


if __name__ == "__main__":
    main()
