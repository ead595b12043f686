"""How long the answer to a four-hour breakdown takes on the three-line sample, and what it changes.

    python -m benchmarks.breakdowns [--count 30] [--time-limit 30]

The sample is solved once, for the time limit, and released. Each breakdown is of a random line at a
random minute of its filling. The time is that of the dashboard's use case, with the start of its
worker, until the changes are known.
"""

import argparse
import statistics
import tempfile
import time
from datetime import timedelta
from pathlib import Path
from random import Random

import planner
from planner.core.calendar import plan_moment
from planner.core.evaluation import evaluate
from planner.core.result import Options
from planner.generator.three_lines import three_line_sample
from planner.planning import releases, replans
from planner.planning.breakdowns import line_down
from planner.planning.own_plans import own_plan
from planner.planning.solves import keep_solved
from planner.replanning.line_down import LineDown
from planner.runs import StoreReader

_POLL_SECONDS = 0.05


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=30)
    parser.add_argument("--time-limit", type=float, default=30)
    asked, problem, random = parser.parse_args(), three_line_sample(), Random(0)
    result = planner.solve(problem, time_limit=asked.time_limit)
    with tempfile.TemporaryDirectory() as folder:
        store = StoreReader(Path(folder))
        run = store.get(keep_solved(store, problem, Options(), result, "The plan")[0])
        assert run is not None and run.plan is not None
        releases.release(store, own_plan(store, run), 0)
        fillings, seconds, shares = evaluate(problem, run.plan).fillings, [], []
        for one in random.choices(fillings, [x.end - x.start for x in fillings], k=asked.count):
            at = plan_moment(problem, round(random.uniform(one.start, one.end)))
            stop = LineDown(problem.lines[one.line].name, at, at + timedelta(hours=4))
            started = time.perf_counter()
            run_id = line_down(store, run, stop)
            while (new := store.get(run_id)) and new.is_active:
                time.sleep(_POLL_SECONDS)
            if new is None or (changes := replans.changes_of(store, new)) is None:
                raise SystemExit(f"{stop}: no plan was found.")
            changed = len(changes.lots)
            seconds.append(time.perf_counter() - started)
            shares.append(changed / changes.lots_left)
            print(
                f"{stop}: {seconds[-1]:.1f} s, {changed} of {changes.lots_left} lots changed, "
                f"{len(changes.slips)} orders slip, cost {changes.new.cost.total:,.0f}",
                flush=True,
            )
            time.sleep(1)  # the worker ends, as it would between two breakdowns
    print(
        f"median {statistics.median(seconds):.1f} s, slowest {max(seconds):.1f} s; lots changed: "
        f"mean {statistics.fmean(shares):.1%}, most {max(shares):.1%}, "
        f"over a tenth in {sum(share > 0.1 for share in shares)} of {len(shares)}"
    )


if __name__ == "__main__":
    main()
