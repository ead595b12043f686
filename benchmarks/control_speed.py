"""How long the Plan page takes to follow a drag.

    python -m benchmarks.control_speed [--repeats 9] [--time-limit 10]

Starts the real server and Chromium, with a solved run of the 27-item sample and of a synthetic
plant of 104 items and 13 periods. Each drag takes a lot to the next period. It is timed from the
button's release until the Gantt, the broken rules and the total cost are drawn anew. Picking up is
timed until the places where the lot cannot go are marked. Run it on an idle machine.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from planner.core.problem import Problem
from planner.core.result import Options
from planner.generator import random_plant, showcase_sample
from planner.solving import solve
from tests.browser.driver import Dashboard, launch_chromium, serving
from tests.browser.gantt import Gantt

# From the next event of a kind until the frame after the page has answered it.
_START_WATCH = """(gantt, kind) => {
    const cost = () => document.querySelector('[data-testid="stMetric"]').textContent;
    const before = cost();
    const isDone = kind === 'pointerup'
        ? () => !gantt.hasAttribute('aria-busy') && cost() !== before
        : () => gantt.querySelector('.marks');
    window.watch = new Promise(resolve => addEventListener(kind, async event => {
        do await new Promise(requestAnimationFrame); while (!isDone());
        await new Promise(requestAnimationFrame);
        resolve((performance.now() - event.timeStamp) / 1000);
    }, {once: true, capture: true}));
}"""


def time_drags(dashboard: Dashboard, problem: Problem, repeats: int) -> dict[str, list[float]]:
    gantt, times = Gantt(dashboard), dict[str, list[float]]()
    names = [period.name for period in problem.periods]
    for number in range(repeats + 1):
        t = 1 + number % (len(names) - 2)
        lot = gantt.row(names[t]).locator("button.lot").nth(1)
        lot.hover()
        dashboard.page.mouse.down()
        gantt.root.evaluate(_START_WATCH, "pointermove")
        gantt.carry_to(names[t + 1], 0.3)
        times.setdefault("Pick up", []).append(dashboard.page.evaluate("window.watch"))
        gantt.root.evaluate(_START_WATCH, "pointerup")
        gantt.drop()
        times.setdefault("Drop", []).append(dashboard.page.evaluate("window.watch"))
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    plants = {
        "27 × 5": showcase_sample(),
        "104 × 13": random_plant(1, items=104, syrups=30, periods=13),
    }
    print("| Plant | Lots | Step | First (s) | Later, median (s) | Later, worst (s) |")
    print("|---|---|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        dashboard = Dashboard(launch_chromium(playwright), server)
        for size, problem in plants.items():
            result = solve(problem, time_limit=arguments.time_limit)
            lots = len(result.plan.lots) if result.plan else 0
            server.put_plant(problem)
            dashboard.open(f"Plan?run={server.store.save_result(problem, Options(), result)}")
            for step, (first, *later) in time_drags(dashboard, problem, arguments.repeats).items():
                seconds = (first, statistics.median(later), max(later))
                print(f"| {size} | {lots} | {step} |", *(f"{each:.2f} |" for each in seconds))


if __name__ == "__main__":
    main()
