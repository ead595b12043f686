from dataclasses import replace

import pytest

from planner.core.errors import InputError
from planner.core.problem import Syrup
from planner.reports.charts.what_if_charts import costs_side_by_side, sweep_curve
from planner.scenarios import comparison, sweep
from planner.scenarios import variants as scenarios
from planner.scenarios.comparison import Side
from planner.scenarios.factors import factors_for
from planner.scenarios.proof import cost_verdict
from tests.builders import make_problem
from tests.scenarios.builders import make_result, make_side

PLANT = make_problem([[100, 100], [50, 0]], period={"capacity_minutes": 200}, currency="€")
BASE = make_side("Base", PLANT, ("W1", "A", 100), ("W1", "B", 50), ("W2", "A", 100))
BUSY = make_side(
    "Busy",
    scenarios.scale_demand(PLANT, 50),
    ("W1", "A", 115),
    ("W1", "B", 75),
    ("W2", "A", 185),
)


@pytest.mark.parametrize(
    ("base", "other", "finding", "words"),
    [
        ((100, 100), (120, 120), "dearer", "20 (20.0%) more than the base. This is proven"),
        ((100, 100), (100, 100), "equal", "the same as the base. This is proven"),
        ((100, 99), (120, 118), "dearer", "at least 18 more"),
        ((100, 99), (80, 78), "cheaper", "by at least 19"),
        ((100, 90), (120, 105), "dearer", "not by how much: with the best plans it could be"),
        ((100, 90), (85, 60), "cheaper", "from 5 to 40 less"),
        ((100, 90), (95, 95), "unproven", "from 5 less to 5 more"),
        ((100, 100), (120, 99), "unproven", "proves nothing"),
        ((100, 90), (100, 90), "unproven", "proves nothing"),
        ((100, None), (50, 50), "unproven", "no proven bound"),
        ((100, None), (90, 50), "unproven", "may come from the search and not from the change"),
        ((100, None), (150, 140), "dearer", "from 40 to 150 more"),
        ((100, 100), (None, 20), "incomparable", "It has no plan"),
        ((None, None), (5, 5), "incomparable", "The base has no plan"),
    ],
)
def test_a_difference_is_proven_only_if_the_two_ranges_are_apart(base, other, finding, words):
    verdict = cost_verdict(make_result(*base), make_result(*other))
    assert verdict.finding == finding
    assert words in verdict.text


@pytest.mark.parametrize(
    ("bound", "status", "finding"),
    [(99.995, "optimal", "equal"), (99.995, "feasible", "unproven"), (99, "optimal", "unproven")],
)
def test_equal_costs_are_proven_equal_within_the_usual_gap_alone(bound, status, finding):
    result = make_result(100, bound, status=status)
    assert cost_verdict(result, result).finding == finding


def test_runs_of_one_input_differ_only_in_their_plans():
    lavish = make_side("Lavish", PLANT, ("W1", "A", 120), ("W1", "B", 50), ("W2", "A", 80), gap=0.9)
    assert comparison.verdict(BASE, lavish).text == (
        "It costs € 20 (200.0%) more than the base. The input is the same, so only the plans can "
        "differ."
    )


def test_costs_in_two_currencies_are_not_compared():
    dollars = replace(BUSY, problem=replace(BUSY.problem, currency="$"))
    assert not comparison.verdict(BASE, dollars).is_proven


def test_the_figures_of_each_run():
    table = comparison.figures_table([BASE, BUSY, Side("Empty", PLANT, None)]).set_index("Figure")
    assert table.loc["Total cost"].tolist() == ["€ 10", "€ 3,510", "–"]
    assert table.loc["Backorders"].tolist() == ["€ 0", "€ 3,500", "–"]
    assert table.loc["Demand on time"].tolist() == ["100.0%", "90.7%", "–"]
    assert table.loc["Changeover time"].tolist() == ["10 min", "10 min", "–"]
    assert not {"Overtime", "Cleaning", "Production", "Waiting for syrup"} & set(table.index)


