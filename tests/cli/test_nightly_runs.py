"""``planner replan released FOLDER --at now --release``, night after night."""

import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from planner.core.evaluation import evaluate
from planner.generator.samples import DASHBOARD_FOLDER
from planner.planning.actuals import recorded_actuals
from planner.planning.nightly.night_log import last_night
from planner.replanning.cut import cut_at
from planner.replanning.fills import rows_of
from planner.replanning.replan import replan
from planner.runs import StoreReader
from planner.runs.nights import nights
from tests.nights import export, order_rows, release_plant, released_run, write_rows
from tests.plant import plant_problem
from tests.shifts import at, set_now

NIGHTLY = "replan released exports --at now --release --time-limit 3"
SAMPLE = DASHBOARD_FOLDER / "sample_data" / "erp_exports"


def export_as_planned(now):
    """Write what the plant's systems would after a day on plan. Return the problem as it stands."""
    run = released_run()
    cut = cut_at(run.problem, run.plan, now)
    problem, rows = replan(cut).problem, rows_of(run.problem, cut.progress.new_fills)
    tables = {
        "actuals": [
            ["Line", "Item", "Quantity", "From", "To", "Order"],
            *([x.line, x.item, x.quantity, x.start, x.end, x.order] for x in rows),
        ],
        "stock": [
            ["Item", "Batch", "Quantity", "Best before", "Status"],
            *(
                [
                    x.item,
                    x.batch,
                    x.quantity,
                    x.best_before.date() if x.best_before else "",
                    x.status,
                ]
                for x in problem.stock_on_hand
            ),
            *([x.name, "", x.initial_stock, "", ""] for x in problem.items if x.initial_stock),
        ],
        "orders": order_rows(problem.orders),
    }
    for name, table in tables.items():
        write_rows(f"exports/{name} {now:%m%d}.csv", table, now)
    return problem


def test_the_sample_goes_on_over_a_weekend_and_into_a_new_week(planner, monkeypatch):
    Path("exports").mkdir()
    for name in ("plant.xlsx", "forecast.csv"):
        shutil.copy(SAMPLE / name, "exports")
    files = " ".join(f"'{SAMPLE / x}'" for x in ("plant.xlsx", "orders.csv", "stock.csv"))
    planner(f"solve {files} --time-limit 3")
    planner(f"runs {StoreReader().summaries()[0].id} --release")
    items = {lot.id: lot.item for lot in released_run().plan.lots}
    for version, day in enumerate((5, 6, 7, 8, 9), start=2):
        set_now(monkeypatch, now := datetime(2027, 3, day, 2))
        expected = export_as_planned(now)
        if day == 8:
            with Path("exports/forecast.csv").open("a") as forecast:
                forecast.write("Cola 2 L PET,2027-03-29,30000\n")
        answer = planner(f"{NIGHTLY} --json")
        assert (answer.status, answer.json["version"]) == (0, version), answer.err
        assert min(lot["starts"] for lot in answer.json["lots"]) >= now.isoformat()
        assert all(items.setdefault(x["id"], x["item"]) == x["item"] for x in answer.json["lots"])
        data = plant_problem()
        assert abs(data.arrays.initial_stock - expected.arrays.initial_stock).max() < 1e-3
        assert len(data.orders) == len(expected.orders)
    assert [period.name for period in data.periods] == [f"Week {n}" for n in range(10, 14)]
    run, made = released_run(), recorded_actuals(StoreReader()).rows
    assert evaluate(run.problem, run.plan).made[:, -1].sum() > 0
    filled = sum(row.quantity for row in data.filled_so_far)
    assert sum(row.quantity for row in made) == pytest.approx(filled)
    set_now(monkeypatch, now + timedelta(hours=5))
    answer = planner(NIGHTLY)
    assert answer.status == 0 and "Nothing is new, so version 6 stays" in answer.err


def test_each_status_and_the_option_that_accepts_a_change(planner, monkeypatch):
    release_plant()
    set_now(monkeypatch, at(2, day=1))
    assert planner(NIGHTLY).status == 2
    export(at(2, day=1))
    assert planner(f"{NIGHTLY} --gap 7").status == 2
    assert planner(NIGHTLY).status == 0
    Path("exports/orders.csv").unlink()
    trial = planner(NIGHTLY.replace("--release", ""))
    assert trial.status == 0 and "Warning: A file is missing" in trial.err
    answer = planner(NIGHTLY)
    assert answer.status == 1 and "Not released: A file is missing" in answer.err
    assert "--accept" in answer.err and planner(f"{NIGHTLY} --accept").status == 0
    set_now(monkeypatch, at(2, day=2))
    assert planner(f"{NIGHTLY} --max-age 30").status == 0
    endings = ["failed", "failed", "released", "refused", "unchanged", "unchanged"]
    assert [night.ending for night in nights(StoreReader())] == endings


def start_night():
    command = [sys.executable, "-m", "planner", *NIGHTLY.split()]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def test_two_commands_at_once_release_one_version(planner, monkeypatch):
    release_plant()
    set_now(monkeypatch, at(2, day=1))
    export(at(2, day=1))
    for process in [start_night(), start_night()]:
        process.communicate()
    first, second = sorted(night.ending for night in nights(StoreReader()))
    assert {first, second} - {"overtaken", "unchanged"} == {"released"} and first != second
    assert StoreReader().released().version == 2


def test_a_command_that_is_killed_has_noted_its_start(planner, monkeypatch):
    release_plant()
    set_now(monkeypatch, at(2, day=1))
    export(at(2, day=1))
    with start_night() as process:
        process.stderr.readline()
        process.kill()
    assert last_night(StoreReader()).is_running
    set_now(monkeypatch, at(7, day=1))
    last = last_night(StoreReader())
    assert (last.is_running, last.night.ending, StoreReader().released().version) == (
        False,
        None,
        1,
    )
