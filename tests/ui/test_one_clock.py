"""The inputs of the plant's clock in the editor and in Scenarios, and what Plan says of them."""

from dataclasses import replace

from planner.core.checker import check
from planner.core.problem import ExtraShift, Line, Pin
from planner.core.result import Options, Result
from planner.planning import data
from planner.plant_data.grid import TypedCell, Typing
from planner.plant_data.views import TableView, grid_of
from planner.runs import queue
from planner.runs.store import Store
from planner.ui import page
from tests.builders import make_plan
from tests.core.clock_plants import MON, SAT, THU, WEEK, WEEKDAYS, at, cleaned, dated, room
from tests.planning.steps import type_in
from tests.plant import plant_problem, put_plant
from tests.ui.pages import checked, click, grids, open_page, text_of

TYPED = {
    ("Lines", "X", "Hours since cleaning"): "12",
    ("Lines", "X", "Idle clean hours"): "36",
    ("Syrup tanks", "K1", "Holds"): "S",
    ("Syrup tanks", "K1", "Litres left"): "500",
    ("Syrup tanks", "K1", "Ready"): "2026-11-02 05:00",
    ("Pins", "W1", "Not before"): "2026-11-05 06:00",
    ("Settings", "Runs per period", "Value"): "2",
    ("Settings", "Time zone", "Value"): "Europe/Berlin",
}
SHIFT = {"From": "2026-11-07 06:00", "To": "2026-11-07 14:00", "Cost": "900"}


def plant():
    lines = (*cleaned(), Line(name="Y"))
    return dated(shifts=WEEKDAYS, lines=lines, pins=(Pin(period="W1", item="A"),), **room())


def shown(app, table):
    app.pills[0].set_value(table)
    return grids(checked(app.run()))[0]


def test_a_plant_that_does_not_use_the_inputs_does_not_see_them():
    put_plant(plant())
    app = open_page(page.DATA)
    assert "Extra shifts" not in app.pills[0].options
    seen = {name for table in ("Lines", "Syrup tanks", "Pins") for name in shown(app, table)}
    assert not seen & {"Hours since cleaning", "Holds", "Litres left", "Ready", "Not before"}
    assert not {"Runs per period", "Time zone"} & set(shown(app, "Settings")["Setting"])
    checked(app.checkbox(key="table-topic-Dates and times").check().run())
    assert list(grids(app)[0]) == ["From", "To", "Line", "Cost"]


def test_each_input_is_typed_saved_and_shown_again():
    put_plant(plant())
    for cell, text in TYPED.items():
        type_in(Store(), *cell, text)
    view = TableView("Extra shifts")
    ids = {column.label: column.id for column in grid_of(Store().latest().data, view).columns}
    cells = tuple(TypedCell("new", ids[name], "", text) for name, text in SHIFT.items())
    data.type_into(Store(), data.PLANT, view, Typing(cells, ("new",)))

    problem = plant_problem()
    line, tank = problem.lines[0], problem.tanks[0]
    assert (line.hours_since_cleaning, line.idle_clean_hours) == (12, 36)
    assert (tank.holds, tank.litres_left, tank.ready) == ("S", 500, at(MON, 5))
    assert problem.pins[0].not_before == at(THU, 6)
    assert (problem.runs_per_period, problem.time_zone) == (2, "Europe/Berlin")
    assert problem.extra_shifts == (ExtraShift(start=at(SAT, 6), end=at(SAT, 14), cost=900),)

    app = open_page(page.DATA)
    for (table, row, column), text in TYPED.items():
        grid = shown(app, table)
        assert grid[column][next(iter(grid.values())).index(row)] == text
    assert {name: shown(app, "Extra shifts")[name][0] for name in SHIFT} == SHIFT


def test_a_scenario_s_extra_shift_has_a_date_and_a_cost(monkeypatch):
    monkeypatch.setattr(queue, "look_after", lambda database: None)
    store, problem = Store(), dated(shifts=WEEKDAYS)
    app = open_page(page.SCENARIOS, run=store.save_plan(problem, make_plan(), name="Base"))
    checked(app.pills[0].set_value("Extra shift").run())
    next(box for box in app.number_input if box.label == "Cost an extra hour").set_value(50)
    assert "2026-11-07 06:00 to 2026-11-07 14:00 added" in text_of(checked(app.run()))
    click(app, "Try it")
    shift = ExtraShift(start=at(SAT, 6), end=at(SAT, 14), cost=400)
    assert store.get(store.summaries()[0].id).problem == replace(problem, extra_shifts=(shift,))


def test_syrup_that_no_lot_draws_is_listed_as_discarded():
    problem = dated(**room({"holds": "S", "litres_left": 500}, keeps=10))
    app = open_page(page.PLAN, run=Store().save_plan(problem, make_plan(), name="Idle"))
    assert "500 L of S are discarded by Mon 2 Nov 10:00" in text_of(app).replace("\\", "")


def test_a_run_of_an_earlier_release_says_what_the_clock_changes():
    first = WEEK - 5 * 60
    problem = dated([[first, 1200]], lines=cleaned())
    plan = make_plan(("W1", "A", first, "X"), ("W2", "A", 1200, "X"))
    cost = replace(check(problem, plan).cost, cleaning=35)
    put_plant(problem)
    result = Result(status="feasible", method="auto", solver="cbc", seconds=1, plan=plan, cost=cost)
    run_id = Store().save_result(problem, Options(), result, name="Old")
    Store().release(run_id)
    for app in (open_page(page.PLAN, run=run_id), open_page()):
        assert text_of(app).count("It costs 42, and was saved at 35") == 1
