"""A lot's id stays with it, is given to no other lot, and is the same wherever it is shown."""

import csv
import io
from dataclasses import replace

import openpyxl
import pytest

from planner import Lot, Plan, Result, check, solve, workbook
from planner.core.lot_ids import is_lot_id, with_ids, with_ids_of
from planner.core.result import Options
from planner.editing import steps
from planner.planning import own_plans, solves
from planner.reports.excel import workbook_bytes
from planner.reports.orders_csv import orders_csv
from planner.reports.printing.pack import floor_pages
from planner.reports.result_json import report_json
from planner.reports.stamp import Stamp
from planner.runs import worker
from tests.builders import make_plan
from tests.core.clock_plants import THU, at, dated
from tests.planning.steps import release, roll, small_plant, solved, store_of
from tests.plant import put_plant

PLANT = dated([[10, 20], [30, 40]], runs_per_period=2)
LOTS = ("W1", "A", 10), ("W1", "B", 30), ("W2", "B", 40), ("W2", "A", 20)


def ids(plan):
    return [lot.id for lot in plan.lots]


def by_lot(plan):
    return {(lot.period, lot.item): lot.id for lot in plan.lots}


@pytest.fixture
def solve_afresh(monkeypatch):
    """Solve the problem as the plant's data, in the worker. The solver finds these lots."""

    def solve_to(problem, *lots):
        plan = with_ids(problem, make_plan(*lots))
        found = {"plan": plan, "cost": check(problem, plan).cost, "seconds": 1}
        result = Result(status="feasible", method="auto", solver="highs", **found)
        monkeypatch.setattr(worker, "solve", lambda problem, **settings: result)
        store = store_of("Ana")
        run_id = solves.solve_data(store, put_plant(problem), Options(), "Base")
        worker.work(store.home)
        return store.get(run_id)

    return solve_to


def test_an_id_is_the_same_in_json_the_download_the_print_and_the_orders():
    report = check(PLANT, make_plan(*LOTS))
    expected = [lot["id"] for lot in report_json(report)["lots"]]
    assert len(set(expected)) == 4 and all(map(is_lot_id, expected))

    orders = orders_csv(report.evaluation, Stamp()).decode("utf-8-sig")
    assert [row["Order"] for row in csv.DictReader(io.StringIO(orders))] == expected

    pages = [page for page in floor_pages(report.evaluation) if page.kind == "line"]
    cells = [
        cell for page in pages for group in page.groups for row in group.rows for cell in row.cells
    ]
    assert [cell for cell in cells if is_lot_id(str(cell))] == expected

    download = workbook_bytes(PLANT, make_plan(*LOTS))
    schedule = openpyxl.load_workbook(io.BytesIO(download))["Schedule"]
    assert [cell for row in schedule.values for cell in row if is_lot_id(str(cell))] == expected
    assert ids(workbook.read_plan(("plan.xlsx", download), PLANT)) == expected


def test_ids_stay_through_edits_and_a_removed_one_never_comes_back(solve_afresh):
    store, run = store_of("Ana"), solve_afresh(PLANT, *LOTS)
    a1, b1, b2, a2 = ids(run.plan)

    def edit(step, *arguments):
        own = own_plans.own_plan(store, run)
        own_plans.edit_plan(store, own, step(PLANT, own.version, *arguments))
        return ids(own_plans.own_plan(store, run).plan)

    assert edit(steps.resized, 0, 15) == [a1, b1, b2, a2]
    assert edit(steps.moved, 0, "W1", None, 2) == [b1, a1, b2, a2]
    assert edit(steps.timed, 1, at(THU)) == [b1, a1, b2, a2]
    *kept, part = edit(steps.split, 2, Lot("W2", "B", 5), None)
    assert kept == [b1, a1, b2, a2]
    assert edit(steps.removed, 0) == [a1, b2, a2, part]
    first, new, *rest = edit(steps.added, Lot("W1", "B", 30), None)
    assert [first, *rest] == [a1, b2, a2, part]
    assert len({a1, b1, b2, a2, part, new}) == 6
    saved = own_plans.keep_as_run(store, own_plans.own_plan(store, run))
    assert ids(store.get(saved).plan) == [a1, new, b2, a2, part]


def test_a_fresh_solve_keeps_the_ids_of_the_released_plan(solve_afresh):
    released = release(store_of("Ana"), solve_afresh(PLANT, *LOTS))
    solve_afresh(PLANT, ("W1", "A", 30))
    changed = replace(PLANT, demand=((10, 25), (30, 40)))
    run = solve_afresh(changed, LOTS[1], LOTS[0], ("W2", "A", 25), LOTS[2])
    assert by_lot(run.plan) == by_lot(released.plan)


def test_without_a_release_it_keeps_those_of_the_latest_plan(solve_afresh):
    earlier = by_lot(solve_afresh(PLANT, ("W1", "A", 30), *LOTS[1:3]).plan)
    later = by_lot(solve_afresh(PLANT, *LOTS).plan)
    assert later.pop(("W2", "A")) not in earlier.values()
    assert later == earlier


def test_the_same_lots_in_other_weeks_get_other_ids(solve_afresh):
    earlier = solve_afresh(PLANT, *LOTS)
    later = solve_afresh(dated(PLANT.demand, first=at(14)), *LOTS)
    assert set(ids(later.plan)).isdisjoint(ids(earlier.plan))


def test_a_roll_keeps_the_ids_of_the_lots_to_come():
    store = store_of("Ana")
    put_plant(small_plant())
    run = release(store, solved(store))
    start = roll(store, run).start
    assert by_lot(start) == {key: n for key, n in by_lot(run.plan).items() if key[0] != "W1"}


@pytest.mark.parametrize("method", ["auto", "dl"])
def test_a_solve_keeps_the_ids_of_its_start(method):
    problem = dated([[100, 200], [300, 400]], item={"holding_cost": 10})
    start = with_ids(problem, make_plan(*LOTS))
    result = solve(problem, method=method, solver="highs", start=start, threads=1)
    assert sorted(lot.quantity for lot in result.plan.lots) == pytest.approx([100, 200, 300, 400])
    assert by_lot(result.plan) == by_lot(start)


def test_a_copied_row_or_another_item_gets_an_id_of_its_own():
    earlier = with_ids(PLANT, make_plan(("W1", "A", 10)))
    (lot,) = earlier.lots
    first, second = ids(with_ids(PLANT, Plan((lot, replace(lot, period="W2")))))
    assert first == lot.id != second
    assert ids(with_ids_of(PLANT, Plan((replace(lot, item="B"),)), earlier)) != [lot.id]


@pytest.mark.parametrize(("period", "is_kept"), [("W1", True), ("W3", True), ("W4", False)])
def test_an_id_passes_no_further_than_to_a_neighbouring_period(period, is_kept):
    problem = dated([[0] * 4] * 2)
    earlier = with_ids(problem, make_plan(("W2", "A", 100)))
    later = with_ids_of(problem, make_plan((period, "A", 9000)), earlier)
    assert (ids(later) == ids(earlier)) == is_kept
