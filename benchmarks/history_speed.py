"""How long an edit takes to save, and Home and History to draw, after a year's work.

    python -m benchmarks.history_speed [--days 365] [--edits 500] [--repeats 5]

The plant is synthetic: 10 lines, 300 items and 26 weeks, with materials. Each day, new demand
changes every cell, and a plan is saved and released. One real solve stands in for every day's.
An edit is timed in the use case, and in Chromium from Enter until the grid says that it is saved.
Run it on an idle machine.
"""

import argparse
import random
import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.page_speed import CLICK_AND_TIME
from planner.core.problem import Problem
from planner.core.result import Options
from planner.generator import random_plant
from planner.planning import data
from planner.plant_data.grid import TypedCell, Typing
from planner.plant_data.typed_values import text_of
from planner.plant_data.views import TableView
from planner.runs.records import Origin
from planner.runs.store import Store
from planner.solving import solve
from planner.workbook import schema
from tests.browser.driver import Dashboard, launch_chromium, serving
from tests.browser.grid import GridDriver
from tests.plant import put_plant

_TIME_NEXT_SAVE = """sheet => {
    let start = null;
    window.secondsToSave = new Promise(resolve => new MutationObserver(() => {
        if (sheet.dataset.saving === 'true') start ??= performance.now();
        else if (start) resolve((performance.now() - start) / 1000);
    }).observe(sheet, {attributeFilter: ['data-saving']}));
}"""


def work_for(store: Store, plant: Problem, days: int) -> None:
    options, draw = Options(time_limit=20), random.Random(0)
    result = solve(plant, time_limit=options.time_limit)
    for day in range(days):
        demand = tuple(tuple(q + draw.randint(1, 500) for q in row) for row in plant.demand)
        today = replace(plant, demand=demand)
        version = put_plant(today, store).id
        run_id = store.save_result(today, options, result, name=f"Day {day + 1}")
        store.set_origin(run_id, Origin(version, version))
        store.release(run_id)


def time_edits(store: Store, count: int) -> list[float]:
    draw, times = random.Random(1), []
    for number in range(count):
        plant = store.latest().data
        row, column = (draw.choice(list(plant.names(s))) for s in (schema.ITEMS, schema.PERIODS))
        was = text_of(plant.row(schema.DEMAND, row).get(column), plant)
        typing = Typing((TypedCell(row, column, was, f"{number}.5"),))
        started = time.perf_counter()
        data.type_into(store, data.PLANT, TableView(schema.DEMAND), typing)
        times.append(time.perf_counter() - started)
    return times


def time_typing(dashboard: Dashboard, count: int) -> list[float]:
    dashboard.open("Data?table=Demand")
    grid, times = GridDriver(dashboard), []
    for row in range(count):
        grid.select(row % 10, 1)
        grid.root.evaluate(_TIME_NEXT_SAVE)
        grid.press_keys(f"{1000 + row}\n")
        times.append(dashboard.page.evaluate("window.secondsToSave"))
        dashboard.wait_until_idle()
    return times


def time_pages(dashboard: Dashboard, repeats: int) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {"History": [], "Home": []}
    for page in [*times] * (repeats + 1):
        entry = dashboard.page.get_by_test_id("stSidebar").get_by_text(page, exact=True)
        times[page].append(entry.evaluate(CLICK_AND_TIME))
        dashboard.wait_until_idle()
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--edits", type=int, default=500)
    parser.add_argument("--repeats", type=int, default=5)
    asked = parser.parse_args()
    plant = random_plant(0, items=300, syrups=60, periods=26, lines=10, materials=True)
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as server:
        work_for(server.store, plant, asked.days)
        megabytes = (server.store.home / "planner.sqlite").stat().st_size / 1e6
        times = {"An edit, in the use case": time_edits(server.store, asked.edits)}
        with sync_playwright() as playwright:
            dashboard = Dashboard(launch_chromium(playwright), server)
            times["An edit, in the browser"] = time_typing(dashboard, 4 * asked.repeats)
            times |= time_pages(dashboard, asked.repeats)
    print(f"After {asked.days} days the store holds {megabytes:.0f} MB.\n")
    print("| What | First (s) | Median of the others (s) | Their slowest (s) |\n|---|---|---|---|")
    for name, (first, *later) in times.items():
        print(f"| {name} | {first:.3f} | {statistics.median(later):.3f} | {max(later):.3f} |")


if __name__ == "__main__":
    main()
