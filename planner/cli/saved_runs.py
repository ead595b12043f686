"""``planner runs``: list the saved runs, or show one and write its files."""

from argparse import Namespace
from typing import Any

from planner.cli.plan_files import require_plan_files, write_plan_files
from planner.cli.plan_text import result_lines
from planner.cli.terminal import FAILED, SUCCESS, show, tell
from planner.core import wording
from planner.reports.result_json import result_json, strict_json
from planner.reports.text_table import table_lines
from planner.runs import Run, RunSummary, StoreReader
from planner.runs.refusals import Refusal

RELEASED = "released"


def run_runs(asked: Namespace) -> int:
    store = StoreReader(plant=asked.plant)
    if asked.id is not None:
        require_plan_files(asked.output)
        return _give_run(store, find_run(store, asked.id), asked)
    if asked.output:
        raise Refusal("-o writes one run.", f"Give its ID, or the word {RELEASED}, before -o.")
    damaged, summaries = store.damaged(), store.summaries()
    for run_id, name in damaged.items():
        tell(f"Notice: the run '{name}' ({run_id}) is damaged. Delete it on the Scenarios page.")
    if asked.json:
        print(strict_json(list(map(_summary_json, summaries))))
    elif summaries:
        headings = ["ID", "Name", "Created", "State", "Cost", "Gap"]
        show(*table_lines([headings, *map(_summary_row, summaries)], text_columns=4))
    else:
        show("There are no saved runs.")
    return SUCCESS


def find_run(store: StoreReader, run_id: str) -> Run:
    if run_id == RELEASED:
        if (release := store.released()) is None:
            raise Refusal("No plan has been released.", "Release one on the Plan page.")
        run_id = release.run_id
    if (run := store.get(run_id)) is None:
        raise Refusal(f"There is no saved run '{run_id}'.", "`planner runs` lists their IDs.")
    return run


def _give_run(store: StoreReader, run: Run, asked: Namespace) -> int:
    result, release = run.result, run.release
    if run.is_active:
        tell("Notice: this run has not ended, so its plan may still change.")
    if release and not run.is_released:
        tell(f"Notice: a later release has replaced version {release.version}.")
    for message in filter(None, (run.message, *(result.messages if result else ()))):
        tell(message)
    if result is None:
        tell("This run has no plan.")
        return FAILED
    write_plan_files(asked.output, run.problem, result, run.stamp, store)
    if asked.json:
        print(strict_json(result_json(run.problem, result)))
    elif not asked.output:
        is_own = bool(run.tags.get("own_plan"))
        show(str(run.stamp), "", *result_lines(run.problem, result, is_own=is_own))
    return FAILED if result.plan is None else SUCCESS


def _summary_json(run: RunSummary) -> dict[str, Any]:
    return {
        "id": run.id,
        "name": run.name,
        "created": run.created.isoformat(timespec="seconds"),
        "state": run.state,
        "cost": run.cost,
        "gap": run.gap,
        "released": run.is_released,
        "experiment": run.is_experiment,
    }


def _summary_row(run: RunSummary) -> list[str]:
    state = "Released" if run.is_released else wording.STATE_NAMES[run.state]
    figures = [wording.money(run.cost), wording.gap(run.gap)]
    return [run.id, wording.one_line(run.name), f"{run.created:%Y-%m-%d %H:%M}", state, *figures]
