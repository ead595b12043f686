"""HiGHS through highspy: python-mip's back end has no callbacks and ignores the seed."""

import highspy
import numpy as np
from highspy import HighsModelStatus as Status
from scipy import sparse

from planner.core.arrays import Bools, Floats, Ints
from planner.engines.base import Basis, LpOutcome, Outcome, Request, Style, completed, usable
from planner.model.program import Program

_Settings = dict[str, bool | int | float | str]

_LARGE_LP_ROWS = 5000  # from here, the interior point method is the faster from scratch
_DEVEX = 1
_INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)  # no cost is negative
_BASIS_STATUS = np.array(
    [
        highspy.HighsBasisStatus.kLower,
        highspy.HighsBasisStatus.kBasic,
        highspy.HighsBasisStatus.kUpper,
    ],
    dtype=object,
)

_STYLES: dict[Style, _Settings] = {
    "default": {},
    "quick": {
        "mip_allow_restart": False,
        "mip_detect_symmetry": False,
        "mip_find_analytic_centre": False,
        "mip_heuristic_run_feasibility_jump": False,
        "mip_heuristic_run_root_reduced_cost": False,
        "mip_pscost_minreliable": 1,
    },
}


def _new_highs(settings: _Settings) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in ({"output_flag": False} | settings).items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused the option {name} = {value}")
    return highs


class HighsLp:
    def __init__(self, settings: _Settings) -> None:
        self.highs = _new_highs(settings)
        self._is_new = True

    def add_columns(
        self, cost: Floats, lower: Floats, upper: Floats, entries: sparse.csc_array
    ) -> None:
        self.highs.addCols(len(cost), cost, lower, upper, *_packed(entries))

    def add_rows(self, lower: Floats, upper: Floats, entries: sparse.csr_array) -> None:
        self.highs.addRows(len(lower), lower, upper, *_packed(entries))

    def remove_rows(self, rows: Ints) -> None:
        self.highs.deleteRows(len(rows), rows.astype(np.int32))

    def remove_columns(self, columns: Ints) -> None:
        self.highs.deleteCols(len(columns), columns.astype(np.int32))

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def basis(self) -> Basis | None:
        status, basic = self.highs.getBasicVariables()  # type: ignore[attr-defined]
        if status != highspy.HighsStatus.kOk:
            return None
        columns = np.zeros(self.highs.getNumCol(), dtype=bool)
        rows = np.zeros(self.highs.getNumRow(), dtype=bool)
        columns[basic[basic >= 0]] = rows[-1 - basic[basic < 0]] = True
        return columns, rows

    def set_basis(self, basis: Basis, at_upper: Bools) -> None:
        statuses = highspy.HighsBasis()
        statuses.col_status, statuses.row_status = (
            _BASIS_STATUS[part.astype(int)].tolist()
            for part in (np.where(basis[0], 1, 2 * at_upper), basis[1])
        )
        statuses.alien = False
        self.highs.setBasis(statuses)

    def _run(self, seconds: float, cutoff: float, iterations: int = highspy.kHighsIInf) -> Status:
        # The time limit counts all runs of one instance.
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + max(seconds, 0.0))
        self.highs.setOptionValue("objective_bound", float(cutoff))
        self.highs.setOptionValue("simplex_iteration_limit", iterations)
        is_cold = self._is_new and self.highs.getNumRow() > _LARGE_LP_ROWS
        self._is_new = False
        self.highs.setOptionValue("solver", "ipm" if is_cold else "simplex")
        self.highs.run()
        return self.highs.getModelStatus()

    def solve(self, seconds: float, cutoff: float = np.inf) -> LpOutcome:
        status = self._run(seconds, cutoff)
        if status not in (*_INFEASIBLE, Status.kOptimal, Status.kObjectiveBound, Status.kTimeLimit):
            self.highs.clearSolver()  # numerical trouble: try once more without the old basis
            status = self._run(seconds, np.inf)
        if status not in (Status.kOptimal, Status.kObjectiveBound):
            return LpOutcome(status="infeasible" if status in _INFEASIBLE else "unfinished")
        solution = self.highs.getSolution()
        return LpOutcome(
            status="optimal" if status == Status.kOptimal else "cut_off",
            objective=self.highs.getObjectiveValue(),
            solution=np.array(solution.col_value),
            duals=np.array(solution.row_dual),
        )

    def estimate(self, iterations: int) -> float:
        status = self._run(np.inf, np.inf, iterations)
        return np.inf if status in _INFEASIBLE else self.highs.getObjectiveValue()


def _packed(entries: sparse.csr_array | sparse.csc_array) -> tuple[int, Ints, Ints, Floats]:
    return entries.nnz, entries.indptr[:-1], entries.indices, entries.data


class Highs:
    def __init__(self) -> None:
        self._threads = 0

    def _use_threads(self, threads: int) -> _Settings:
        """HiGHS keeps one pool of threads and refuses to run if asked for another size."""
        if threads != self._threads:
            highspy.Highs.resetGlobalScheduler(True)
            self._threads = threads
        return {"threads": threads}

    def new_lp(self) -> HighsLp:
        # Devex pricing: steepest edge recomputes its weights after every added row.
        return HighsLp(self._use_threads(1) | {"simplex_dual_edge_weight_strategy": _DEVEX})

    def solve(self, program: Program, request: Request) -> Outcome:
        # Left to complete a start itself, HiGHS reports that restricted program's bounds.
        start = completed(self, program, request.start, request.seconds) if request.start else None
        limits: _Settings = {
            "time_limit": max(float(request.seconds), 0.0),
            "mip_rel_gap": float(request.gap),
            "mip_abs_gap": float(request.absolute_gap),
            "random_seed": request.seed,
        }
        lp = HighsLp(self._use_threads(request.threads) | limits | _STYLES[request.style])
        no_rows = sparse.csc_array((0, program.column_count))
        lp.add_columns(program.cost, program.lower, program.upper, no_rows)
        lp.add_rows(program.row_lower, program.row_upper, program.matrix)
        highs = lp.highs
        integers = np.flatnonzero(program.integer).astype(np.int32)
        highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
        if start is not None:
            complete = highspy.HighsSolution()
            complete.col_value = start
            highs.setSolution(complete)
        solution_nodes = _follow(highs, request)
        highs.run()

        status, info = highs.getModelStatus(), highs.getInfo()
        if status in _INFEASIBLE:
            return Outcome(status="infeasible")
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        is_sound = status in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt)
        of_start = np.inf if start is None else float(program.cost @ start)
        return Outcome(
            status="solved" if status == Status.kOptimal else "stopped",
            solution=np.array(highs.getSolution().col_value) if found else start,
            objective=info.objective_function_value if found else of_start,
            bound=usable(info.mip_dual_bound) if is_sound and len(integers) else None,
            nodes=info.mip_node_count if info.mip_node_count >= 0 else None,
            best_node=solution_nodes[-1] if solution_nodes else None,
        )


def _follow(highs: highspy.Highs, request: Request) -> list[int]:
    """Connect the request's callbacks. The list fills with the node of each better solution."""
    solution_nodes: list[int] = []

    def on_solution(event: highspy.HighsCallbackEvent) -> None:
        solution_nodes.append(event.data_out.mip_node_count)
        if request.on_solution:
            request.on_solution(np.array(event.data_out.mip_solution))

    def on_poll(event: highspy.HighsCallbackEvent) -> None:
        bound = usable(event.data_out.mip_dual_bound)
        if request.on_progress and request.on_progress(bound):
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(on_solution)
    if request.on_progress:
        highs.cbMipInterrupt.subscribe(on_poll)
    return solution_nodes
