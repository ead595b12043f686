import pytest

from planner import Syrup
from planner.model.tank_rows import least_litres
from tests.builders import make_problem


@pytest.mark.parametrize(
    ("multiples", "shared", "alone"),
    [
        ((0, 0), 100, [100, 100]),
        ((45, 0), 100, [135, 100]),
        ((45, 70), 115, [135, 140]),
        ((50, 300), 100, [100, 300]),
        ((0.001, 70), 100, [100, 140]),
    ],
)
def test_the_least_that_whole_multiples_draw(multiples, shared, alone):
    problem = make_problem(
        [[1], [1]],
        items={name: {"lot_multiple": step} for name, step in zip("AB", multiples, strict=True)},
        syrups=(Syrup(name="S", min_litres=100),),
    )
    together, by_itself = least_litres(problem.arrays)
    assert together.ravel().tolist() == [shared, shared]
    assert by_itself.ravel().tolist() == alone
