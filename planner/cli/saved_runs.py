"""``planner runs``: list the saved runs, or show one and write its files."""

from argparse import Namespace
from typing import Any

from planner.cli.plan_files import require_plan_files, write_plan_files
from planner.cli.plan_text import result_lines
from planner.cli.terminal import FAILED, SUCCESS, show, tell
from planner.core import wording
from planner.core.now import plant_now
from planner.planning.origins import is_up_to_date
from planner.planning.promises import bookings_left_out
from planner.planning.releases import release_run
from planner.promising.words import booking_in_words
from planner.reports.result_json import result_json, strict_json
from planner.reports.text_table import table_lines
from planner.runs import Release, Run, RunSummary, StoreReader
from planner.runs.refusals import Refusal

RELEASED = "released"


def run_runs(asked: Namespace) -> int:
    store = StoreReader(plant=asked.plant)
    if asked.take_data and not asked.release:
        raise Refusal("--take-data goes with --release.", "Give both, or neither.")
    if asked.id is not None:
        require_plan_files(asked.output)
        run = find_run(store, asked.id)
        if asked.release:
            run = find_run(store, _release(store, run, takes_data=asked.take_data).run_id)
        return _give_run(store, run, asked)
    if asked.release:
        raise Refusal("--release releases one run.", "Give its ID before --release.")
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
            raise Refusal(
                "No plan has been released.",
                "Release one on the Plan page, or with `planner runs ID --release`.",
            )
        run_id = release.run_id
    if (run := store.get(run_id)) is None:
        raise Refusal(f"There is no saved run '{run_id}'.", "`planner runs` lists their IDs.")
    return run


def _release(store: StoreReader, run: Run, *, takes_data: bool) -> Release:
    """A plant with no data yet takes the run's, so that its replans have some to go on with."""
    has_data = bool(store.latest().data.sheets)
    release = release_run(store, run, takes_data=takes_data or not has_data)
    tell(f"Released as version {release.version}.")
    for booking in bookings_left_out(store, run.problem, plant_now(run.problem).date()):
        order = booking_in_words(booking.order, run.problem.unit)
        tell(f"Warning: this plan leaves out the booked order {order}.")
    if has_data and not takes_data and not is_up_to_date(store, find_run(store, run.id)):
        tell(
            "Warning: the plant's data is not this plan's input, and replans go on with that data. "
            "To replace it, repeat this with --take-data."
        )
    return release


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
