"""``planner solve`` and ``planner check``."""

import math
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

from planner import workbook
from planner.cli.arguments import options_of
from planner.cli.files import read_problem, require_workbook_path, write_file
from planner.cli.terminal import FAILED, SUCCESS, show, stop_on_ctrl_c, tell
from planner.core import wording
from planner.core.checker import Report, check
from planner.core.evaluation import Evaluation, evaluate
from planner.core.problem import Problem
from planner.core.result import Options, Result
from planner.reports.result_json import report_json, result_json, strict_json
from planner.reports.text_table import table_lines
from planner.runs import Store, StoreError
from planner.solving import solve

_PROGRESS_SECONDS = 2.0
_STORE_PATIENCE_SECONDS = 0.25


def run_solve(asked: Namespace) -> int:
    options = options_of(asked)
    if asked.output:
        require_workbook_path(asked.output, asked.files)
    problem = read_problem(asked.files)
    tell(wording.plant_in_words(problem))
    with stop_on_ctrl_c() as should_stop:
        result = solve(problem, **vars(options), on_progress=_teller(), should_stop=should_stop)
    for message in result.messages:
        tell(message)
    try:
        if asked.json:
            print(strict_json(result_json(problem, result)), flush=True)
        else:
            _show_result(problem, result)
    finally:  # a reader that leaves early, such as `head`, must not lose the plan
        if not asked.no_save:
            _save(problem, options, result, asked.files)
        if asked.output and result.plan is not None:
            write_file(asked.output, workbook.workbook_bytes(problem, result))
        elif asked.output:
            tell(f"There is no plan, so {asked.output} was not written.")
    return FAILED if result.plan is None else SUCCESS


def run_check(asked: Namespace) -> int:
    problem = read_problem(asked.files)
    source = asked.plan
    if source is None and workbook.has_schedule(asked.files[-1]):
        source = asked.files[-1]
        tell(f"Checking the plan on the sheet Schedule of {source}.")
    report = None if source is None else check(problem, workbook.read_plan(source, problem))
    if asked.json:
        print(strict_json(report_json(report)))
    else:
        show(f"The data is sound: {wording.plant_in_words(problem)}")
        if report is not None:
            _show_report(report)
    return SUCCESS if report is None or report.is_valid else FAILED


def _teller() -> Callable[[Result], None]:
    told_at = -math.inf

    def tell_progress(result: Result) -> None:
        nonlocal told_at
        if result.cost is not None and result.seconds >= told_at + _PROGRESS_SECONDS:
            told_at = result.seconds
            cost, bound = (wording.number(value, 2) for value in (result.cost.total, result.bound))
            gap = wording.percent(result.gap, 2)
            tell(f"{result.seconds:6.1f} s  cost {cost}  bound {bound}  gap {gap}")

    return tell_progress


def _save(problem: Problem, options: Options, result: Result, files: Sequence[Path]) -> None:
    name = f"{files[0].stem}, {wording.method_name(options.method)} (command line)"
    try:
        store = Store(patience_seconds=_STORE_PATIENCE_SECONDS)
        store.save_result(problem, options, result, name=name)
    except (StoreError, OSError, RuntimeError) as error:  # RuntimeError: no home folder
        tell(f"Notice: the run is not among the saved runs. {error}")


def _show_result(problem: Problem, result: Result) -> None:
    method = wording.method_name(result.method, result.solver)
    status = f"Status: {result.status} ({method}, {wording.seconds(result.seconds)})."
    if result.plan is None:
        show("There is no plan.", status)
        return
    evaluation = evaluate(problem, result.plan)
    rows = [["Period", "Item", "Quantity", "Setup minutes"]] + [
        [
            lot.period,
            lot.item,
            wording.number(lot.quantity) if lot.quantity else "setup only",
            wording.number(lot.setup_minutes),
        ]
        for lot in evaluation.lots
    ]
    show(*table_lines(rows, text_columns=2), "", *_headline(evaluation), "")
    show(wording.gap_in_words(result, problem.currency), status)


def _show_report(report: Report) -> None:
    show("", *_headline(report.evaluation), "")
    if report.is_valid:
        show("The plan keeps every rule.")
    else:
        show(f"The plan is not valid: {wording.count(len(report.violations), 'broken rule')}.")
        show(*(f"- {violation.message}" for violation in report.violations))


def _headline(evaluation: Evaluation) -> list[str]:
    def money(amount: float) -> str:
        return f"{evaluation.problem.currency} {wording.number(amount, 2)}".strip()

    kinds = evaluation.cost.by_kind().items()
    return table_lines(
        [
            ["Total cost", money(evaluation.cost.total)],
            *([f"  {wording.COST_NAMES[kind]}", money(cost)] for kind, cost in kinds if cost),
            ["Demand on time", wording.percent(evaluation.on_time_share)],
            ["Changeover time", wording.hours(float(evaluation.setup_minutes.sum()))],
            ["Line load", wording.percent(evaluation.line_load)],
        ]
    )
