"""How long each page takes to draw with 200 stored runs of the 27-item sample.

    python -m benchmarks.page_speed [--runs 200] [--repeats 5]

Starts the real server and Chromium. A page is timed from the click in the menu, and a tab from
the click on it, until the server has finished and every chart is drawn. The first visit, which
also loads the page's code, is shown apart from the median of the later ones. "inf" is a visit
whose end was not seen within 15 s. Run it on an idle machine.
"""

import argparse
import statistics
import tempfile
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import Locator, sync_playwright

from planner.core.result import Options
from planner.generator import showcase_sample
from planner.solving import solve
from tests.browser.driver import Dashboard, Server, launch_chromium, serving

CLICK_AND_TIME = """async target => {
    const app = document.querySelector('[data-testid="stApp"]');
    const isRunning = () => app.dataset.testScriptState !== 'notRunning';
    const isDrawn = () => !document.querySelector('[data-testid="stSkeleton"]')
        && [...document.querySelectorAll('[data-testid="stPlotlyChart"]')]
            .every(chart => chart.querySelector('.main-svg'));
    let hasRun = false;
    const watcher = new MutationObserver(() => hasRun ||= isRunning());
    watcher.observe(app, {attributes: true});
    const start = performance.now();
    target.click();
    do {
        await new Promise(requestAnimationFrame);
        if (performance.now() - start > 15000) return Infinity;
    } while (!hasRun || isRunning() || !isDrawn());
    await new Promise(requestAnimationFrame);
    watcher.disconnect();
    return (performance.now() - start) / 1000;
}"""
_PAGES_WITH_TABS = ("Home", "Plan")


def fill_store(server: Server, runs: int) -> None:
    """One real solve, stored with inputs that differ, so that no two runs share a cache entry."""
    problem, options = showcase_sample(), Options(time_limit=10)
    result = solve(problem, time_limit=options.time_limit)
    for number in range(runs):
        own = replace(problem, unit=f"{problem.unit} {number}")
        server.store.save_result(own, options, result, name=f"Run {number + 1}")
    server.put_plant(own)
    server.store.release(server.store.summaries()[0].id)


def time_pages(dashboard: Dashboard, repeats: int) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {}

    def visit(name: str, target: Locator) -> None:
        times.setdefault(name, []).append(target.evaluate(CLICK_AND_TIME))
        dashboard.wait_until_idle()

    dashboard.open()
    home, *others = dashboard.page.get_by_test_id("stSidebar").get_by_role("link").all()
    for _ in range(repeats + 1):
        for entry in (*others, home):
            page = entry.inner_text().splitlines()[-1]
            visit(page, entry)
            if page in _PAGES_WITH_TABS:
                first, *later = dashboard.page.get_by_role("tab").all()
                for tab in (*later, first):  # a page may remember its open tab
                    visit(f"{page}: {tab.inner_text()}", tab)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as server:
        fill_store(server, arguments.runs)
        with sync_playwright() as playwright:
            times = time_pages(Dashboard(launch_chromium(playwright), server), arguments.repeats)
    print("| Page | First visit (s) | Later visits, median (s) |\n|---|---|---|")
    for name, (first, *later) in times.items():
        print(f"| {name} | {first:.2f} | {statistics.median(later):.2f} |")


if __name__ == "__main__":
    main()
