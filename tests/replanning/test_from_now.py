"""A replan within a period, on plants whose line fills a unit a minute."""

from dataclasses import replace

import pytest

from planner import (
    Actual,
    Delivery,
    InputError,
    Line,
    Lot,
    Material,
    Order,
    Pin,
    Plan,
    Recipe,
    StockBatch,
    Syrup,
    check,
    solve,
    workbook,
)
from planner.core.actuals import Actuals, ReportedSpan, reported
from planner.core.evaluation import evaluate
from planner.core.result import Options
from planner.editing.frozen_span import tells_of_freed_lots, thawed
from planner.replanning import answer
from planner.replanning.changes import PlanChanges
from planner.replanning.cut import cut_at
from planner.replanning.line_down import LineDown
from planner.replanning.newer_data import NewerData
from planner.replanning.steady import steady_replan
from planner.reports.result_json import changes_json
from planner.scenarios.moved_lots import moved_lots
from planner.scenarios.supply import delay_delivery
from tests.core.clock_plants import FRI, MON, SAT, TUE, WED, WEEKDAYS, at, cleaned, dated, room

# On weekdays from 06:00: A until 16:00, ten minutes of changeover, and B until Tuesday 10:10.
PLAN = Plan(
    (Lot("W1", "A", 600, id="a1"), Lot("W1", "B", 590, id="b1"), Lot("W2", "A", 300, id="a2"))
)


def plant(demand=((600, 300), (590, 0)), **changes):
    return dated(demand, shifts=WEEKDAYS, **changes)


def row(item, quantity, start, end, order=None):
    return Actual(item=item, quantity=quantity, start=start, end=end, order=order)


def replanned(problem, moment, *rows, plan=PLAN, hours=None, change=None, **news):
    news.setdefault("actuals", reported(rows, moment))
    return steady_replan(cut_at(problem, plan, moment, **news), hours, change=change)


def rest(new):
    return [(lot.id, round(lot.quantity, 6)) for lot in new.start.lots]


def stock(new):
    return new.problem.arrays.opening_balance.round(6).tolist()


def solved(new):
    options = new.options(Options(time_limit=5, threads=1))
    plan = solve(new.problem, **vars(options), start=new.start).plan
    return PlanChanges(new.cut.progress.evaluation, new.start, evaluate(new.problem, plan))


def test_the_running_lot_keeps_its_id_with_what_is_left():
    new = replanned(plant(), at(MON, 10))
    assert (rest(new), stock(new)) == ([("a1", 360), ("b1", 590), ("a2", 300)], [240, 0])
    assert new.problem.filled_so_far == (row("A", 240, at(MON, 6), at(MON, 10), "a1"),)


def test_a_changeover_that_has_begun_is_finished_and_not_paid_again():
    new = replanned(plant(), at(MON, 16).replace(minute=4))
    assert (new.problem.initial_item, new.problem.busy_minutes) == ("B", 6)
    first = evaluate(new.problem, new.start).lots[0]
    assert (first.id, first.setup, first.setup_cost) == ("b1", "carried", 0)


def test_a_slow_line_has_more_left_and_less_in_stock():
    new = replanned(plant(), at(MON, 18), row("A", 500, at(MON, 6), at(MON, 18)))
    assert (rest(new), stock(new)) == ([("a1", 100), ("b1", 590), ("a2", 300)], [500, 0])
    assert new.problem.initial_item == "A"


def test_a_lot_that_the_line_has_left_is_finished_though_short():
    rows = row("A", 450, at(MON, 6), at(MON, 16)), row("B", 100, at(MON, 16), at(MON, 18))
    assert rest(replanned(plant(), at(MON, 18), *rows)) == [("b1", 490), ("a2", 300)]


@pytest.mark.parametrize(("made", "left"), [(595, []), (580, [("a1", 20)])])
def test_a_line_that_stops_very_near_a_lots_end_has_finished_it(made, left):
    new = replanned(plant(), at(MON, 17), row("A", made, at(MON, 6), at(MON, 16)))
    assert rest(new) == [*left, ("b1", 590), ("a2", 300)]


def test_before_its_first_row_and_outside_its_spans_a_line_ran_as_planned():
    slow = row("A", 60, at(MON, 8), at(MON, 10))
    assert stock(replanned(plant(), at(MON, 12), slow)) == [180, 0]
    typed = Actuals((slow,), (ReportedSpan(None, slow.start, slow.end),))
    assert stock(replanned(plant(), at(MON, 12), actuals=typed)) == [300, 0]


def test_a_skipped_lot_is_not_frozen_and_goes_behind_the_running_one():
    new = replanned(plant(), at(MON, 10), row("B", 200, at(MON, 6), at(MON, 10), "b1"))
    assert (rest(new)[:2], new.freeze.lots) == ([("b1", 390), ("a1", 600)], {"b1"})
    assert "The lot a1 of A was skipped, so it is not frozen." in new.notes


