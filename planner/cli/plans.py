"""``planner solve`` and ``planner check``."""

from argparse import Namespace

from planner import workbook
from planner.cli import plan_text
from planner.cli.arguments import options_of
from planner.cli.inputs import read_as_asked
from planner.cli.plan_files import require_plan_files, write_plan_files
from planner.cli.solving import solve_until_stopped, try_saving
from planner.cli.terminal import FAILED, SUCCESS, ctrl_c_held, show, tell
from planner.core import wording
from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.core.problem import Problem
from planner.core.result import Result
from planner.planning.solves import keep_solved
from planner.reports.result_json import report_json, result_json, strict_json
from planner.reports.stamp import Stamp
from planner.runs import StoreReader


def run_solve(asked: Namespace) -> int:
    options = options_of(asked)
    require_plan_files(asked.output, asked.files)
    plant = None if asked.plant is None else StoreReader(plant=asked.plant).plant_id
    problem = read_as_asked(asked)
    tell(wording.plant_in_words(problem))
    with ctrl_c_held():
        result = solve_until_stopped(problem, options)
        name, run_id = asked.files[0].stem, None
        if not asked.no_save:  # before any output, since saving gives the lots their ids
            title = f"{name}, {wording.method_name(options.method)} (command line)"
            saved = try_saving(plant, lambda x: keep_solved(x, problem, options, result, title))
            run_id, result = saved or (None, result)
        try:
            _print_result(problem, result, asked.json)
        finally:  # a reader that leaves early, such as `head`, must not lose the plan
            if run_id:
                tell(f"Saved as run {run_id}.")
            write_plan_files(asked.output, problem, result, Stamp(name))
    return FAILED if result.plan is None else SUCCESS


def run_check(asked: Namespace) -> int:
    problem = read_as_asked(asked)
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


def _print_result(problem: Problem, result: Result, as_json: bool) -> None:
    tell(*result.messages)
    if as_json:
        tell(*plan_text.warnings(evaluate(problem, result.plan)) if result.plan else ())
        print(strict_json(result_json(problem, result)), flush=True)
    else:
        show(*plan_text.result_lines(problem, result))
