"""``planner solve`` and ``planner check``."""

import math
from argparse import Namespace

from planner import workbook
from planner.cli import plan_text
from planner.cli.arguments import options_of
from planner.cli.inputs import read_problem
from planner.cli.plan_files import require_plan_files, write_plan_files
from planner.cli.terminal import FAILED, SUCCESS, ctrl_c_held, show, stop_on_ctrl_c, tell
from planner.core import wording
from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.core.problem import Problem
from planner.core.result import Options, Result
from planner.planning.solves import keep_solved
from planner.reports.result_json import report_json, result_json, strict_json
from planner.reports.stamp import Stamp
from planner.runs import StoreError, StoreReader
from planner.solving import solve

_PROGRESS_SECONDS = 2.0
_STORE_PATIENCE_SECONDS = 0.25


def run_solve(asked: Namespace) -> int:
    options = options_of(asked)
    require_plan_files(asked.output, asked.files)
    plant = None if asked.plant is None else StoreReader(plant=asked.plant).plant_id
    problem = read_problem(asked.files, asked.answer)
    tell(wording.plant_in_words(problem))
    with ctrl_c_held():
        result = _solve_until_stopped(problem, options)
        name = asked.files[0].stem
        notices = []
        if not asked.no_save:  # before any output, since saving gives the lots their ids
            result, notice = _saved(problem, options, result, name, plant)
            notices.append(notice)
        try:
            _print_result(problem, result, asked.json)
        finally:  # a reader that leaves early, such as `head`, must not lose the plan
            tell(*notices)
            write_plan_files(asked.output, problem, result, Stamp(name))
    return FAILED if result.plan is None else SUCCESS


def run_check(asked: Namespace) -> int:
    problem = read_problem(asked.files, asked.answer)
    source = asked.plan
    if source is None and workbook.has_schedule(asked.files[-1]):
        source = asked.files[-1]
        tell(f"Checking the plan on the sheet Schedule of {source}.")
    report = None
    if source is not None:
        reading = workbook.load_plan(source, problem)
        tell(*(f"Notice: {notice}" for notice in reading.notices))
        report = check(problem, reading.plan)
    if asked.json:
        tell(*plan_text.warnings(report.evaluation) if report else ())
        print(strict_json(report_json(report)))
    else:
        show(f"The data is sound: {wording.plant_in_words(problem)}")
        if report is not None:
            show("", *plan_text.report_lines(report))
    return SUCCESS if report is None or report.is_valid else FAILED


def _solve_until_stopped(problem: Problem, options: Options) -> Result:
    latest: Result | None = None
    told_at = -math.inf

    def follow(result: Result) -> None:
        nonlocal latest, told_at
        latest = result
        if result.cost is not None and result.seconds >= told_at + _PROGRESS_SECONDS:
            told_at = result.seconds
            cost, bound = wording.money(result.cost.total), wording.at_least(result.bound)
            tell(f"{told_at:6.1f} s  cost {cost}  bound {bound}  gap {wording.gap(result.gap)}")

    try:
        with stop_on_ctrl_c() as should_stop:
            latest = solve(problem, **vars(options), on_progress=follow, should_stop=should_stop)
    except KeyboardInterrupt:
        if latest is None:
            raise
        tell("Interrupted. This is the best plan so far.")
    return latest


def _print_result(problem: Problem, result: Result, as_json: bool) -> None:
    tell(*result.messages)
    if as_json:
        tell(*plan_text.warnings(evaluate(problem, result.plan)) if result.plan else ())
        print(strict_json(result_json(problem, result)), flush=True)
    else:
        show(*plan_text.result_lines(problem, result))


def _saved(
    problem: Problem, options: Options, result: Result, name: str, plant: int | None
) -> tuple[Result, str]:
    """Return the result as it is saved, and a sentence that says whether it is."""
    name = f"{name}, {wording.method_name(options.method)} (command line)"
    try:
        store = StoreReader(plant=plant, patience_seconds=_STORE_PATIENCE_SECONDS)
        run_id, result = keep_solved(store, problem, options, result, name)
    except (StoreError, OSError, RuntimeError) as error:  # RuntimeError: no home folder
        return result, f"Notice: the run is not among the saved runs. {error}"
    return result, f"Saved as run {run_id}."
