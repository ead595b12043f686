"""What could be read two ways is asked about, and what only looks like it is not."""

import pytest

from tests.workbook.files import DEMAND, only_fault, problem_in, told
from tests.workbook.test_export_variants import reading_of, wide
from tests.workbook.test_exports import ROWS

WIDE = wide("Week 51", "Week 52")


def asked(reading):
    """The one open question's topic, and the cell that its fault names."""
    (question,) = reading.open_questions
    return question.topic, only_fault(reading).cell


def shared_among(parts):
    rows = ([item, day, *part] for item, day, cases in ROWS for part in parts(cases))
    return [["Item", "Date", "Customer", "Qty"], *rows]


@pytest.mark.parametrize(
    "parts",
    [
        lambda q: [(f"Shop {q}", q), ("Kokku", q)],
        lambda q: [("Kokku", q), (f"Shop {q}", q)],
        lambda q: [(f"Shop {q}", q), (f"Shop {q} kokku", q)],
        lambda q: [*([("Inn", 250), ("Shop", 50)] if q == 300 else [("Inn", q)]), ("Kokku", q)],
    ],
)
def test_the_subtotal_of_a_single_row_is_asked_about(parts):
    assert asked(reading_of(shared_among(parts)))[0] == "subtotals"
    assert reading_of(shared_among(parts), subtotals="They are sub").problem.demand == DEMAND


@pytest.mark.parametrize("word", ["Toplam", "Razem", "Итого", "小计", "Összesen", "Sous-total"])
def test_a_subtotal_in_another_language_is_left_out(word):
    assert problem_in(reading_of(shared_among(lambda q: [("Inn", q), (word, q)]))).demand == DEMAND


def test_equal_halves_add_up():
    reading = reading_of(shared_among(lambda q: [("North", q / 2), ("South", q / 2)]))
    assert problem_in(reading).demand == DEMAND
    assert told(reading, "cell A3", "subtotal")
    orders = shared_among(lambda q: [(f"SO{q}", q / 2), (f"SO{q}1", q / 2)])
    assert problem_in(reading_of(orders)).demand == DEMAND