def test_what_a_period_leaves_undone_goes_on_in_the_next_unfrozen():
    new = replanned(plant(), at(7, 2), row("A", 600, at(MON, 6), at(MON, 16)))
    assert [(x.id, x.period) for x in new.start.lots] == [("a2", "W2"), ("b1", "W2")]
    assert (new.freeze.lots, stock(new)) == ({"a2"}, [0, -590])


def test_late_actuals_correct_what_an_earlier_replan_assumed_and_count_once():
    first = replanned(plant(), at(MON, 10))
    rows = [row("A", 200, at(MON, 6), at(MON, 10), "a1"), row("A", 50, at(MON, 10), at(MON, 11))]
    second = replanned(first.problem, at(MON, 11), *rows, plan=first.start)
    assert (rest(second)[0], stock(second)) == (("a1", 350), [250, 0])
    third = replanned(second.problem, at(MON, 11), *rows, plan=second.start)
    assert (third.problem, third.start) == (second.problem, second.start)


def test_a_count_overrides_the_sum_and_is_not_corrected_by_earlier_actuals():
    data = replace(plant(), stock_on_hand=(StockBatch(item="A", quantity=111),))
    first = replanned(plant(), at(MON, 10), data=data, newer=NewerData(stock=frozenset("A")))
    assert stock(first) == [111, 0]
    rows = row("A", 200, at(MON, 6), at(MON, 10)), row("A", 50, at(MON, 10), at(MON, 11))
    assert stock(replanned(first.problem, at(MON, 11), *rows, plan=first.start)) == [161, 0]


def order(number, quantity, day):
    return Order(number=number, item="A", quantity=quantity, due=at(day))


def test_shipped_orders_go_and_still_use_up_the_forecast():
    problem = plant(demand_due="daily", orders=(order("1", 100, MON), order("2", 200, FRI)))
    new = replanned(problem, at(WED, 14))
    assert [x.number for x in new.problem.orders] == ["2"]
    # The other 300 of the forecast are 60 a day, and two days have gone.
    assert (stock(new)[0], new.problem.arrays.demand[0, 0]) == (380, 380)


@pytest.mark.parametrize(
    ("was_counted", "open_orders", "left"), [(False, [], 500), (True, ["1"], 600)]
)
def test_a_past_order_on_a_newer_list_has_shipped_unless_the_list_is_of_open_orders(
    was_counted, open_orders, left
):
    problem = plant(orders=(order("1", 100, MON),))
    new = replanned(problem, at(WED, 14), newer=NewerData(True, was_counted=was_counted))
    assert ([x.number for x in new.problem.orders], stock(new)[0]) == (open_orders, left)


def test_a_newer_forecast_does_not_change_what_has_been_sold():
    problem = plant(demand_due="daily")
    data = replace(problem, demand=((1200, 300), (590, 0)))
    new = replanned(problem, at(WED, 14), data=data)
    assert (stock(new)[0], new.problem.arrays.demand[0, 0]) == (360, 720)


def test_stock_on_hold_stays_on_hold():
    problem = plant(item={"hold_hours": 48}, orders=(order("1", 600, TUE),))
    new = replanned(problem, at(TUE, 8))
    assert evaluate(new.problem, new.start).orders[0].complete == at(WED).date()


def test_the_stock_wanted_at_the_end_stays_as_periods_drop_out():
    problem = plant(closing_cover=1)
    assert replanned(problem, at(8)).problem.arrays.closing_stock.tolist() == [450, 295]


def test_materials_come_off_the_stock_and_then_off_the_periods_delivery():
    problem = plant(
        materials=(Material(name="Cap", initial_stock=100, lead_periods=2),),
        recipes=(Recipe(item="A", material="Cap", per_unit=1),),
        deliveries=(Delivery(material="Cap", period="W1", quantity=800),),
    )
    new = replanned(problem, at(MON, 10)).problem
    assert (new.materials[0].initial_stock, new.deliveries[0].quantity) == (0, 800)
    assert new.arrays.material_supply[0, 0] == 660
    late = delay_delivery(new, 1, delivery=("Cap", "W1"))
    assert late.arrays.material_supply[0, :2].tolist() == [0, 660]


def test_a_counted_tank_that_is_open_is_drawn_with_no_new_one():
    syrups = (Syrup(name="S", min_litres=400),)
    problem = plant(syrups=syrups, tank_litres=1000, period={"max_tanks": 1})
    plan = Plan(PLAN.lots[:1])
    new = replanned(problem, at(MON, 14), plan=plan)
    assert (new.problem.syrups[0].open_tank_litres, new.problem.tanks_so_far) == (120, 1)
    assert check(new.problem, new.start).is_valid


