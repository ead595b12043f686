"""``planner bench``: solve a folder of cases and hold the results against their references."""

import threading
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import partial
from statistics import fmean
from typing import Any

import psutil

from planner.cli.arguments import options_of
from planner.cli.inputs import read_problem
from planner.cli.reference_costs import Reference, read_references
from planner.cli.terminal import FAILED, SUCCESS, show, stop_on_ctrl_c, tell
from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.problem import Problem
from planner.core.result import Options, Result, Status
from planner.reports.result_json import strict_json
from planner.reports.text_table import table_lines
from planner.solving import solve

_HALF_A_CENT = 0.005  # references are rounded to cents
_REFERENCE_GAP = 1e-4  # and an optimum given as a lower bound is proved only to this
_SAMPLE_SECONDS = 0.2


def _percent(share: float | None) -> str:
    return wording.MISSING if share is None else f"{share:z,.2%}"


def _cost(amount: float | None) -> str:
    """To the cent, unless the whole of it is less."""
    return wording.number(amount, None if amount and amount < 0.01 else 2)


_COLUMNS: dict[str, tuple[str, Callable[[float | None], str]]] = {
    "cost": ("Cost", _cost),
    "bound": ("Bound", _cost),
    "gap": ("Gap", _percent),
    "excess": ("Over best", _percent),
    "over_published": ("Over published", _percent),
    "seconds": ("Seconds", partial(wording.number, decimals=2)),
    "peak_mb": ("Peak MB", partial(wording.number, decimals=0)),
}
_SUMMARISED = ("gap", "excess", "over_published", "seconds", "peak_mb")


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """``excess`` is (cost - best known) / best known, and ``over_published`` likewise.

    ``flags`` say what cannot be right.
    """

    file: str
    status: Status
    cost: float | None
    bound: float | None
    gap: float | None
    best_known: float | None
    lower_bound: float | None
    published: float | None
    excess: float | None
    over_published: float | None
    seconds: float
    first_plan_seconds: float | None
    peak_mb: float
    flags: tuple[str, ...]
    messages: tuple[str, ...]


def run_bench(asked: Namespace) -> int:
    options = options_of(asked)
    references = read_references(asked.folder)
    # All are read first, so that a bad file shows now and not in an hour.
    problems = [read_problem([asked.folder / reference.file]) for reference in references]
    measured: list[Measurement] = []
    with stop_on_ctrl_c() as should_stop:
        for reference, problem in zip(references, problems, strict=True):
            result, peak_mb = _solve_watching_memory(problem, options, should_stop)
            if should_stop():  # a solve cut short would spoil the means
                tell(f"Stopped after {len(measured)} of {len(references)} cases.")
                break
            measured.append(measurement(reference, result, peak_mb))
            gap, seconds = _percent(result.gap), wording.seconds(result.seconds)
            tell(f"{len(measured)}/{len(references)} {reference.file}: gap {gap} in {seconds}")
    if asked.json:
        settings = vars(options) | {"solver": options.chosen_solver}
        cases = [asdict(case) for case in measured]
        print(strict_json({"options": settings, "cases": cases, "summary": summary(measured)}))
    else:
        show(*_report_lines(measured, options))
    is_clean = len(measured) == len(references) and not any(case.flags for case in measured)
    return SUCCESS if is_clean else FAILED


def measurement(reference: Reference, result: Result, peak_mb: float) -> Measurement:
    cost = result.cost.total if result.cost else None
    return Measurement(
        **asdict(reference),
        status=result.status,
        cost=cost,
        bound=result.bound,
        gap=result.gap,
        excess=_over(cost, reference.best_known),
        over_published=_over(cost, reference.published),
        seconds=result.seconds,
        first_plan_seconds=next((p.seconds for p in result.history if p.cost is not None), None),
        peak_mb=peak_mb,
        flags=tuple(_flags(reference, cost, result.bound)),
        messages=result.messages,
    )


def summary(measured: Sequence[Measurement]) -> dict[str, dict[str, Any]]:
    """For each measure its mean and worst, and the number of cases that have it."""
    figures = {
        name: [value for case in measured if (value := getattr(case, name)) is not None]
        for name in _SUMMARISED
    }
    return {
        name: {
            "mean": fmean(values) if values else None,
            "worst": max(values, default=None),
            "cases": len(values),
        }
        for name, values in figures.items()
    }


def _over(cost: float | None, other: float | None) -> float | None:
    if cost is None or other is None or (other == 0 and cost > _HALF_A_CENT):
        return None
    return cost / other - 1 if other else 0.0


def _flags(reference: Reference, cost: float | None, bound: float | None) -> Iterator[str]:
    floor, best = reference.lower_bound, reference.best_known
    if cost is None:
        yield "There is no plan."
    elif floor is not None and cost < floor * (1 - _REFERENCE_GAP) - _HALF_A_CENT:
        yield f"The plan costs less than lower_bound, {floor:,.2f}: one of the two is wrong."
    if bound is not None and best is not None and bound > best + tolerance(best) + _HALF_A_CENT:
        yield f"The bound is above best_known, {best:,.2f}: one of the two is wrong."


def _solve_watching_memory(
    problem: Problem, options: Options, should_stop: Callable[[], bool]
) -> tuple[Result, float]:
    samples, is_done = [_tree_megabytes()], threading.Event()

    def watch() -> None:
        while not is_done.wait(_SAMPLE_SECONDS):
            samples.append(_tree_megabytes())

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        result = solve(problem, **vars(options), should_stop=should_stop)
    finally:
        is_done.set()
        watcher.join()
    return result, max(samples)


def _tree_megabytes() -> float:
    """The resident memory of this process and all below it."""
    this, total = psutil.Process(), 0
    for process in (this, *this.children(recursive=True)):
        with suppress(psutil.Error):  # it has just ended
            total += process.memory_info().rss
    return total / 1e6


def _report_lines(measured: Sequence[Measurement], options: Options) -> list[str]:
    totals, columns = summary(measured), dict(_COLUMNS)
    if all(case.published is None for case in measured):
        del columns["over_published"]
    rows = [["Case", "Status", *(heading for heading, _ in columns.values())]]
    for case in measured:
        figures = (text(getattr(case, name)) for name, (_, text) in columns.items())
        rows.append([case.file, case.status + " !" * bool(case.flags), *figures])
    for kind in ("mean", "worst"):
        figures = (
            text(totals[name][kind]) if name in totals else ""
            for name, (_, text) in columns.items()
        )
        rows.append([kind.capitalize(), "", *figures])
    optimal = sum(case.status == "optimal" for case in measured)
    method = wording.method_name(options.method, options.chosen_solver)
    return [
        *table_lines(rows, text_columns=2),
        "",
        f"{method}, at most {options.time_limit:g} s a case: {optimal} of {len(measured)} optimal.",
        *(
            f"{_COLUMNS[name][0]}: mean and worst cover {total['cases']} of {len(measured)} cases."
            for name, total in totals.items()
            if 0 < total["cases"] < len(measured)
        ),
        *(f"{case.file}: {message}" for case in measured for message in case.messages),
        *(f"! {case.file}: {flag}" for case in measured for flag in case.flags),
    ]
