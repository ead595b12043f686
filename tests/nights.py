"""A one-line plant with orders and a stock list, and the folder of exports that it writes."""

# mypy: allow-untyped-defs, no-check-untyped-defs

import os
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from planner.core.checker import check
from planner.core.plan import Lot
from planner.core.problem import Order, StockBatch
from planner.core.result import Result
from planner.planning.file_replans import Request, replan_with_files
from planner.planning.old_plans import released_plan
from planner.planning.unattended_releases import attempt, release_replan
from planner.runs import StoreReader
from tests.plant import plant_problem, put_plant
from tests.shifts import at, release_plan, shift_plant

ORDER_HEADERS = ["Order", "Item", "Quantity", "Due"]
ACTUAL_HEADERS = ["Item", "Quantity", "From", "To", "Order"]
# Each week A is filled on Monday from 06:00 to 10:00, B until 08:10 on Tuesday, and then C.
LOTS = tuple(
    Lot(f"W{week}", item, quantity, id=f"{letter}{week + 1}XXX-XXXXX")
    for week in (1, 2)
    for item, letter, quantity in (("A", "K", 240), ("B", "M", 840), ("C", "P", 120))
)
A1, B1, C1, A2, B2, C2 = (lot.id for lot in LOTS)
ORDERS = tuple(
    Order(number=f"SO-{number}", item="A", quantity=20, due=at(0, day=8 + number % 3))
    for number in range(12)
)


def order_plant(**changes):
    """It begins with 50 of each item, and its lots meet its demand but for those."""
    stock = tuple(StockBatch(item=item, quantity=50) for item in "ABC")
    demand = ((290, 240), (890, 840), (170, 120))
    fields = {"orders": ORDERS, "stock_on_hand": stock, "demand": demand}
    return replace(shift_plant(has_lines=False), **fields | changes)


def release_plant(**changes):
    put_plant(order_plant(**changes))
    return release_plan(plant_problem(), LOTS)


def released_run():
    store = StoreReader()
    return store.get(store.released().run_id)


def stock_of(problem):
    return dict(zip("ABC", problem.arrays.initial_stock.round(6).tolist(), strict=True))


def write_rows(path, rows, written=None):
    """``written`` is a plant time, as a simulation dates its files."""
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return date_file(path, written) if written else Path(path)


def date_file(path, written):
    os.utime(path, (written.timestamp(),) * 2)
    return Path(path)


def order_rows(orders=ORDERS):
    return [ORDER_HEADERS, *([x.number, x.item, x.quantity, x.due.date()] for x in orders)]


def stock_rows(**counts):
    return [["Item", "Quantity"], *counts.items()]


MONDAY_ROWS = [["A", 200, at(6), at(10), A1], ["B", 710, at(10, 10), at(22), B1]]
MONDAY_STOCK = stock_rows(A=250, B=760, C=50)


def export(time, folder="exports", suffix="", **tables):
    """Write Monday's exports just before that time, or other rows in their place, or none."""
    tables = {
        "orders": order_rows(),
        "stock": MONDAY_STOCK,
        "actuals": [ACTUAL_HEADERS, *MONDAY_ROWS],
    } | tables
    for name, rows in tables.items():
        path = Path(folder, f"{name}{suffix}.csv")
        if rows is None:
            path.unlink(missing_ok=True)
        else:
            write_rows(path, rows, time - timedelta(minutes=10))
    return Path(folder)


def keep_the_rest(problem, options, start):
    """A solver that hands back its start."""
    cost = check(problem, start).cost
    return Result(
        status="feasible", method="auto", solver="highs", seconds=0, plan=start, cost=cost
    )


def night(time, *paths, solver=keep_the_rest, accepts_files=False, **request):
    """Run the night as the command does, by default with no search."""
    asked, store = Request(paths=paths or (Path("exports"),), at=time, **request), StoreReader()
    with attempt(store, asked.paths, asked.options.time_limit) as night_id:
        done = replan_with_files(released_plan(store), asked, solver)
        return release_replan(store, night_id, done, accepts_files=accepts_files)
