"""Pins that cannot be kept are named, with the rule that they break."""

import math

import pytest

from planner import Pin, Syrup, solve
from planner.search.messages import Infeasible
from tests.builders import make_problem
from tests.search.in_process import run

DEMAND = [[10, 10]] * 3
HARMLESS = (Pin(period="W2", item="A", quantity=10), Pin(period="W2", item="C", position=1))


def pin(item, quantity=None, position=None):
    return Pin(period="W1", item=item, quantity=quantity, position=position)


@pytest.mark.parametrize("method", ["ts", "dl", "auto"])
@pytest.mark.parametrize(
    ("rule", "culprits", "plant"),
    [
        ("the line's capacity", (pin("A", 500), pin("B", 495)), {}),
        ("the limit on lots", (pin("A"), pin("B")), {"periods": {"W1": {"max_lots": 1}}}),
        (
            "the limit on tanks",
            (pin("A", 5), pin("B", 5)),
            {
                "syrups": (Syrup(name="S"), Syrup(name="T")),
                "items": {"B": {"syrup": "T"}},
                "period": {"max_tanks": 1, "max_lots": 3},
            },
        ),
        (
            "the tank minimum",
            (pin("B", 5),),
            {
                "syrups": (Syrup(name="S"), Syrup(name="T", min_litres=50)),
                "items": {"B": {"syrup": "T"}},
            },
        ),
        (
            "a forbidden changeover",
            (pin("A", position=1), pin("B", position=2)),
            {"changeover_minutes": ((0, math.inf, 9), (9, 0, 9), (9, 9, 0))},
        ),
    ],
)
def test_only_the_pins_to_blame_are_named(rule, culprits, plant, method):
    problem = make_problem(DEMAND, pins=HARMLESS + culprits, **plant)
    findings, messages = run(problem, method, "highs" if method == "auto" else "cbc")
    pins, explanation = messages[Infeasible][-1].pins, messages[Infeasible][-1].text
    assert findings.best is None
    assert set(pins) == set(culprits)
    assert rule in explanation and "W2" not in explanation


def test_the_result_is_infeasible_and_has_no_bound():
    culprits = (pin("A", 500), pin("B", 495))
    result = solve(make_problem(DEMAND, pins=HARMLESS + culprits))
    assert (result.status, result.plan, result.bound) == ("infeasible", None, None)
    assert result.conflict == culprits
    assert result.messages == (
        "These pins cannot be kept together, because they break the line's capacity: "
        "A in W1, quantity 500; B in W1, quantity 495.",
    )
