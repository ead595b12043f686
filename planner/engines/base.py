"""What the planner asks of a solver."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, Protocol

import numpy as np
from scipy import sparse

from planner.core.arrays import Bools, Floats, Ints
from planner.model.program import Program

# "default": the solver's own settings. "quick": without what pays off only on long solves.
Style = Literal["default", "quick"]


@dataclass(frozen=True, kw_only=True)
class Request:
    seconds: float
    gap: float = 1e-4
    absolute_gap: float = 1e-7
    threads: int = 1
    seed: int = 0
    style: Style = "default"
    start: dict[int, float] | None = None
    on_solution: Callable[[Floats], object] | None = None
    # Called with the cost of a better solution that the solver will hand over only later.
    on_cost: Callable[[float], None] | None = None
    # Called often with the bound so far, if there is one; True stops the solve.
    on_progress: Callable[[float | None], bool] | None = None


@dataclass(frozen=True, kw_only=True)
class Outcome:
    status: Literal["solved", "infeasible", "stopped"]
    solution: Floats | None = None
    objective: float = math.inf
    bound: float | None = None
    nodes: int | None = None
    best_node: int | None = None
    cuts: dict[str, int] | None = None


@dataclass(frozen=True, kw_only=True)
class LpOutcome:
    """With "cut_off", the duals prove ``objective`` but the solution is not feasible."""

    status: Literal["optimal", "cut_off", "infeasible", "unfinished"]
    objective: float = math.inf
    solution: Floats = field(default_factory=lambda: np.empty(0))
    duals: Floats = field(default_factory=lambda: np.empty(0))


Basis = tuple[Bools, Bools]  # which columns and which rows are basic


class GrowingLp(Protocol):
    """A linear program that keeps its basis while rows and columns come and go."""

    def add_columns(
        self, cost: Floats, lower: Floats, upper: Floats, entries: sparse.csc_array
    ) -> None: ...

    def add_rows(self, lower: Floats, upper: Floats, entries: sparse.csr_array) -> None: ...

    def remove_rows(self, rows: Ints) -> None: ...

    def remove_columns(self, columns: Ints) -> None: ...

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None: ...

    def basis(self) -> Basis | None:
        """None if the solver does not tell."""

    def set_basis(self, basis: Basis, at_upper: Bools) -> None: ...

    def solve(self, seconds: float, cutoff: float = math.inf) -> LpOutcome: ...

    def estimate(self, iterations: int) -> float:
        """The objective after so many dual simplex steps; infinite if infeasible."""


class Engine(Protocol):
    def solve(self, program: Program, request: Request) -> Outcome: ...

    def new_lp(self) -> GrowingLp: ...


def relax(engine: Engine, program: Program, seconds: float) -> LpOutcome | None:
    """Solve the program without its integrality."""
    lp = engine.new_lp()
    no_rows = sparse.csc_array((0, program.column_count))
    lp.add_columns(program.cost, program.lower, program.upper, no_rows)
    lp.add_rows(program.row_lower, program.row_upper, program.matrix)
    outcome = lp.solve(seconds)
    return outcome if outcome.status == "optimal" else None


def completed(
    engine: Engine, program: Program, values: dict[int, float], seconds: float
) -> Floats | None:
    """A solution with these values for the integer columns, which need not name them all."""
    fixed = program.copy()
    columns = np.array([j for j in values if program.integer[j]], dtype=np.int64)
    fixed.fix(columns, [values[j] for j in columns.tolist()])
    outcome = relax(engine, fixed, seconds)
    if outcome is None:
        return None
    integers = outcome.solution[program.integer]
    if np.allclose(integers, integers.round(), 0, 1e-6):
        return outcome.solution
    return engine.solve(fixed, Request(seconds=seconds, style="quick")).solution


def usable(bound: float) -> float | None:
    """Solvers mark a missing bound with infinity or a huge number."""
    return float(bound) if abs(bound) < 1e25 else None
