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
        (wording.money(0.00024525), "0.000245"),
        (wording.at_least(0.0002459), "0.000245"),
        (wording.gap(0.14001), "14.1%"),
        (wording.gap(1e-9), "0%"),
        (wording.gap(None), "–"),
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
        (100, 80, "gap is 20.0%: no plan can cost less than 80."),
        (10_081, 10_000, "gap is 0.9%"),  # rounded up, or it would not be proven
        (100_005, 100_000, "gap is 0.01%"),
        (2000, 1999.9, "less than 1,999."),
        (4_000_000, 5000, "may be far from the best"),
        (100, None, "Nothing is proven"),
        (100, 0, "Nothing is proven"),
    ],
)
def test_the_gap_in_words_claims_only_what_the_bound_proves(cost, bound, words):
    assert words in wording.gap_in_words(result(cost, bound))


def test_a_proof_that_holds_only_with_pins_names_them():
    assert wording.gap_in_words(result(9, 9), pins=1) == "This is the best plan with your 1 pin."
    assert "no plan with your 2 pins can cost less" in wording.gap_in_words(result(9, 8), pins=2)
