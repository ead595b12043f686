"""How long an edit on My plan, the Why tab and Next week take to draw.

    python -m benchmarks.control_speed [--repeats 5] [--time-limit 20]

Starts the real server and Chromium, with a solved run of the 27-item sample and of a synthetic
plant of 104 items and 13 periods. Both have 60% more demand, so that there are shortages to
explain. Timed as in ``page_speed``.
"""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import Literal

from playwright.sync_api import sync_playwright

from benchmarks.page_speed import _CLICK_AND_TIME
from planner.core.result import Options
from planner.generator import random_plant, showcase_sample
from planner.scenarios.variants import scale_demand
from planner.solving import solve
from tests.browser.driver import Dashboard, launch_chromium, serving


def time_steps(dashboard: Dashboard, run_id: str, repeats: int) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {}

    def step(name: str, role: Literal["tab", "button", "link"], label: str) -> None:
        target = dashboard.page.get_by_role(role, name=label).first
        times.setdefault(name, []).append(target.evaluate(_CLICK_AND_TIME))
        dashboard.wait_until_idle()

    dashboard.open(f"Plan?run={run_id}")
    for _ in range(repeats + 1):
        step("Why", "tab", "Why")
        dashboard.go_to("My plan")
        step("My plan: remove a lot", "button", "Remove")
        step("My plan: undo", "button", "Undo")
        step("Next week", "link", "Next week")
        dashboard.go_to("Plan")
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--time-limit", type=float, default=20)
    arguments = parser.parse_args()
    plants = {
        "27 × 5": showcase_sample(),
        "104 × 13": random_plant(1, items=104, syrups=30, periods=13),
    }
    print("| Plant | Lots | Step | First time (s) | Later, median (s) |\n|---|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        dashboard = Dashboard(launch_chromium(playwright), server)
        for size, plant in plants.items():
            problem = scale_demand(plant, 60)
            result = solve(problem, time_limit=arguments.time_limit)
            lots = len(result.plan.lots) if result.plan else 0
            run_id = server.store.save_result(problem, Options(), result)
            for name, (first, *later) in time_steps(dashboard, run_id, arguments.repeats).items():
                print(
                    f"| {size} | {lots} | {name} | {first:.2f} | {statistics.median(later):.2f} |"
                )


if __name__ == "__main__":
    main()