def test_items_that_are_newly_late_come_first():
    plant = make_problem([[10], [10], [10], [10], [10]])
    before = make_side("", plant, ("W1", "B", 5), ("W1", "C", 5), ("W1", "D", 10), ("W1", "E", 10))
    after = make_side("", plant, ("W1", "A", 10), ("W1", "B", 7), ("W1", "D", 6), ("W1", "E", 10))
    assert comparison.lateness_table(before, after).to_numpy().tolist() == [
        ["D", "Newly late", 0, 4, "W1"],
        ["C", "Later", 5, 10, "W1"],
        ["B", "Less late", 5, 3, "W1"],
        ["A", "No longer late", 10, 0, ""],
    ]


def test_a_plan_that_breaks_a_rule_is_not_shown():
    overloaded = make_side("Overloaded", PLANT, ("W1", "A", 500))
    assert overloaded.figures == {}
    assert comparison.verdict(BASE, overloaded).finding == "incomparable"
    assert comparison.moves_table(BASE, overloaded) is None


def test_the_download_keeps_figures_as_numbers():
    sheets = comparison.comparison_sheets([BASE, BUSY])
    figures = sheets["Figures"].set_index("Figure")
    assert figures.loc["Demand on time (%)"].tolist() == pytest.approx([100, 100 * 340 / 375])
    assert sheets["Input differences"].iloc[0].tolist() == ["Demand", "A, W1", 100, 150]
    assert sheets["Moved lots"]["Quantity after"].tolist() == [115, 75, 185]
    assert len(sheets["Lots"]) == 6


def test_a_run_beside_its_copy_has_nothing_that_moved_or_differs():
    copy = replace(BASE, label="Copy")
    moves = comparison.moves_table(BASE, copy)
    assert comparison.moves_in_words(moves) == "The lots are the same as the base's."
    sheets = comparison.comparison_sheets([BASE, copy])
    assert sheets["Moved lots"].empty
    assert sheets["Input differences"].empty


def test_the_cost_bars_stack_to_each_total():
    chart = costs_side_by_side({"<b>": BASE.result.cost, "Busy": BUSY.result.cost})
    assert [sum(trace.x[row] for trace in chart.data) for row in (0, 1)] == [10, 3510]
    assert chart.layout.yaxis.ticktext[0] == "&lt;b&gt;"


def test_a_sweep_is_in_rising_order_without_repeats():
    points = sweep.sweep_points(
        PLANT,
        factors_for(PLANT)["Demand change"],
        [10, -10, 10],
        {"scope": "item B", "period": "W1"},
    )
    assert [(p.side.label, p.side.problem.demand[1][0]) for p in points] == [
        ("Demand -10% for item B in W1", 45),
        ("Demand +10% for item B in W1", 55),
    ]


def test_a_sweep_names_every_impossible_value():
    plant = replace(PLANT, syrups=(Syrup(name="S", min_litres=500),))
    with pytest.raises(InputError) as raised:
        sweep.sweep_points(plant, factors_for(plant)["Tank size"], [100, 200, 900], {})
    assert [f.message.split(":")[0] for f in raised.value.faults] == [
        "Tanks of 100 L",
        "Tanks of 200 L",
    ]


def test_each_step_of_a_sweep_says_whether_it_is_proven():
    figures = [(100, 95), (110, 105), (112, 108), (None, None)]
    points = [sweep.Point(v, Side("", PLANT, make_result(*f))) for v, f in enumerate(figures)]
    assert sweep.steps(points) == ["", "Proven dearer", "Within the gaps", ""]
    assert "1 of 2" in sweep.sweep_verdict(points)


def test_a_point_without_a_plan_is_a_hole_in_the_curve():
    band, costs, bounds = sweep_curve([1, 2, 3], [10, None, 30], [9, 15, 28], "x").data
    assert (costs.y, bounds.y, band.y) == ((10, None, 30), (9, 15, 28), (10, 30, 28, 9))
