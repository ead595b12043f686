"""A period is marked as closed exactly when the checker objects to the move."""

import pytest

from planner.core.checker import check
from planner.core.problem import Delivery, Material, Recipe
from planner.core.violations import Rule
from planner.editing.lot_edits import move_lot
from planner.editing.obstacles import closed_periods
from tests.builders import make_plan, make_problem

DEMAND = [[0, 50, 60, 0], [30, 0, 0, 90]]
PLAN = make_plan(("W1", "B", 30), ("W2", "A", 50), ("W3", "A", 60), ("W4", "B", 90))
PLANTS = {
    Rule.WAREHOUSE: {"periods": {"W2": {"warehouse_space": 70}}},
    Rule.TANK_COUNT: {"period": {"max_tanks": 1, "max_lots": 9}, "tank_litres": 100},
    Rule.MATERIAL: {
        "materials": (Material(name="Lid", initial_stock=50, lead_periods=3),),
        "recipes": (Recipe(item="A", material="Lid", per_unit=1),),
        "deliveries": (Delivery(material="Lid", period="W3", quantity=60),),
    },
}


@pytest.mark.parametrize("rule", PLANTS)
def test_the_marks_agree_with_the_checker(rule):
    problem = make_problem(DEMAND, **PLANTS[rule])
    report = check(problem, PLAN)
    assert report.is_valid
    objects = [
        [
            not check(problem, move_lot(problem, PLAN, index, period.name, None, 1)).is_valid
            for period in problem.periods
        ]
        for index in range(len(PLAN.lots))
    ]
    assert any(map(any, objects))
    assert closed_periods(report.evaluation)[rule].tolist() == objects
