"""Each cause of a shortage, alone, on a plan proven best; its remedy must then help."""

import math
from dataclasses import replace

import pytest

from planner.core.evaluation import evaluate
from planner.core.problem import Pin, Syrup
from planner.explain import reasons
from planner.explain.causes import explain
from planner.explain.remedies import Remedy, after_trial, leaves_short, remedy_for_surplus
from planner.explain.shortages import Shortage, find_shortages
from planner.explain.tank_surplus import find_tank_surpluses
from planner.explain.trials import Cause
from planner.search.local import cache
from tests.builders import make_plan, make_problem
from tests.editing.plants import best
from tests.explain.asking import explained, first_remedy, in_words

DEAR_TO_HOLD = {"holding_cost": 10}
B_MATTERS_LESS = {"items": {"B": {"backorder_cost": 50}}}
TANK_MINIMUM = {"syrups": (Syrup(name="S", min_litres=500),)}

# cause: the plant, the quantity short, and the remedy
ONLY_CAUSES = {
    "capacity": (make_problem([[1120]]), 120, "Add 2.0 h of line time in W1"),
    "tank_count": (
        make_problem([[250]], tank_litres=100, period={"max_tanks": 2}),
        50,
        "Add 1 tank in W1",
    ),
    "lot_count": (
        make_problem([[100], [100]], period={"max_lots": 1}, **B_MATTERS_LESS),
        100,
        "Allow 1 more lot in W1",
    ),
    "min_lot": (
        make_problem([[10, 490]], item={"min_lot": 500} | DEAR_TO_HOLD),
        10,
        "Lower the minimum lot of A to 10",
    ),
    "tank_minimum": (
        make_problem([[10]], item=DEAR_TO_HOLD, **TANK_MINIMUM),
        10,
        "Lower the tank minimum of S to 10 L",
    ),
    "lot_multiple": (
        make_problem([[125]], item={"lot_multiple": 120} | DEAR_TO_HOLD),
        5,
        "Drop the lot multiple of A",
    ),
    "forbidden_changeover": (
        make_problem(
            [[100], [100]], changeover_minutes=((0, math.inf), (math.inf, 0)), **B_MATTERS_LESS
        ),
        100,
        "Allow the changeover from B to A",
    ),
    "pin": (
        make_problem([[100, 0]], pins=(Pin(period="W1", item="A", quantity=60),)),
        40,
        "Unpin A in W1",
    ),
    Cause.LATE_IS_CHEAPER: (
        make_problem([[10, 500]], item={"startup_cost": 2000} | DEAR_TO_HOLD),
        10,
        "Pin 10 units of A in W1",
    ),
}


@pytest.mark.parametrize("cause", ONLY_CAUSES)
def test_the_only_cause_is_named_and_lifting_it_ends_the_shortage(cause):
    problem, short, title = ONLY_CAUSES[cause]
    base = evaluate(problem, best(problem).plan)
    (shortage,) = find_shortages(base)
    explanation = explain(base, shortage)
    assert shortage.quantity == pytest.approx(short)
    assert (explanation.causes, explanation.improvement) == ((cause,), None)

    remedy = first_remedy(base, explanation)
    assert remedy.title == title
    lifted = evaluate(remedy.problem, best(remedy.problem).plan)
    assert find_shortages(lifted) == []
    assert base.cost.total - lifted.cost.total == pytest.approx(remedy.saving, abs=1e-3)
    assert (remedy.saving < 0) == (cause == Cause.LATE_IS_CHEAPER)


def test_each_spell_says_how_much_and_until_when():
    evaluation = evaluate(make_problem([[10, 20, 0, 0, 5]]), make_plan(("W3", "A", 30)))
    first, second = find_shortages(evaluation)
    assert first == Shortage(
        item="A", steps=range(2), quantity=30, begins="W1", served_in="W3", cost=4000
    )
    assert [reasons.shortage_in_words(shortage, "cases") for shortage in (first, second)] == [
        "A is up to 30 cases short from W1 until W3.",
        "A is 5 cases short from W5 to the end of the plan.",
    ]


def test_a_plan_with_room_is_called_not_optimal():
    base, explanation = explained(make_problem([[100, 0]]), ("W2", "A", 100))
    assert in_words(base, explanation) == [
        "Making 100 units more in W1 breaks no rule and saves 10,000: "
        "this plan is not yet the best."
    ]
    remedy = first_remedy(base, explanation)
    assert (remedy.problem, remedy.start) == (base.problem, make_plan(("W1", "A", 100)))


def test_a_full_period_is_no_excuse_if_an_earlier_one_has_room():
    _, explanation = explained(make_problem([[0, 1200]]), ("W2", "A", 1000))
    assert (explanation.causes, explanation.ways[0].period) == ((Cause.NOT_OPTIMAL,), "W1")


def test_a_sliver_of_room_is_told_but_does_not_hide_the_limit():
    base, explanation = explained(make_problem([[1200]]), ("W1", "A", 995))
    assert in_words(base, explanation) == [
        "Making 205 units more in W1 would save 20,500, but:",
        "It needs 3.4 h of line time in W1, which has 5 min to spare.",
        "A part, 5 units, does fit in W1 and saves 500: this plan is not yet the best.",
    ]


def test_whole_cases_are_not_blamed_for_a_full_line():
    problem = make_problem([[1200]], item={"lot_multiple": 1}, period={"capacity_minutes": 1000.5})
    assert explained(problem, ("W1", "A", 1000))[1].causes == ("capacity",)


def test_two_limits_at_once_are_both_named():
    problem = make_problem([[1200]], period={"max_tanks": 1})
    base, explanation = explained(problem, ("W1", "A", 1000))
    assert explanation.causes == ("capacity", "tank_count")
    assert first_remedy(base, explanation).title == "Add 1 tank in W1, add 3.5 h of line time in W1"


