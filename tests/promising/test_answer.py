"""What a promise offers. The line makes 100 units a day, and a changeover takes 10 minutes."""

from datetime import timedelta

import pytest

from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.problem import Line, LineItem, Material, Pin, Recipe, StockBatch, Syrup
from planner.promising import words
from tests.builders import make_plan, make_problem, with_frozen_periods
from tests.promising.plants import MONDAY, ask, dated_plant, day, order

NO_LOTS = make_plan()


def lots_of(offer):
    return [(lot.period, lot.item, lot.quantity) for lot in offer.report.evaluation.lots]


def test_stock_alone_covers_it_and_lowers_the_cost():
    answer = ask(dated_plant(items={"A": {"initial_stock": 50}}), NO_LOTS, " a ", 40, due=3)
    assert (answer.earliest.day, answer.wished.day) == (day(0), day(3))
    assert answer.wished.is_unchanged and answer.wished.from_stock == 40
    assert answer.wished.extra_cost == -80  # two weeks of holding
    assert next(words.offer_in_words(answer, answer.wished)) == (
        "Shipping it on Thu 5 Nov lowers the plan's cost by 80. That is chiefly in holding."
    )


def test_a_lot_moves_forward_with_its_id_and_the_unchanged_day_is_given_too():
    problem, plan = dated_plant(), make_plan(("W1", "B", 290), ("W1", "A", 100))
    answer = ask(problem, plan, "A", 80)
    assert (answer.earliest.day, answer.unchanged.day) == (day(0), day(3))
    assert lots_of(answer.earliest) == [("W1", "A", 100), ("W1", "B", 290)]
    ids = [lot.id for lot in check(problem, plan).evaluation.numbered_plan.lots]
    assert [lot.id for lot in answer.earliest.report.evaluation.lots] == ids[::-1]


def test_a_lot_of_next_week_is_brought_forward_and_not_made_twice():
    problem = dated_plant(((0, 0), (0, 0)))
    answer = ask(problem, make_plan(("W2", "A", 80)), "A", 80)
    assert lots_of(answer.earliest) == [("W1", "A", 80)] and answer.earliest.extra_cost == -80


def test_a_later_orders_stock_is_made_again_in_time():
    problem = dated_plant(items={"A": {"initial_stock": 150}}, orders=(order("O", "A", 150, 3),))
    answer = ask(problem, NO_LOTS, "A", 140)
    assert (answer.earliest.day, answer.earliest.from_stock) == (day(0), 0)
    assert lots_of(answer.earliest) == [("W1", "A", 140)] and answer.unchanged is None


def test_it_is_spread_over_periods_and_has_no_day_beyond_them():
    assert ask(dated_plant(), NO_LOTS, "A", 750).earliest.day == day(9)
    answer = ask(dated_plant(), NO_LOTS, "A", 1001)
    assert answer.offer is None and answer.most == 1000 and "No time" in answer.obstacle


def test_it_is_spread_over_the_lines_that_can_make_it():
    lines = tuple(Line(name=name) for name in "LMN")
    able = tuple(LineItem(line=m, item=item) for m, item in ("LA", "MA", "NB"))
    offer = ask(dated_plant(lines=lines, line_items=able), NO_LOTS, "A", 190).earliest
    assert offer.day == day(0) and {lot.line for lot in offer.report.evaluation.lots} == {"L", "M"}


@pytest.mark.parametrize(
    ("rule", "made"),
    [
        ({"item": {"min_lot": 70}}, 70),
        ({"item": {"lot_multiple": 25}}, 50),
        ({"syrups": (Syrup(name="S", min_litres=60),)}, 60),
    ],
)
def test_a_new_lot_has_a_size_that_is_allowed(rule, made):
    assert lots_of(ask(dated_plant(**rule), NO_LOTS, "A", 30).earliest) == [("W1", "A", made)]