def test_a_slow_line_has_more_syrup_left_and_fewer_hours_since_cleaning():
    problem = plant(lines=cleaned(), **room())
    new = replanned(problem, at(MON, 12), row("A", 180, at(MON, 6), at(MON, 12))).problem
    assert (new.tanks[0].litres_left, new.tanks[0].ready) == (420, at(MON, 6))
    assert new.lines[0].hours_since_cleaning == 3


def test_a_pin_counts_what_has_been_made():
    pins = Pin(period="W1", item="A", quantity=600), Pin(period="W1", item="B", position=2)
    problem = plant(pins=pins)
    early, late = (replanned(problem, at(MON, hour), hours=0).problem for hour in (10, 18))
    assert [(p.quantity, p.position) for p in early.pins[:2]] == [(360, None), (None, 2)]
    assert [(p.item, p.position) for p in late.pins if not p.is_frozen] == [("B", 1)]


@pytest.mark.parametrize(("hours", "ids"), [(0, {"a1"}), (6, {"a1"}), (7, {"a1", "b1"})])
def test_the_freeze_reaches_the_lots_that_start_within_its_hours(hours, ids):
    assert replanned(plant(), at(MON, 10), hours=hours).freeze.lots == ids


def test_a_replan_cannot_start_before_the_plan_that_it_goes_on_from():
    first = replanned(plant(), at(TUE, 10))
    with pytest.raises(InputError, match="starts on Tue 3 Nov 10:00, and its past is fixed"):
        replanned(first.problem, at(MON, 10), plan=first.start)


def test_with_no_news_even_a_poor_plan_stays_as_it_is():
    new = replanned(plant(((0, 0), (0, 0))), at(MON, 10), hours=0)
    assert not new.has_news
    assert solved(new).lots == []


def down(start, end):
    return {"change": LineDown(None, start, end)}


def test_a_breakdown_delays_the_frozen_lots_and_says_which_order_slips():
    problem = plant(orders=(order("SO-1", 600, MON),), **room(keeps=48))
    changes = solved(replanned(problem, at(MON, 14), **down(at(MON, 14), at(TUE, 8))))
    assert changes.lots == []
    assert [(x.id, x.after.ends) for x in changes.retimed][:1] == [("a1", at(TUE, 10))]
    assert answer.answer_lines(changes)[::2] == [
        "1 order line slips: SO-1.",
        "K1 holds 120 L of S: the line fills all of it by Tue 3 Nov 10:00, and it keeps until "
        "Wed 4 Nov 06:00.",
    ]


def test_syrup_that_does_not_outlast_a_breakdown_is_poured_away():
    problem = plant(**room(keeps=17))
    changes = solved(replanned(problem, at(MON, 14), **down(at(MON, 14), at(TUE, 8))))
    assert answer.is_bad_news(changes)
    assert answer.answer_lines(changes)[:2] == [
        "Everything ships as early as before. 120 L of syrup are poured away.",
        "K1 holds 120 L of S: all of it is poured away on Mon 2 Nov 23:00.",
    ]


def test_lots_that_a_breakdown_pushes_out_of_their_period_are_freed_and_moved():
    new = replanned(plant(), at(MON, 14), **down(at(MON, 14), at(SAT)))
    assert new.freeze.lots == set()
    assert list(filter(tells_of_freed_lots, new.notes)) == [
        "The line has no working time left in W1 for the lots a1 of A, b1 of B, "
        "so they are not frozen."
    ]
    kinds = {change.id: change.kind for change in solved(new).lots}
    assert (kinds["a1"], kinds["b1"]) == ("removed", "moved")


def test_a_change_has_the_plan_page_s_word_and_keeps_its_kind_in_json():
    problem, (a1, b1, _) = plant(), PLAN.lots
    new = Plan((b1, a1))
    changes = PlanChanges(evaluate(problem, PLAN), PLAN, evaluate(problem, new))
    kinds = [change.kind for change in changes.lots]
    assert kinds == [lot.change for lot in moved_lots(PLAN, new)] == ["reordered", "removed"]
    assert [x["kind"] for x in changes_json(changes)["changes"]] == ["moved", "dropped"]


@pytest.mark.parametrize("lines", [(), (Line(name="X"),)])
def test_a_line_with_no_shifts_stands_for_as_long_as_it_is_down(lines):
    problem = dated(
        ((600, 300), (590, 0)), shifts=(), period={"capacity_minutes": 2000}, lines=lines
    )
    new = replanned(problem, at(MON, 2), **down(at(MON, 2), at(MON, 6)))
    assert evaluate(new.problem, new.start).fillings[0].start == 360
    assert new.problem.arrays.lines[0].capacity.tolist() == [1640, 2000]


def test_what_a_replan_writes_gets_no_notice_when_it_is_read_again():
    new = replanned(plant(lines=cleaned(), **room(keeps=48)), at(MON, 14))
    reading = workbook.load([("plan.xlsx", workbook.workbook_bytes(new.problem))])
    assert (reading.problem, reading.notices) == (thawed(new.problem), ())
