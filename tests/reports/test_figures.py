import json
import math
from dataclasses import replace

import pytest

from planner.core.evaluation import evaluate
from planner.core.problem import LineItem, Syrup, Tank
from planner.core.result import Progress
from planner.reports import charts
from tests.builders import make_plan, make_problem
from tests.reports.plants import room_evaluation, room_plant
from tests.reports.test_gantt import traces

PLAN_CHARTS = (
    charts.gantt,
    charts.tank_fills,
    charts.tank_counts,
    charts.cost_by_kind,
    charts.cost_by_period,
    charts.cost_by_item,
    charts.stock,
    charts.stock_map,
    charts.load,
    charts.cover,
    charts.warehouse,
)
MARKUP = "<i>x</i> $a$ %{y}"


@pytest.fixture
def evaluation():
    """A makes 2,400 L of S and 400 too many; B makes 500 L of T and is 100 late."""
    problem = make_problem(
        [[2000, 400], [600, 0]],
        items={"B": {"syrup": "T", "safety_stock": 50, "safety_cost": 2}},
        period={"capacity_minutes": 2700, "overtime_minutes": 300, "overtime_cost": 3},
        syrups=(Syrup(name="S", min_litres=300), Syrup(name="T", min_litres=200)),
    )
    return evaluate(problem, make_plan(("W1", "A", 2400), ("W1", "B", 500)))


def test_tanks_are_drawn_against_minimum_size_and_limit(evaluation):
    fills, counts = traces(charts.tank_fills(evaluation)), traces(charts.tank_counts(evaluation))
    assert (fills["S"].y, fills["T"].y) == ((1000, 1000, 400), (500,))
    assert fills["Minimum"].y[::3] == (300, 300, 300, 200)
    assert set(fills["Tank size"].y[::3]) == {1000}
    assert (counts["S"].y, counts["Limit"].y[0]) == ((3, 0), 10)


def test_thousands_of_tanks_share_a_bar():
    evaluation = evaluate(make_problem([[1]], tank_litres=2), make_plan(("W1", "A", 9001)))
    bars = traces(charts.tank_fills(evaluation))["S"]
    assert (bars.y, bars.text) == ((2, 1), ("×4500", ""))


def test_a_syrup_has_one_colour_on_every_chart(evaluation):
    drawn = [traces(chart(evaluation)) for chart in PLAN_CHARTS[:3]]
    colours = {(one["S"].marker.color, one["T"].marker.color) for one in drawn}
    ((of_s, of_t),) = colours
    assert of_s != of_t == traces(charts.stock(evaluation, "B"))["Made"].marker.color


def test_the_cost_charts_add_up_to_the_total(evaluation):
    total = 400 + 2 * 100 * 100 + 10 + 2 * 50 * 2 + 210 * 3
    by_period = [trace for trace in charts.cost_by_period(evaluation).data if trace.type == "bar"]
    assert sum(charts.cost_by_kind(evaluation).data[0].x) == total
    assert sum(sum(trace.y) for trace in by_period) == total
    assert sum(sum(trace.x) for trace in charts.cost_by_item(evaluation).data) == total - 210 * 3


def test_stock_and_backorders_stand_beside_demand(evaluation):
    of_a, of_b = (traces(charts.stock(evaluation, item)) for item in "AB")
    assert (of_a["Demand"].y, of_a["Closing stock"].y) == ((2000, 400), (400, 0))
    assert (of_b["Backorders"].y, of_b["Safety stock"].y[0]) == ((-100, -100), 50)
    assert list(charts.stock_map(evaluation).data[0].text[1]) == ["100 late", "100 late"]


def test_load_is_in_hours_against_capacity_and_overtime(evaluation):
    drawn = traces(charts.load(evaluation))
    assert drawn["Bottling"].y == pytest.approx((2900 / 60, 0))
    assert (drawn["Capacity"].y[0], drawn["With all overtime"].y[0]) == (45, 50)


def test_each_line_has_its_own_load_with_its_own_stops():
    pet, cans = (traces(charts.load(room_evaluation(), line)) for line in ("PET", "Cans"))
    assert (pet["Bottling"].y[0], pet["Waiting for syrup"].y[0]) == (15, 1)
    assert (cans["Bottling"].y[0], cans["Cleaning"].y[0]) == (4, 0.5)
    assert "Cleaning" not in pet


