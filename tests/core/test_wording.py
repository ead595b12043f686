import pytest

from planner.core import wording
from planner.core.evaluation import Cost
from planner.core.result import Result


def result(cost, bound):
    costs = Cost(holding=cost, backorder=0, changeover=0, startup=0, safety=0, overtime=0)
    return Result(
        status="feasible", method="auto", solver="cbc", seconds=1, cost=costs, bound=bound
    )


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (wording.money(23103.4, "R$"), "R$ 23,103"),
        (wording.money(12.5), "12.50"),
        (wording.money(-1e-9), "0"),
        (wording.money(None, "R$"), "–"),
        (wording.quantity(5384.6, "cases"), "5,385 cases"),
        (wording.number(100.0), "100"),
        (wording.number(999.99), "1,000"),
        (wording.number(0.0), "0"),
        (wording.number(0.004), "0.004"),
        (wording.hours(45), "45 min"),
        (wording.hours(750), "12.5 h"),
        (wording.seconds(119.7), "2 min"),
        (wording.percent(0.99999), "99.9%"),
        (wording.percent(1.0), "100.0%"),
        (wording.percent(0.00001), "<0.1%"),
    ],
)
def test_numbers(shown, expected):
    assert shown == expected


@pytest.mark.parametrize(
    ("cost", "bound", "words"),
    [
        (100, 100, "is the best possible"),
        (0, 0, "is the best possible"),
        (100, 80, "at most 25.0% above"),  # the gap is 20%, but the best may be 80
        (10_081, 10_000, "at most 0.9% above"),  # rounded up, or it would not be proven
        (100_005, 100_000, "at most 0.01% above"),
        (2000, 1999.9, "less than 1,999."),
        (4_000_000, 5000, "may be far from the best"),
        (100, None, "Nothing is proven"),
        (100, 0, "Nothing is proven"),
    ],
)
def test_the_gap_in_words_claims_only_what_the_bound_proves(cost, bound, words):
    assert words in wording.gap_in_words(result(cost, bound))
