import pytest

from planner.core.evaluation import evaluate
from planner.editing.closing_cover import cover_to_offer
from tests.builders import make_plan, make_problem


@pytest.mark.parametrize(
    ("item", "settings", "made", "offer"),
    [
        ({"initial_stock": 80}, {}, 120, 0.8),
        ({"initial_stock": 80}, {}, 190, None),  # it ends with nearly as much
        ({"initial_stock": 2}, {}, 198, None),  # it began with next to none
        ({"initial_stock": 80}, {"closing_cover": 0}, 120, None),
        ({"initial_stock": 80, "closing_stock": 0}, {}, 120, None),
    ],
)
def test_cover_is_offered_only_where_none_is_set_and_the_stock_runs_out(
    item, settings, made, offer
):
    problem = make_problem([[100, 100]], item=item, **settings)
    assert cover_to_offer(evaluate(problem, make_plan(("W1", "A", made)))) == offer