def test_a_batch_is_drawn_against_its_own_tank_and_no_limit_is_no_line():
    tanks = Tank(name="T1", litres=600, lines=("PET",)), Tank(name="T2", litres=250)
    evaluation = room_evaluation(tanks=(tanks[0], replace(tanks[1], lines=("Cans",))))
    fills = traces(charts.tank_fills(evaluation, "W1"))
    assert (fills["S"].y, fills["T"].y) == ((600, 300), (240,))
    assert fills["Tank size"].y[::3] == (600, 600, 250)
    assert "Limit" not in traces(charts.tank_counts(evaluation))


def test_stock_stands_against_the_warehouse_where_it_has_a_limit():
    space = {"W1": {"warehouse_space": 50, "overflow_cost": 1}}
    problem = make_problem([[0, 0]], item={"space_per_unit": 2}, periods=space)
    drawn = traces(charts.warehouse(evaluate(problem, make_plan(("W1", "A", 40)))))
    assert (drawn["Space used"].y, drawn["Over the space"].y) == ((50, 80), (30, 0))
    assert drawn["Warehouse space"].y[::3] == (50, None)


def test_cover_stands_between_its_limits():
    problem = make_problem([[10, 10]], item={"max_cover": 1.5, "closing_stock": 15})
    evaluation = evaluate(problem, make_plan(("W1", "A", 30)))
    drawn = traces(charts.cover(evaluation, "A"))
    assert drawn["Cover"].y == (2, 1)
    assert (drawn["Lower limit"].y[::3], drawn["Upper limit"].y[::3]) == ((None, 1.5), (1.5, 1.5))
    labels = charts.stock_map(evaluation, in_periods=True).data[0].text[0]
    assert list(labels) == ["2 high", "1 low"]


def test_a_line_s_heat_map_has_only_what_it_makes():
    makes = ("PET", "A"), ("Cans", "B"), ("Cans", "C")
    problem = room_plant(line_items=tuple(LineItem(line=m, item=j) for m, j in makes))
    figure = charts.changeover_heat_map(problem, line="Cans")
    assert figure.layout.yaxis.ticktext == ("B", "C")
    assert "Forbidden" not in traces(figure)


def test_the_heat_map_runs_from_row_to_column_and_crosses_what_is_forbidden():
    problem = make_problem([[1], [1]], changeover_minutes=((0, 25), (math.inf, 0)))
    drawn = traces(charts.changeover_heat_map(problem))
    assert drawn["Changeovers"].z[0][1] == 25
    assert (drawn["Forbidden"].y, drawn["Forbidden"].x) == ((1,), (0,))


def test_progress_leaves_out_what_is_not_known_yet():
    history = (Progress(1, None, 50), Progress(2, 90, 60))
    drawn = traces(charts.progress({"Run": history}, until=5))
    assert (drawn["Best plan"].x, drawn["Best plan"].y) == ((2, 5), (90, 90))
    assert drawn["Bound"].y == (50, 60, 60)


@pytest.mark.parametrize("chart", PLAN_CHARTS)
def test_an_empty_plan_of_an_empty_plant_still_draws(chart):
    water = {"syrup": None, "syrup_per_unit": 0}
    problem = make_problem([[0]], item=water, period={"capacity_minutes": 0}, syrups=())
    drawn = json.dumps(chart(evaluate(problem, make_plan())).to_plotly_json())
    assert "NaN" not in drawn
    assert "Infinity" not in drawn


@pytest.mark.parametrize("chart", [*PLAN_CHARTS, lambda e: charts.changeover_heat_map(e.problem)])
def test_names_stay_plain_text(chart):
    plain = make_problem([[5], [5]])
    problem = replace(
        plain,
        items=tuple(replace(item, name=item.name + MARKUP, syrup=MARKUP) for item in plain.items),
        syrups=(Syrup(name=MARKUP),),
        periods=(replace(plain.periods[0], name=MARKUP),),
        unit=MARKUP,
        currency=MARKUP,
    )
    plan = make_plan(*((MARKUP, item.name, 9) for item in problem.items))
    drawn = str(chart(evaluate(problem, plan)).to_plotly_json())
    assert "&lt;i&gt;" in drawn
    assert not any(markup in drawn for markup in ("<i>", "$a$", "%{y}"))
