"""Weeks of nightly runs on the three-line sample, against planning afresh and rolling weekly.

    python -m benchmarks.nightly_runs [--weeks 13] [--seed 0] [--time-limit 5] [--ways nightly,...]

A simulated plant runs each released plan. At 02:00 it exports its open orders, its forecast and its
actuals, and the replan reads that folder and releases. It exports no stock count, so that any drift
would show. The run fails if a night does, if the stock drifts, or if an id is given to two lots.

The weekly way runs on Mondays only. It gets a count, since orders come and ship between its runs.
"""

import argparse
import os
import statistics
import tempfile
import time
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from pathlib import Path

import planner
from benchmarks.simulated_plant import DAY, SimulatedPlant
from planner import Plan, Problem, Result
from planner.core.evaluation import Evaluation, evaluate
from planner.core.lot_ids import with_ids_of
from planner.core.result import Options
from planner.generator.three_lines import three_line_sample
from planner.planning import releases
from planner.planning.file_replans import Request, replan_with_files
from planner.planning.old_plans import released_plan
from planner.planning.own_plans import own_plan
from planner.planning.solves import keep_solved
from planner.planning.unattended_releases import attempt, release_replan
from planner.runs import StoreReader

_WAYS = ("nightly", "afresh", "weekly")
_FIRST_SECONDS = 20
_REACH_BACK = timedelta(days=10)  # past the last run, as docs/nightly.md asks of the actuals
_MOST_DRIFT = 0.01  # cases


@dataclass
class Tally:
    changed_shares: list[float] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    drift: float | None = None
    items: dict[str | None, str] = field(default_factory=dict)  # of every id so far
    retired: set[str | None] = field(default_factory=set)

    def note_ids(self, plan: Plan) -> None:
        """An id keeps its item, and does not come back once it has left the plan."""
        ids = [lot.id for lot in plan.lots]
        if len(set(ids)) < len(ids) or self.retired.intersection(ids):
            raise SystemExit("An id was given to two lots.")
        if any(self.items.setdefault(lot.id, lot.item) != lot.item for lot in plan.lots):
            raise SystemExit("An id went to another item.")
        self.retired |= self.items.keys() - set(ids)

    def note_drift(self, problem: Problem, plant: SimulatedPlant, day: date) -> None:
        for item, balance in zip(problem.items, problem.arrays.opening_balance, strict=True):
            due = (x for x in problem.orders if x.item == item.name and x.due.date() < day)
            drift = abs(balance - sum(x.quantity for x in due) - plant.balance(item.name, day))
            self.drift = max(self.drift or 0.0, drift)
            if drift > _MOST_DRIFT:
                raise SystemExit(f"On {day} the stock of {item.name} is off by {drift:,.3f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weeks", type=int, default=13)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--ways", default=",".join(_WAYS))
    asked = parser.parse_args()
    sample = _without_batches(three_line_sample())
    first = planner.solve(sample, time_limit=_FIRST_SECONDS)
    for way in asked.ways.split(","):
        with tempfile.TemporaryDirectory() as folder:
            plant = SimulatedPlant(sample, asked.seed)
            tally = simulate(plant, first, way, asked.weeks, asked.time_limit, Path(folder))
        print(f"{way}: {_in_words(plant, tally, asked.weeks)}", flush=True)


def simulate(
    plant: SimulatedPlant, first: Result, way: str, weeks: int, seconds: float, folder: Path
) -> Tally:
    store, exports, tally = StoreReader(folder / "store"), folder / "exports", Tally()
    exports.mkdir()
    run = store.get(keep_solved(store, plant.sample, Options(), first, "First plan")[0])
    assert run is not None and run.plan is not None
    releases.release(store, own_plan(store, run), 0)
    tally.note_ids(run.plan)
    plant.follow(evaluate(run.problem, run.plan))
    for day in (plant.first_day + n * DAY for n in range(1, 7 * weeks + 1)):
        plant.run_day(day - DAY)
        if way == "weekly" and day.weekday():
            continue
        at = datetime.combine(day, datetime.min.time()) + timedelta(hours=2)
        plant.export(exports, at - _REACH_BACK, day)
        if way == "weekly":
            plant.export_count(exports)
        for file in exports.iterdir():
            os.utime(file, (at.timestamp() - 600,) * 2)
        started = time.perf_counter()
        new = _night(store, exports, at, way, seconds, tally)
        tally.seconds.append(time.perf_counter() - started)
        tally.note_ids(new.plan)
        if way != "weekly":
            tally.note_drift(new.problem, plant, day)
        plant.follow(new)
    return tally


def _night(
    store: StoreReader, exports: Path, at: datetime, way: str, seconds: float, tally: Tally
) -> Evaluation:
    freeze = 0 if way == "afresh" else None
    request = Request(
        paths=[exports], at=at, options=Options(time_limit=seconds), freeze_hours=freeze
    )
    with attempt(store, request.paths, seconds) as night_id:
        done = replan_with_files(
            released_plan(store), request, _afresh if way == "afresh" else None
        )
        outcome = release_replan(store, night_id, done)
    if outcome.ending != "released" or done.changes is None:
        raise SystemExit(
            f"The night of {at} was not released: {' '.join(map(str, outcome.reasons))}"
        )
    tally.changed_shares.append(len(done.changes.old_lots) / done.changes.lots_left)
    return done.changes.new


def _afresh(problem: Problem, options: Options, start: Plan) -> Result:
    """Only the running lots stay. The others take their ids from the old plan afterwards."""
    result = planner.solve(problem, time_limit=options.time_limit)
    if result.plan is None:
        return result
    fresh = Plan(tuple(replace(lot, id=None) for lot in result.plan.lots))
    return replace(result, plan=with_ids_of(problem, fresh, start))


def _without_batches(sample: Problem) -> Problem:
    """The simulated plant keeps one figure of stock for each item."""
    stocks = sample.arrays.initial_stock.tolist()
    items = (replace(x, initial_stock=stock) for x, stock in zip(sample.items, stocks, strict=True))
    return replace(sample, items=tuple(items), stock_on_hand=())


def _in_words(plant: SimulatedPlant, tally: Tally, weeks: int) -> str:
    end = plant.first_day + 7 * weeks * DAY
    orders = [x for x in plant.needs if x.number and plant.first_day <= x.due < end]
    on_time = sum(x.complete == x.due for x in orders)
    costs = ", ".join(f"{kind} {cost:,.0f}" for kind, cost in sorted(plant.costs.items()))
    shares = tally.changed_shares
    return (
        f"{on_time} of {len(orders)} order lines on time ({on_time / len(orders):.1%}); "
        f"cost {sum(plant.costs.values()):,.0f} ({costs}); closing stock "
        f"{sum(plant.stock.values()):,.0f}; lots changed by a replan: mean "
        f"{statistics.fmean(shares):.1%}, median {statistics.median(shares):.1%}; "
        f"{len(shares)} replans, the slowest {max(tally.seconds):.1f} s; {len(tally.items)} ids; "
        f"largest drift {'not measured' if tally.drift is None else f'{tally.drift:.1g} cases'}"
    )


if __name__ == "__main__":
    main()
