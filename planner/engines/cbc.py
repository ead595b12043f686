"""CBC through python-mip, with CBC's own progress callback, which python-mip lacks."""

import re
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise
from typing import Any

import mip
import numpy as np
from mip import OptimizationStatus as Status
from mip.cbc import cbc_set_parameter, cbclib, ffi
from scipy import sparse

from planner.core.arrays import Bools, Floats, Ints
from planner.engines.base import Basis, LpOutcome, Outcome, Request, completed, usable
from planner.engines.c_output import captured_output
from planner.model.program import Program

# The layout is that of Cbc_C_Interface.h in the cbcbox version that requirements.txt pins.
ffi.cdef("""
    typedef struct {
        int struct_size; int kind; double seconds; double primal; double dual; double gap;
        int nodes; int has_incumbent; int has_bound; const char *source;
    } Cbc_ProgressInfo;
    typedef int (*cbc_progress_info_callback)(void *, const Cbc_ProgressInfo *, void *);
    void Cbc_setProgressCallback(void *, cbc_progress_info_callback, void *);
""")
_NEW_INCUMBENT, _FINAL = 0, 3
_LARGE_LP_ROWS = 5000  # from here, the primal method that CBC would pick is far the slower
# cffi looks a function up under a lock on first use. If the garbage collector frees a model
# while that lock is held, the process hangs, so the look-up is done now.
_ = cbclib.Cbc_deleteModel


class CbcLp:
    def __init__(self) -> None:
        self.model = mip.Model(solver_name=mip.CBC)
        self.model.verbose = 0
        self.model.lp_method = mip.LP_Method.DUAL
        self._numbers = count()  # a start needs unique names

    def add_columns(
        self,
        cost: Floats,
        lower: Floats,
        upper: Floats,
        entries: sparse.csc_array,
        integer: Bools | None = None,
    ) -> None:
        rows = self.model.constrs
        for k, (indices, values) in enumerate(_lines(entries)):
            self.model.add_var(
                f"c{next(self._numbers)}",
                lb=float(lower[k]),
                ub=float(upper[k]),
                obj=float(cost[k]),
                var_type=mip.INTEGER if integer is not None and integer[k] else mip.CONTINUOUS,
                column=mip.Column([rows[i] for i in indices], values) if indices else None,
            )

    def add_rows(self, lower: Floats, upper: Floats, entries: sparse.csr_array) -> None:
        columns = list(self.model.vars)
        for low, high, (indices, values) in zip(lower, upper, _lines(entries), strict=True):
            sense = "=" if low == high else "<" if low == -np.inf else ">"
            limit = float(high if sense == "<" else low)
            self.model.add_constr(mip.LinExpr([columns[j] for j in indices], values, -limit, sense))

    def remove_rows(self, rows: Ints) -> None:
        self.model.remove([self.model.constrs[row] for row in rows.tolist()])

    def remove_columns(self, columns: Ints) -> None:
        self.model.remove([self.model.vars[column] for column in columns.tolist()])

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        for column, low, high in zip(columns.tolist(), lower.tolist(), upper.tolist(), strict=True):
            self.model.vars[column].lb, self.model.vars[column].ub = low, high

    def basis(self) -> Basis | None:
        return None

    def set_basis(self, basis: Basis, at_upper: Bools) -> None:
        raise NotImplementedError("CBC's C interface gives no basis")

    def solve(self, seconds: float, cutoff: float = np.inf) -> LpOutcome:
        end = time.monotonic() + seconds
        with captured_output():
            status = self.model.optimize(relax=True, max_seconds=max(seconds, 0.01))
        if status != Status.OPTIMAL:
            is_proven = status == Status.INFEASIBLE and time.monotonic() < end
            return LpOutcome(status="infeasible" if is_proven else "unfinished")
        duals = cbclib.Cbc_getRowPrice(self.model.solver._model)
        return LpOutcome(
            status="optimal",
            objective=self.model.objective_value,
            solution=self.solution(),
            duals=np.array(ffi.unpack(duals, self.model.num_rows)),
        )

    def estimate(self, iterations: int) -> float:
        return self.solve(seconds=60).objective

    def solution(self) -> Floats:
        values = cbclib.Cbc_getColSolution(self.model.solver._model)
        return np.array(ffi.unpack(values, self.model.num_cols))


