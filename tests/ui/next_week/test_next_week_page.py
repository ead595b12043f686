"""Next week, without a browser."""

from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.lot_ids import with_ids, with_ids_of
from planner.core.problem import Delivery, Line, LinePeriod, Material, Recipe
from planner.core.result import Options, Result
from planner.runs import queue
from planner.runs.store import Store
from planner.ui import page
from tests.builders import make_plan, make_problem, with_frozen_periods
from tests.planning.steps import finish, release, type_in
from tests.plant import plant_problem, put_plant
from tests.released.files import BASE_RUN
from tests.stored import first_release_with
from tests.ui.pages import checked, click, confirm, grids, open_page, text_of

PROBLEM = make_problem([[10, 20, 5], [30, 40, 5]])
LOTS = [("W1", "A", 10), ("W1", "B", 30), ("W2", "B", 45), ("W2", "A", 20), ("W3", "A", 5)]
PLAN = make_plan(*LOTS)


def released(problem=PROBLEM, plan=PLAN):
    put_plant(problem)
    run = Store().get(Store().save_plan(problem, plan, name="The week's plan"))
    return release(Store(), run)


@pytest.fixture(autouse=True)
def no_worker(monkeypatch):
    """Submitted runs stay in the queue."""
    monkeypatch.setattr(queue, "look_after", lambda database: None)


def rolled(app):
    """Roll forward, and return the run that the page asks to have solved."""
    click(app, "Roll forward")
    return Store().get(Store().summaries()[0].id)


def test_without_a_plan_it_says_what_to_do():
    assert "There is no plan yet" in text_of(open_page(page.NEXT_WEEK))


def test_it_works_from_the_released_plan_and_rolls_no_experiment():
    base, variant = released().id, replace(PROBLEM, tank_litres=900)
    other = Store().save_plan(PROBLEM, PLAN, name="Newer")
    trial = Store().save_plan(variant, PLAN, name="Trial", parent_id=base, experiment=True)
    assert "Version 1, released" in text_of(open_page(page.NEXT_WEEK))
    assert "not the released plan" in text_of(open_page(page.NEXT_WEEK, run=other))
    buttons = open_page(page.NEXT_WEEK, run=trial).button
    assert next(button for button in buttons if button.label == "Roll forward").disabled


def test_the_periods_are_in_order_and_a_long_horizon_opens_on_its_end():
    released()
    assert list(grids(open_page(page.NEXT_WEEK))[1]) == ["Item", "W2", "W3", "W4 (new)"]
    released(make_problem([[1] * 12]), make_plan())
    columns = list(grids(open_page(page.NEXT_WEEK))[1])
    assert columns[1:] == [*(f"W{t}" for t in range(6, 13)), "W13 (new)"]


def test_the_frozen_span_holds_the_solve_and_stays_out_of_the_data():
    released()
    run = rolled(open_page(page.NEXT_WEEK))
    assert {(pin.period, pin.is_frozen) for pin in run.problem.pins} == {("W2", True)}
    assert (run.options.change_cost, run.start.lots) == (5, PLAN.lots[2:])
    assert plant_problem() == PROBLEM
    app = click(open_page(page.NEXT_WEEK, run=finish(Store(), run.id).id), "Release this plan")
    confirm(app, "Release this plan", "Release")
    assert plant_problem() == replace(run.problem, pins=())


def test_changes_on_the_data_page_go_forward_and_can_thaw_the_span():
    released()
    assert "not frozen" not in text_of(open_page(page.NEXT_WEEK))
    put_plant(make_problem(PROBLEM.demand, periods={"W2": {"max_lots": 1}}))
    app = open_page(page.NEXT_WEEK)
    assert "can no longer run as planned, so it is not frozen" in text_of(app)
    problem = rolled(app).problem
    assert (problem.periods[0].max_lots, len(problem.pins)) == (1, 1)


def test_a_fault_on_the_data_page_stops_the_roll():
    released()
    type_in(Store(), "Demand", "A", "W2", "lots")
    app = open_page(page.NEXT_WEEK)
    assert "has 1 thing to fix first" in text_of(app)
    assert next(button for button in app.button if button.label == "Roll forward").disabled


def test_rolling_the_released_plan_again_gives_the_same_plant():
    released()
    first = rolled(open_page(page.NEXT_WEEK))
    app = open_page(page.NEXT_WEEK)
    assert "This plan has been rolled forward" in text_of(app)
    again = rolled(app)
    assert again.id != first.id
    assert (again.problem, again.options, again.start) == (
        first.problem,
        first.options,
        first.start,
    )


