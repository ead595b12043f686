"""``planner replan``: plan on from a moment, with the actuals and the newer data in files."""

from argparse import Namespace
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from planner.cli import plan_text
from planner.cli.arguments import options_of
from planner.cli.files import refusal
from planner.cli.inputs import mapping_of, read_plan_file, require_as_asked
from planner.cli.plan_files import require_plan_files, write_plan_files
from planner.cli.saved_runs import find_run
from planner.cli.solving import solve_until_stopped, try_saving
from planner.cli.terminal import FAILED, SUCCESS, ctrl_c_held, show, tell
from planner.cli.times import NOW, read_time
from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.evaluation import evaluate
from planner.planning import unattended_releases
from planner.planning.file_replans import Replanned, Request, replan_with_files, save_replan
from planner.planning.nightly.export_checks import MAX_AGE_HOURS
from planner.planning.old_plans import OldPlan, downloaded_plan, saved_plan
from planner.planning.unattended_releases import Outcome
from planner.reports.result_json import changes_json, result_json, strict_json
from planner.reports.stamp import Stamp
from planner.runs import StoreReader


def run_replan(asked: Namespace) -> int:
    needs_store = asked.release or asked.plant is not None or not Path(asked.plan).suffix
    store = StoreReader(plant=asked.plant) if needs_store else None
    plant = store.plant_id if store else None
    with (
        unattended_releases.attempt(store, asked.files, asked.time_limit)
        if store and asked.release
        else nullcontext()
    ) as night_id:
        request, old = _request(asked), _old_plan(asked, store)
        done = replan_with_files(
            old,
            request,
            solve_until_stopped,
            lambda reading: require_as_asked(reading, asked, request.mapping),
        )
        outcome, run_id = None, None
        with ctrl_c_held():
            if store and night_id:
                outcome = unattended_releases.release_replan(
                    store, night_id, done, accepts_files=asked.accept
                )
                run_id = outcome.run_id
            elif not asked.no_save:
                run_id = try_saving(plant, lambda store: save_replan(store, done))
    run = store.get(run_id) if store and run_id else None
    stamp = run.stamp if run else Stamp(done.name)
    with ctrl_c_held():
        try:
            _print(done, outcome, run_id, asked)
        finally:  # a reader that leaves early, such as `head`, must not lose the plan
            if outcome and outcome.reasons and asked.output:
                tell(f"Nothing was written to {', '.join(map(str, asked.output))}.")
            elif run and run.result and outcome:  # the released plan, also if it is an earlier one
                write_plan_files(asked.output, run.problem, run.result, stamp, store)
            else:
                write_plan_files(asked.output, done.problem, done.result, stamp, old.store)
    return FAILED if done.result.plan is None or (outcome and outcome.reasons) else SUCCESS


def _request(asked: Namespace) -> Request:
    if asked.release and asked.no_save:
        message, remedy = "A plan is saved when it is released.", "Give --release or --no-save."
        raise InputError([Fault(message=message, remedy=remedy)])
    require_plan_files(asked.output, [Path(asked.plan), *asked.files])
    for path in asked.output:
        if any(folder.is_dir() and folder.samefile(path.parent) for folder in asked.files):
            raise refusal(
                path, "The next run would read it as an export.", "Choose another folder."
            )
    return Request(
        paths=asked.files,
        at=None if asked.at.strip().lower() == NOW else read_time(asked.at, "--at"),
        options=options_of(asked),
        freeze_hours=asked.freeze,
        answers=dict(asked.answer),
        mapping=mapping_of(asked),
        is_strict=asked.strict,
        max_age_hours=asked.max_age or MAX_AGE_HOURS,
    )


def _old_plan(asked: Namespace, store: StoreReader | None) -> OldPlan:
    if store and not Path(asked.plan).suffix:
        return saved_plan(store, find_run(store, asked.plan))
    problem, plan = read_plan_file(Path(asked.plan))
    return downloaded_plan(problem, plan, store if asked.release else None)


def _print(done: Replanned, outcome: Outcome | None, run_id: str | None, asked: Namespace) -> None:
    result = replace(done.result, messages=(*done.new.notes, *done.result.messages))
    reasons = outcome.reasons if outcome else ()
    tell(*(f"Warning: {doubt}" for doubt in done.inputs.doubts if doubt not in reasons))
    tell(*result.messages)
    if asked.json:
        tell(*plan_text.warnings(evaluate(done.problem, result.plan)) if result.plan else ())
        more = {
            "at": done.at,
            "run": run_id,
            "released": outcome is not None and outcome.ending == "released",
            "version": outcome and outcome.version,
            "reasons": list(map(str, reasons)),
        }
        answer = result_json(done.problem, result) | changes_json(done.changes) | more
        print(strict_json(answer), flush=True)
    else:
        changes = [*plan_text.change_lines(done.changes), ""] if done.changes else []
        show(*changes, *plan_text.result_lines(done.problem, result))
    tell(*(f"Not released: {reason}" for reason in reasons))
    if any(doubt in reasons for doubt in done.inputs.doubts):
        tell("If the files are meant to be so, repeat it with --accept, or release the saved run.")
    if outcome and outcome.ending == "unchanged":
        tell(f"Nothing is new, so version {outcome.version} stays the released plan.")
    elif outcome and outcome.version:
        tell(
            f"Released as version {outcome.version}, from {wording.moment(done.at)}: run {run_id}."
        )
    elif run_id:
        tell(f"Saved as run {run_id}.")
