"""The promised day against every plan of a tiny plant, shipped by a simulation of its own."""

import random
from itertools import permutations, product

import pytest

from tests.builders import make_plan
from tests.promising.plants import ask, dated_plant, day, order

STEP, SETUP, A_DAY, WEEK = 50, 10, 100, 500


def service(lots, stock, orders):
    """Return each order's units on time, its last day (7 if never) and its units in all."""
    spans, minute = [], -SETUP
    for item, quantity in lots:
        spans.append((item, minute + SETUP, quantity))
        minute += SETUP + quantity
    if minute > WEEK:
        return None
    left, on_time, last = [o[1] for o in orders], [0] * len(orders), [7] * len(orders)
    gone = dict.fromkeys(stock, 0)
    for today in range(7):
        free = {item: stock[item] - gone[item] for item in stock}
        for item, start, quantity in spans:
            free[item] += min(max(A_DAY * (today + 1) - start, 0), quantity)
        for k, (item, _, due) in sorted(enumerate(orders), key=lambda pair: pair[1][2]):
            if due <= today and left[k]:
                part = min(left[k], free[item])
                left[k], free[item], gone[item] = (
                    left[k] - part,
                    free[item] - part,
                    gone[item] + part,
                )
                on_time[k] += part if due == today else 0
                last[k] = 7 if left[k] else today
    return [(on_time[k], last[k], orders[k][1] - left[k]) for k in range(len(orders))]


def first_day(plans, before, stock, orders, item, quantity):
    for today, lots in product(range(7), plans):
        if after := service(lots, stock, [*orders, (item, quantity, today)]):
            pairs = zip(before, after, strict=False)
            is_kept = all(b[0] <= a[0] and b[1] >= a[1] and b[2] <= a[2] for b, a in pairs)
            if is_kept and after[-1][0] == quantity:
                return day(today)
    return None


def every_plan():
    for size in range(4):
        for items, sizes in product(permutations("ABC", size), product(range(1, 11), repeat=size)):
            if STEP * sum(sizes) + SETUP * (size - 1) <= WEEK:
                yield [(item, STEP * n) for item, n in zip(items, sizes, strict=True)]


PLANS = list(every_plan())


def both_answers(seed):
    draw = random.Random(seed)
    lots, stock = draw.choice(PLANS), {item: draw.choice([0, 0, 50, 120]) for item in "ABC"}
    orders = [
        (draw.choice("ABC"), draw.randrange(20, 140, 10), draw.randrange(5)) for _ in range(3)
    ]
    item, quantity = draw.choice("ABC"), draw.randrange(30, 300, 10)
    problem = dated_plant(
        ((0,), (0,), (0,)),
        item={"lot_multiple": STEP},
        items={name: {"initial_stock": units} for name, units in stock.items()},
        orders=tuple(order(f"O{k}", *one) for k, one in enumerate(orders)),
    )
    answer = ask(problem, make_plan(*(("W1", *lot) for lot in lots)), item, quantity)
    asked = service(lots, stock, orders), stock, orders, item, quantity
    return answer, first_day(PLANS, *asked), first_day([lots], *asked), asked


@pytest.mark.parametrize("seed", range(30))
def test_no_plan_at_all_gives_an_earlier_day(seed):
    answer, best, unchanged, asked = both_answers(seed)
    assert (answer.unchanged and answer.unchanged.day) == unchanged
    assert (answer.earliest and answer.earliest.day) == best
    if answer.earliest:
        offered = [(lot.item, lot.quantity) for lot in answer.earliest.report.evaluation.lots]
        assert first_day([offered], *asked) == best
