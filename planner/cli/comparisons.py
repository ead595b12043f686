"""``planner compare``, ``planner ladder`` and ``planner study``."""

from argparse import Namespace
from dataclasses import asdict, replace

from planner import workbook
from planner.cli.arguments import options_of
from planner.cli.files import require_output, write_results
from planner.cli.inputs import read_as_asked
from planner.cli.terminal import FAILED, SUCCESS, ctrl_c_held, show, stop_on_ctrl_c, tell
from planner.core import wording
from planner.reports.result_json import result_json, strict_json
from planner.reports.study_text import comparison_text, ladder_text, study_text
from planner.study import methods
from planner.study import paper_study as study
from planner.study.ladder import climb


def run_compare(asked: Namespace) -> int:
    """It has failed only if no method has a plan: one that has none is a finding."""
    options = options_of(asked)
    problem = read_as_asked(asked)
    with stop_on_ctrl_c() as should_stop:
        results = methods.compare_methods(
            problem,
            asked.methods,
            options,
            on_start=lambda method: tell(f"Solving with {wording.method_name(method)}"),
            should_stop=should_stop,
        )
    if asked.json:
        print(strict_json([result_json(problem, result) for result in results]))
    elif results:
        show(*comparison_text(results, problem.currency).split("\n"))
    return SUCCESS if any(result.plan is not None for result in results) else FAILED


def run_ladder(asked: Namespace) -> int:
    options = options_of(asked)
    problem = read_as_asked(asked)
    with stop_on_ctrl_c() as should_stop:
        ladder = climb(
            problem, options, lambda rung: tell(f"Solving the LP of {rung}"), should_stop
        )
    if asked.json:
        print(strict_json(asdict(ladder)))
    else:
        show(*ladder_text(ladder, problem.currency).split("\n"))
    return SUCCESS if any(rung.lp_bound is not None for rung in ladder.rungs) else FAILED


def run_study(asked: Namespace) -> int:
    """``--seed`` draws the cases; the solver keeps its default seed, as on the dashboard."""
    options = options_of(asked)
    if asked.output:
        require_output(asked.output)
    with stop_on_ctrl_c() as should_stop:
        trials = study.run_study(
            asked.cases,
            options.seed,
            replace(options, seed=0),
            on_case=lambda name: tell(f"Solving case {name}"),
            should_stop=should_stop,
        )
    if asked.json:
        problems = dict(study.study_cases(asked.cases, options.seed))
        cases = [
            {"case": trial.name}
            | {r.method: result_json(problems[trial.name], r) for r in (trial.ts, trial.dl)}
            for trial in trials
        ]
        print(strict_json({"cases": cases, "findings": study.findings(trials)}))
    else:
        show(*study_text(trials).split("\n"))
    if asked.output:
        with ctrl_c_held():
            write_results([(asked.output, workbook.tables_workbook(study.study_sheets(trials)))])
    return SUCCESS if trials else FAILED
