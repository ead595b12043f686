"""A planner's steps through the use cases, with no page and no solver."""

from dataclasses import replace

from planner.core.checker import check
from planner.core.plan import Lot, Plan
from planner.core.problem import ChangeoverRule
from planner.core.result import Options, Result
from planner.editing.next_period import next_period
from planner.planning import data, next_week, own_plans, releases, solves, week_entries
from planner.plant_data.grid import TypedCell, Typing
from planner.plant_data.views import TableView, grid_of
from planner.runs import Person, StoreReader, queue
from planner.runs.database import Database
from tests.builders import make_problem


def small_plant(demand=((10, 20, 30), (40, 50, 60)), **changes):
    """Its changeovers come from a rule, so that an item can be added with one row."""
    rule = ChangeoverRule(attribute="Item", from_value="*", to_value="*", minutes=10)
    return make_problem(demand, changeover_minutes=None, changeover_rules=(rule,), **changes)


def store_of(name, home=None):
    return StoreReader(home, person=Person(name, is_admin_everywhere=True))


def typing(seen, sheet, row, column, text):
    """What the grid sends for an entry. ``row`` and ``column`` are as it shows them."""
    grid = grid_of(seen, TableView(sheet))
    row_id = next(key for key, texts in grid.rows.items() if texts[0] == row)
    index = [one.label for one in grid.columns].index(column)
    return Typing((TypedCell(row_id, grid.columns[index].id, grid.rows[row_id][index], text),))


def type_in(store, sheet, row, column, text, seen=None):
    seen = (seen or store.latest()).data
    return data.type_into(
        store, data.PLANT, TableView(sheet), typing(seen, sheet, row, column, text)
    )


def finish(store, run_id):
    """End a queued run as a solver might: with its start, else with each demand made when due."""
    run = store.get(run_id)
    problem = run.problem
    pinned = sorted((pin for pin in problem.pins if pin.quantity), key=lambda p: p.position or 0)
    lots = [Lot(pin.period, pin.item, pin.quantity, pin.line) for pin in pinned]
    taken = {(pin.period, pin.item) for pin in problem.pins}
    lots += [
        Lot(period.name, item.name, quantity)
        for item, row in zip(problem.items, problem.demand, strict=True)
        for period, quantity in zip(problem.periods, row, strict=True)
        if quantity and (period.name, item.name) not in taken
    ]
    plans = (plan for plan in (Plan(tuple(lots)), run.start) if plan is not None)
    plan = next((plan for plan in plans if check(problem, plan).is_valid), None)
    result = Result(status="no_plan", method="auto", solver="highs", seconds=1)
    if plan is not None:
        result = replace(result, status="feasible", plan=plan, cost=check(problem, plan).cost)
    with Database(store.home).transaction(write=True) as connection:
        queue.write_result(connection, run_id, result)
        connection.execute("UPDATE runs SET state = 'done' WHERE id = ?", (run_id,))
    return store.get(run_id)


def solved(store, name="Base"):
    return finish(store, solves.solve_data(store, store.latest(), Options(), name))


def release(store, run, changes=None):
    """From a page that is up to date."""
    latest, own = store.released(), own_plans.own_plan(store, store.get(run.id))
    return store.get(releases.release(store, own, latest.version if latest else 0, changes).run_id)


def ended(store, run):
    return next_week.ended_week(store, store.get(run.id))


def enter(store, week, sheet, listing, name, column, text, was=""):
    cell = TypedCell(week.rows.ids(listing)[name], column, was, text)
    return week_entries.type_amounts(store, week, sheet, Typing((cell,)))


def roll(store, run, frozen_periods=0):
    week = ended(store, run)
    rolled = week_entries.rolled_with(week, week.stated, next_period(week.cut.data))
    return finish(
        store,
        next_week.roll(
            store, week, next_week.with_frozen_periods(rolled, frozen_periods), Options()
        ),
    )