def test_overtime_that_is_too_dear_is_a_choice_not_a_limit():
    problem = make_problem([[1100]], period={"overtime_minutes": 500, "overtime_cost": 101})
    _, explanation = explained(problem, ("W1", "A", 1000))
    assert (explanation.causes, explanation.ways[0].saving) == ((Cause.LATE_IS_CHEAPER,), -100)


def test_a_pin_on_the_later_lot_is_found():
    pins = (Pin(period="W2", item="A", quantity=100),)
    problem = make_problem([[100, 0, 0, 0]], item={"holding_cost": 50}, pins=pins)
    base, explanation = explained(problem, ("W2", "A", 100))
    assert first_remedy(base, explanation).title == "Unpin A in W2"


def test_a_pinned_position_that_takes_the_only_allowed_gap_is_a_limit():
    problem = make_problem(
        [[100], [100], [0]],
        changeover_minutes=((0, math.inf, 900), (10, 0, 900), (900, 900, 0)),
        pins=(Pin(period="W1", item="A", position=1),),
    )
    assert explained(problem, ("W1", "A", 100))[1].causes == ("pin", "forbidden_changeover")


def test_stock_made_to_fill_a_tank_is_pointed_out_and_a_lower_minimum_saves_its_cost():
    problem = make_problem([[100, 50]], **TANK_MINIMUM)
    base = evaluate(problem, best(problem).plan)
    (surplus,) = find_tank_surpluses(base)
    assert reasons.surplus_in_words(surplus, problem) == (
        "350 units of A in W1 bring a tank of S up to its minimum, and are not needed within "
        "this plan. Holding them costs 700."
    )
    remedy = remedy_for_surplus(base, surplus)
    assert not remedy.is_known_to_help
    tried = after_trial(base, remedy)
    assert (tried.is_known_to_help, tried.saving) == (True, pytest.approx(700))


def test_a_small_saving_is_found_beside_a_huge_backorder():
    syrups = (Syrup(name="S", min_litres=500), Syrup(name="T"))
    never_made = {"B": {"syrup": "T", "minutes_per_unit": 1e9}}
    problem = make_problem([[100, 50], [1e6, 0]], syrups=syrups, items=never_made)
    base = evaluate(problem, make_plan(("W1", "A", 500)))
    (surplus,) = find_tank_surpluses(base)
    tried = after_trial(base, remedy_for_surplus(base, surplus))
    assert tried.saving == pytest.approx(700, abs=1)


def test_a_remedy_that_leaves_its_item_late_is_told_from_one_that_serves_it():
    base = evaluate(make_problem([[1120]]), make_plan(("W1", "A", 1000)))
    longer = make_problem([[1120]], period={"capacity_minutes": 1200})
    for made, is_left_short in ((1000, True), (1120, False)):
        remedy = Remedy(title="", problem=longer, start=make_plan(("W1", "A", made)), saving=1)
        assert leaves_short(base, remedy, *find_shortages(base)) == is_left_short


def test_a_remedy_for_one_shortage_is_not_credited_with_easing_another_of_its_item():
    problem = make_problem([[100, 0, 100]])
    base = evaluate(problem, make_plan(("W2", "A", 100)))
    remedy = Remedy(title="", problem=problem, start=make_plan(("W2", "A", 200)), saving=1)
    left = {s.begins: leaves_short(base, remedy, s) for s in find_shortages(base)}
    assert left == {"W1": True, "W3": False}


def test_a_trial_without_the_compiled_search_says_so(monkeypatch):
    monkeypatch.setattr(cache, "is_ready", lambda: False)
    monkeypatch.setattr(cache, "compile_in_background", lambda: None)
    base = evaluate(make_problem([[5]]), make_plan(("W1", "A", 5)))
    tried = after_trial(base, Remedy(title="", problem=base.problem, start=base.plan, saving=0))
    assert tried.doubts == (cache.NOT_READY,)


def test_a_remedy_is_not_credited_with_what_a_search_saves_without_it():
    problem = make_problem([[500, 500]], **TANK_MINIMUM)
    base = evaluate(problem, make_plan(("W1", "A", 1000)))
    looser = replace(problem, syrups=(Syrup(name="S", min_litres=400),))
    tried = after_trial(base, Remedy(title="Lower it", problem=looser, start=base.plan, saving=0))
    assert evaluate(looser, tried.start).cost.total == 0 < base.cost.total
    assert not tried.is_known_to_help


@pytest.mark.parametrize(
    ("demand", "item", "made"),
    [
        ([100, 400], {}, 500),  # all of it is sold before another lot
        ([100, 0], {}, 600),  # the tank is over its minimum
        ([100, 0], {"min_lot": 500}, 500),
        ([100, 0], {"safety_stock": 400}, 500),
    ],
)
def test_stock_with_another_reason_is_not_blamed_on_the_tank(demand, item, made):
    problem = make_problem([demand], item=item, **TANK_MINIMUM)
    assert find_tank_surpluses(evaluate(problem, make_plan(("W1", "A", made)))) == []


@pytest.mark.parametrize(
    ("rule", "later", "words"),
    [
        (
            {"min_lot": 50},
            400,
            "Making 50 units more in W1 (rounded up to a minimum or a multiple)",
        ),
        ({"min_lot": 300}, 400, "Making 400 units more in W1 (as much as its lot in W2)"),
    ],
)
def test_a_try_that_is_larger_than_the_shortage_says_why(rule, later, words):
    problem = make_problem([[20, later - 20]], item=rule)
    base, explanation = explained(problem, ("W2", "A", later))
    assert in_words(base, explanation)[0].startswith(words)
