"""What the report says. That it draws offline is tested in a browser."""

from planner.core.problem import Syrup
from planner.core.result import Options
from planner.reports.offline_report import html_report
from tests.builders import make_plan, make_problem
from tests.scenarios.builders import calendar_plant, make_result, make_side


def report_of(store, problem, result):
    return html_report(store.get(store.save_result(problem, Options(), result)))


def test_a_run_without_a_plan_says_so(store):
    assert "has no plan" in report_of(store, make_problem([[1]]), make_result(None, None))


def test_a_plan_without_lots_says_so(store):
    plant = make_problem([[0]])
    report = report_of(store, plant, make_side("", plant).result)
    assert "Nothing is bottled" in report
    assert "uses no syrup" in report


def test_with_a_calendar_the_schedule_is_on_the_clock(store):
    plant = calendar_plant()
    report = report_of(store, plant, make_side("", plant, ("W1", "A", 90), gap=0.01).result)
    assert "<td>Mon 2 Nov 07:30</td>" in report
    assert "at most 1.1% above the best possible" in report


def test_a_quantity_is_not_rounded_under_its_tank_s_minimum(store):
    plant = make_problem([[1]], syrups=(Syrup(name="S", min_litres=10.004),))
    run_id = store.save_plan(plant, make_plan(("W1", "A", 10.004)), name="Mine")
    assert ">10.004</td>" in html_report(store.get(run_id))


def test_the_figures_of_a_column_have_the_same_decimals(store):
    plant = make_problem([[30], [12.5]])
    report = report_of(
        store, plant, make_side("", plant, ("W1", "A", 30), ("W1", "B", 12.5)).result
    )
    assert ">30.00</td>" in report
    assert ">12.50</td>" in report