def test_a_full_line_gives_up_only_what_no_order_needs():
    problem = dated_plant(((0,), (500,)), orders=(order("O", "B", 300, 4),))
    offer = ask(problem, make_plan(("W1", "B", 500)), "A", 90).earliest
    assert lots_of(offer) == [("W1", "A", 90), ("W1", "B", 400)]
    assert offer.from_forecast == {"B": 100} and offer.extra_cost == 10 + 100 * 100
    assert ask(problem, make_plan(("W1", "B", 500)), "A", 191).offer is None


def test_hold_hours_and_frozen_periods_put_the_day_off():
    assert ask(dated_plant(item={"hold_hours": 24}), NO_LOTS, "A", 50).earliest.day == day(1)
    plan = make_plan(("W1", "B", 50))
    answer = ask(with_frozen_periods(dated_plant(), plan, 1), plan, "A", 50, due=2)
    assert (answer.earliest.day, answer.wished, answer.obstacle) == (day(7), None, "W1 is frozen.")


def test_a_pinned_lot_keeps_its_place_and_quantity():
    problem = dated_plant(pins=(Pin(period="W1", item="B", quantity=190, position=1),))
    offer = ask(problem, make_plan(("W1", "B", 190)), "A", 50).earliest
    assert offer.day == day(2) and lots_of(offer) == [("W1", "B", 190), ("W1", "A", 50)]


def test_a_material_that_cannot_come_in_time_is_named():
    problem = dated_plant(
        materials=(Material(name="Caps", initial_stock=30, lead_periods=1),),
        recipes=(Recipe(item="A", material="Caps", per_unit=1),),
    )
    answer = ask(problem, NO_LOTS, "A", 50, due=4)
    assert (answer.earliest.day, answer.wished, answer.most) == (day(7), None, 30)
    assert answer.obstacle.startswith("Caps runs out")


def test_an_order_saves_a_batch_from_being_written_off():
    batch = StockBatch(item="A", quantity=500, best_before=MONDAY + timedelta(days=1))
    answer = ask(dated_plant(stock_on_hand=(batch,)), NO_LOTS, "A", 400, due=3)
    assert answer.wished.is_unchanged and answer.wished.day == day(1)


def test_an_earlier_day_takes_another_orders_stock_with_a_late_cost():
    orders = (order("O", "A", 300, 0, customer="Shop", late_cost=5),)
    problem = dated_plant(items={"A": {"initial_stock": 300, "late_cost": 2}}, orders=orders)
    answer = ask(problem, NO_LOTS, "A", 250, due=0)
    assert answer.earliest.day == day(2) and answer.wished.order.late_cost == 5.5
    assert words.slip_rows(answer.wished) == [
        ("O", "A", "Shop", "Mon 2 Nov", "Mon 2 Nov", "Wed 4 Nov", "300 of 300", "150 of 300")
    ]
    assert "with a higher priority" in " ".join(words.offer_in_words(answer, answer.wished))
    assert answer.wished.report.evaluation.orders[-1].is_on_time


def test_an_earlier_day_takes_another_items_time():
    problem = dated_plant(orders=(order("O", "B", 100, 0),))
    answer = ask(problem, make_plan(("W1", "B", 100)), "A", 90, due=0)
    assert answer.earliest.day == day(1) and answer.wished.order.late_cost is None
    assert [(x.before.complete, x.after.complete) for x in answer.wished.made_late] == [
        (day(0), day(1))
    ]


@pytest.mark.parametrize(("quantity", "ships"), [(50, 2), (250, 4)])
def test_nothing_is_promised_or_made_in_the_past(quantity, ships):
    now = MONDAY + timedelta(days=2, hours=8, minutes=20)
    offer = ask(dated_plant(), make_plan(("W1", "B", 50)), "A", quantity, now=now).earliest
    assert offer.day == day(ships) and lots_of(offer) == [("W1", "A", quantity)]
    assert offer.report.evaluation.fillings[0].start == 2 * 1440 + 8 * 60 + 20 + 10


def test_a_lot_that_has_begun_is_not_changed():
    now = MONDAY + timedelta(hours=9)
    offer = ask(dated_plant(), make_plan(("W1", "B", 290)), "A", 50, now=now).earliest
    assert offer.day == day(3) and lots_of(offer) == [("W1", "B", 230), ("W1", "A", 50)]


