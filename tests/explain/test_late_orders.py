"""Why an order is late, also where nothing is owed at the week's end."""

import pytest

from planner.core.checker import check
from planner.core.problem import Syrup
from planner.explain import lot_reasons, reasons
from planner.explain.late_orders import order_reasons
from planner.explain.shortages import find_shortages, of_forecast_only, shortage_of
from planner.explain.tank_surplus import find_tank_surpluses
from planner.explain.trials import Cause
from planner.reports.order_service import order_service
from planner.reports.tables.order_tables import late_order_table
from tests.builders import make_plan
from tests.explain.asking import explained, in_words, remedies
from tests.reports.order_plants import MIXED, MIXED_PLAN, order, plant


def test_an_order_names_its_lot_who_took_the_stock_and_what_the_line_does():
    plan = check(MIXED, MIXED_PLAN).evaluation
    assert order_reasons(plan, 1) == [
        "Only 50 units can ship on Mon 2 Nov.",
        f"It waits for 200 units from lot {plan.ids[plan.lots[1]]}, which is filled from "
        "Wed 4 Nov 08:10 to Wed 4 Nov 11:30.",
        "Up to Tue 3 Nov, the item's stock goes elsewhere: 30 units to older orders, namely SO-4; "
        "100 units to orders of the same day that are listed before it, namely SO-1 (Shop A).",
        "40 units of its stock on hand are not free to sell.",
        "The line fills other items for 8.0 h of W1 up to Mon 2 Nov: B.",
    ]
    assert order_reasons(plan, 3)[1] == "All of it ships on the first day."
    shortages = find_shortages(plan)
    assert shortage_of(plan, 3, shortages) is None
    assert of_forecast_only(plan, shortages) == []
    assert sum(one.cost for one in shortages) == plan.cost.late + plan.cost.backorder


def test_a_dearer_order_and_the_forecast_take_the_stock_first():
    orders = order("SO-1", "A", 50, 1), order("SO-2", "A", 40, 1, late_cost=99)
    problem = plant(
        *orders, demand=((140, 0), (0, 0)), demand_due="daily", item={"initial_stock": 50}
    )
    assert order_reasons(check(problem, make_plan()).evaluation, 0)[:2] == [
        "50 units for it are not made by the last day.",
        "Up to Sun 15 Nov, the item's stock goes elsewhere: 40 units to orders with a higher late "
        "cost, namely SO-2; 10 units to the forecast.",
    ]


def test_lateness_within_the_week_is_found_and_cured_by_the_sequence():
    problem = plant(order("SO-1", "A", 200, 0), order("SO-2", "B", 960, 4))
    base, why = explained(problem, ("W1", "B", 960), ("W1", "A", 200))
    assert not base.backorders.any()
    assert reasons.shortage_in_words(why.shortage, "units") == (
        "A is up to 200 units short from Mon 2 Nov until Wed 4 Nov."
    )
    assert in_words(base, why) == [
        "Making 200 units of its lot sooner in W1 before B breaks no rule and saves 4,000: this "
        "plan is not yet the best."
    ]
    assert "First in its row, it would cost 4,000 less." in lot_reasons.alternatives_in_words(
        base, 1
    )


def test_a_line_that_is_busy_with_a_dearer_order_gets_a_shift_before_the_day():
    problem = plant(order("SO-1", "A", 200, 0), order("SO-2", "B", 480, 0, late_cost=50))
    base, why = explained(problem, ("W1", "B", 480), ("W1", "A", 200))
    assert why.causes == (Cause.OTHERS_LATE,)
    assert in_words(base, why)[1].endswith("would cost 10,500 more. SO-2 would slip.")
    (remedy,) = remedies(base, why)
    assert remedy.title.startswith("Add line time from Mon 2 Nov 04:30 to Mon 2 Nov 08:00")
    assert remedy.saving == pytest.approx(2000)


def test_nothing_can_be_made_in_time_for_an_item_on_hold():
    problem = plant(order("SO-1", "A", 200, 0), item={"hold_hours": 48})
    base, why = explained(problem, ("W1", "A", 200))
    assert why.causes == (Cause.TOO_SOON,)
    waits, *_, line = order_reasons(base, 0)
    assert waits.endswith("Each unit is then on hold for 48 h.")
    assert line.endswith("and nothing can be made and be free to ship by then.")


def test_stock_for_an_order_before_the_next_lot_is_no_tank_surplus():
    orders = order("SO-1", "A", 100, 4), order("SO-2", "A", 200, 7), order("SO-3", "A", 300, 11)
    problem = plant(*orders, order("SO-4", "B", 960, 11), syrups=(Syrup(name="S", min_litres=300),))
    plan = make_plan(("W1", "A", 300), ("W2", "B", 960), ("W2", "A", 300))
    assert find_tank_surpluses(check(problem, plan).evaluation) == []


def test_an_order_that_is_late_only_for_the_forecast_says_so_first():
    orders = order("SO-1", "A", 50, 4), order("SO-2", "A", 50, 4)
    problem = plant(
        *orders, demand=((200, 0), (0, 0)), demand_due="daily", item={"initial_stock": 90}
    )
    plan = check(problem, make_plan()).evaluation
    first, second = (order_reasons(plan, k)[0] for k in (0, 1))
    assert "only because the forecast takes the stock first. Keep 50 units back" in first
    assert "period end" in first and "forecast" not in second
    said = ["kept back from the forecast" in order_service(plan).in_words(k) for k in (0, 1)]
    assert said == [True, False]
    assert late_order_table(plan)["Status"].tolist() == [
        "Still open, only as the forecast takes its stock",
        "Still open",
    ]