def _lines(entries: Any) -> Iterator[tuple[list[int], list[float]]]:
    starts, indices, values = (a.tolist() for a in (entries.indptr, entries.indices, entries.data))
    for start, end in pairwise(starts):
        yield indices[start:end], values[start:end]


class Cbc:
    def new_lp(self) -> CbcLp:
        return CbcLp()

    def solve(self, program: Program, request: Request) -> Outcome:
        lp, end = CbcLp(), time.monotonic() + request.seconds
        no_rows = sparse.csc_array((0, program.column_count))
        lp.add_columns(program.cost, program.lower, program.upper, no_rows, program.integer)
        lp.add_rows(program.row_lower, program.row_upper, program.matrix)
        model = lp.model
        model.max_mip_gap, model.max_mip_gap_abs = request.gap, request.absolute_gap
        model.seed = request.seed
        if program.row_count > _LARGE_LP_ROWS:
            cbc_set_parameter(model.solver, "lpMethod", "dual")
        else:
            model.lp_method = mip.LP_Method.AUTO
        model.threads = request.threads if request.threads > 1 else 0
        model.verbose = int(request.style == "default")  # only the log tells the cuts by type
        if request.style != "default":
            model.cut_passes = 10
        # python-mip would take 0 for every binary column that the start leaves out.
        start = completed(self, program, request.start, request.seconds) if request.start else None
        if start is not None:
            integers = np.flatnonzero(program.integer).tolist()
            model.start = [(model.vars[j], round(start[j])) for j in integers]
        request = replace(request, seconds=end - time.monotonic())
        follower = _Follower(model, request)
        with captured_output() as log:
            status = model.optimize(max_seconds=max(request.seconds, 0.01))

        # Cut short, CBC takes an unfinished LP at face value: it has reported a bound 80 times
        # the optimum. Only what it said before that is believed.
        is_complete = not follower.is_cut_short
        if is_complete and status in (Status.INFEASIBLE, Status.INT_INFEASIBLE):
            return Outcome(status="infeasible")
        found = status in (Status.OPTIMAL, Status.FEASIBLE)
        is_solved = is_complete and status == Status.OPTIMAL
        if found and request.on_solution:
            request.on_solution(lp.solution())
        return Outcome(
            status="solved" if is_solved else "stopped",
            solution=lp.solution() if found else None,
            objective=model.objective_value if found else np.inf,
            bound=usable(model.objective_bound) if is_solved else follower.bound,
            nodes=follower.nodes,
            best_node=follower.best_node,
            cuts=cuts_in_log("".join(log)),
        )


class _Follower:
    """Passes CBC's progress on to the request, and keeps the C callback alive meanwhile.

    CBC tells the cost of each better solution, but hands over the solution only at the end:
    its incumbent callback is given the LP solution instead.
    """

    def __init__(self, model: mip.Model, request: Request) -> None:
        self.bound: float | None = None
        self.nodes: int | None = None
        self.best_node: int | None = None
        self._request = request
        self._end = time.monotonic() + 0.98 * request.seconds
        self._is_stopped = False
        self._callback = ffi.callback("cbc_progress_info_callback", self._on_progress)
        cbc_set_parameter(model.solver, "progressInterval", "0.25")
        cbclib.Cbc_setProgressCallback(model.solver._model, self._callback, ffi.NULL)

    @property
    def is_cut_short(self) -> bool:
        return self._is_stopped or time.monotonic() >= self._end

    def _on_progress(self, _model: Any, info: Any, _data: Any) -> int:
        request, self.nodes = self._request, info.nodes
        if info.kind == _NEW_INCUMBENT:
            self.best_node = info.nodes
            if request.on_cost:
                request.on_cost(info.primal)
        if info.kind == _FINAL:
            return 0
        if info.has_bound and not self.is_cut_short:
            self.bound = usable(info.dual)
        self._is_stopped |= bool(request.on_progress and request.on_progress(self.bound))
        return int(self._is_stopped)


def cuts_in_log(log: str) -> dict[str, int] | None:
    """Row cuts generated, by type, from CBC's last summary. None if it printed none."""
    _, found, rest = log.rpartition("Cut generator summary")
    if not found:
        return None
    table = re.split(r"\n\s*\n", rest)[0]
    return {name: int(cuts) for name, cuts in re.findall(r"^ +(\w+) +(\d+) ", table, re.M)}