@pytest.mark.parametrize(("freeze_hours", "ships"), [(0, 1), (24, 3)])
def test_a_frozen_lot_keeps_its_place(freeze_hours, ships):
    plant, now = dated_plant(((0, 0),) * 3, freeze_hours=freeze_hours), MONDAY + timedelta(hours=9)
    plan = make_plan(("W1", "B", 100), ("W1", "C", 200))
    assert ask(plant, plan, "A", 50, now=now).earliest.day == day(ships)


def test_what_is_still_on_hold_cannot_be_promised_for_today():
    plant, now = dated_plant(item={"hold_hours": 24}), MONDAY + timedelta(hours=12)
    answer = ask(plant, make_plan(("W1", "A", 80)), "A", 50, due=0, now=now)
    assert (answer.wished, answer.from_stock, answer.unchanged.day) == (None, 0, day(1))


def test_an_open_tank_serves_an_order_when_no_other_may_be_mixed():
    plant = dated_plant(
        period={"capacity_minutes": None, "max_tanks": 1, "max_lots": 9},
        plan_from=MONDAY + timedelta(hours=12),
        tanks_so_far=1,
        syrups=(Syrup(name="S", min_litres=500, open_tank_litres=60),),
    )
    assert ask(plant, make_plan(), "B", 50).offer.day == day(1)
    assert ask(plant, make_plan(), "B", 70).offer.day == day(7)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (("AA", 1), "no item 'AA'. Did you mean 'A'?"),
        (("A", 0), "The quantity is 0"),
        (("A", float("nan")), "The quantity is nan"),
        (("A", 1, 14), "Mon 16 Nov 2026 is outside the plan's periods"),
        (("A", 1, 0, MONDAY + timedelta(days=1)), "Mon 2 Nov 2026 has passed"),
        (("A", 1, None, MONDAY + timedelta(days=14)), "Sun 15 Nov 2026, which has passed"),
    ],
)
def test_a_bad_enquiry_is_refused(asked, message):
    with pytest.raises(InputError) as error:
        ask(dated_plant(), NO_LOTS, *asked)
    assert message in str(error.value)


def test_a_plan_needs_dates_and_must_keep_the_rules():
    with pytest.raises(InputError, match="have no dates"):
        ask(make_problem([[1]]), NO_LOTS, "A", 1)
    with pytest.raises(InputError, match="breaks a rule"):
        ask(dated_plant(), make_plan(("W1", "A", 501)), "A", 1)


def test_an_earlier_day_comes_with_its_condition_and_its_own_cost():
    answer = ask(dated_plant(), make_plan(("W1", "B", 90), ("W2", "A", 100)), "A", 80, due=9)
    assert answer.wished.is_unchanged and answer.earliest.extra_cost > answer.wished.extra_cost
    assert list(words.notes_in_words(answer)) == [
        "If the plan is changed, it could ship on Mon 2 Nov, which lowers the plan's cost by "
        f"{-answer.earliest.extra_cost:.0f}."
    ]


@pytest.mark.parametrize(
    ("ordered", "end"), [(300, ", and only if 1 order line would slip."), (0, ".")]
)
def test_the_most_that_can_ship_says_whether_others_slip_for_it(ordered, end):
    orders = (order("O", "A", ordered, 0),)
    problem = dated_plant(items={"A": {"initial_stock": 300}}, orders=orders)
    note = next(words.notes_in_words(ask(problem, NO_LOTS, "A", 900, due=0)))
    assert note.startswith(f"The most that was found to ship by Mon 2 Nov is 400 units{end}")


def test_the_price_of_safety_stock_is_told_apart_from_making_and_shipping():
    item = {"initial_stock": 50, "safety_stock": 50, "safety_cost": 10}
    answer = ask(dated_plant(items={"A": item}), NO_LOTS, "A", 40)
    assert answer.offer.extra_cost == 720
    assert next(words.offer_in_words(answer, answer.offer)).startswith(
        "Shipping it on Mon 2 Nov adds 720 to the plan's cost. Making and shipping it saves 80, "
        "chiefly in holding, while 800 is only the price of using up safety or closing stock"
    )