def test_lines_and_materials_are_asked_about_and_carried():
    problem = make_problem(
        [[10, 0]],
        carry_over=True,
        lines=(Line(name="PET"), Line(name="Cans")),
        line_periods=tuple(
            LinePeriod(line="Cans", period=name, capacity_minutes=300) for name in ("W1", "W2")
        ),
        materials=(Material(name="Caps", initial_stock=50, lead_periods=2),),
        recipes=(Recipe(item="A", material="Caps", per_unit=2),),
        deliveries=(Delivery(material="Caps", period="W1", quantity=7),),
    )
    released(problem, make_plan(("W1", "A", 10, "Cans")))
    app = open_page(page.NEXT_WEEK)
    assert grids(app)[1]["Delivered"] == ["7"]
    next(box for box in app.selectbox if box.label == "PET was left set up for").select("A")
    next(field for field in app.number_input if field.label == "Minutes on PET").set_value(80)
    release(Store(), finish(Store(), rolled(app).id))
    carried = plant_problem()
    assert [line.initial_item for line in carried.lines] == ["A", "A"]
    assert [line.capacity[-1] for line in carried.arrays.lines] == [80, 300]
    assert carried.materials[0].initial_stock == 37


def test_a_draft_of_the_first_release_opens(planner_home):
    entries = '{"made": {"A": 4.0}, "sold": {}, "new_demand": {"B": 9.0}, "revised": {}}'
    draft = f'{{"format": 1, "entries": {entries}}}'
    first_release_with(planner_home, {f"next-week-{BASE_RUN}": draft})
    shown = text_of(open_page(page.NEXT_WEEK, run=BASE_RUN))
    assert "Made otherwise: A 4 (planned 100)." in shown
    assert "W3 is new, with a demand of 9 cases." in shown


def test_a_count_file_is_asked_about_and_then_replaces_the_stock():
    released()
    app = open_page(page.NEXT_WEEK)
    app.file_uploader[0].set_value(("count.csv", b"Item,Stock,Unit\nB,7,CS\n", "text/csv"))
    assert "count.csv is not used yet" in text_of(checked(app.run()))
    app.selectbox[0].select("They are the same")
    assert "Counted otherwise: B 7 (expected 0)." in text_of(checked(app.run()))


def test_a_demand_file_fills_the_new_period():
    released()
    app = open_page(page.NEXT_WEEK)
    app.file_uploader[1].set_value(("demand.csv", b"Item,W4\nA,70\nB,5\n", "text/csv"))
    assert "W4 is new, with a demand of 75 units." in text_of(checked(app.run()))


def test_a_minimum_lot_that_no_longer_fits_stops_the_roll_until_it_may_be_lowered():
    roomy = {"W1": {"capacity_minutes": 2000}}
    released(make_problem([[0, 0, 0]], item={"min_lot": 1500}, periods=roomy), make_plan())
    app = open_page(page.NEXT_WEEK)
    assert "no period can hold the minimum lot" in app.error[0].value
    assert "Roll forward" not in [button.label for button in app.button]
    next(one for one in app.toggle if "Lower such minimum lots" in one.label).set_value(True).run()
    assert "Roll forward" in [button.label for button in app.button]


def rolled_page(problem, old, new):
    """The old plan was made for the periods that it has lots in."""
    count, old = len({lot.period for lot in old.lots}), with_ids(problem, old)
    earlier = make_problem([row[:count] for row in problem.demand])
    parent, new = Store().save_plan(earlier, old, name="Old"), with_ids_of(problem, new, old)
    cost = check(problem, new).cost
    result = Result(status="feasible", method="auto", solver="cbc", seconds=1, plan=new, cost=cost)
    place = {"start": old, "parent_id": parent, "tags": {"rolled": []}}
    return open_page(page.NEXT_WEEK, run=Store().save_result(problem, Options(), result, **place))


def test_what_changed_leaves_out_the_new_period_and_claims_no_saving_on_it():
    old = make_plan(*LOTS[:2], ("W2", "B", 40), ("W2", "A", 20))
    app = rolled_page(with_frozen_periods(PROBLEM, old, 1), old, PLAN)
    assert "also covers W3. The old one does not, so no saving is claimed" in text_of(app)
    assert "4 lots still to run: 1 resized. Newly planned in W3: 1 lot." in text_of(app)
    assert "Frozen: 2 lots in W1." in text_of(app)
    assert (app.dataframe[0].value["Item"].tolist(), app.metric[0].delta) == (["B"], "")


def test_a_new_period_that_the_search_left_empty_is_named():
    old = make_plan(*LOTS[:4])
    assert "nothing to make in W3" in text_of(rolled_page(PROBLEM, old, old))


def test_a_saving_is_claimed_against_an_old_plan_of_the_same_periods():
    app = rolled_page(PROBLEM, make_plan(*LOTS[:4], ("W3", "A", 4)), PLAN)
    assert "which is 100 more. All of that difference is the price that" in text_of(app)
