"""How long a scenario takes through the queue, and Why's first page of explanations.

    python -m benchmarks.scenario_speed [--time-limit 10]

Each plant is solved once, for the time limit. Every short form is then tried as it first shows.
Why explains the dearest shortages of the plant with 40% more demand.
"""

import argparse
import tempfile
import time

from planner.core.evaluation import evaluate
from planner.core.result import Options
from planner.explain.causes import explain
from planner.explain.shortages import find_shortages
from planner.generator import showcase_sample, three_line_sample
from planner.planning.scenarios import try_change
from planner.planning.starting_points import StartingPoint
from planner.runs import Run
from planner.runs.store import Store
from planner.scenarios.events import events_for
from planner.scenarios.moved_lots import moved_lots
from planner.scenarios.variants import scale_demand


def finished(store: Store, run_id: str) -> Run:
    while (run := store.get(run_id)) is None or run.is_active:
        time.sleep(0.05)
    return run


def report(plant: str, step: str, started: float, base: Run, run: Run) -> None:
    seconds, before, after = time.perf_counter() - started, base.result, run.result
    assert before and before.plan and before.cost and after and after.plan and after.cost
    moved = f"{len(moved_lots(before.plan, after.plan))} (it had {len(before.plan.lots)})"
    extra = after.cost.total - before.cost.total
    print(f"| {plant} | {step} | {seconds:.1f} | {extra:+,.0f} | {moved} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--time-limit", type=float, default=10)
    options = Options(time_limit=parser.parse_args().time_limit)
    print("| Plant | Step | Seconds | Cost | Lots changed |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        store = Store(home)
        for name, plant in (("27 items", showcase_sample()), ("3 lines", three_line_sample())):
            base = finished(store, store.submit(plant, options))
            for event in events_for(plant):
                variant, started = event.apply(plant, event.first_answers), time.perf_counter()
                run = finished(
                    store, try_change(store, StartingPoint(base), variant, event.label).scenario
                )
                report(name, event.label, started, base, run)
            busy = finished(store, store.submit(scale_demand(plant, 40), options))
            assert busy.result and busy.result.plan
            evaluation, started = evaluate(busy.problem, busy.result.plan), time.perf_counter()
            count = len([explain(evaluation, one) for one in find_shortages(evaluation)[:8]])
            print(f"| {name} | Why, {count} shortages | {time.perf_counter() - started:.1f} | | |")


if __name__ == "__main__":
    main()
