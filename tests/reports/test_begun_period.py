"""The tables, charts and pages of a plan that starts within its first period."""

import csv
import io
from dataclasses import replace
from datetime import date, timedelta

import pytest
from openpyxl import load_workbook

from planner import read_plan
from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.core.problem import Actual, Downtime, Material, Order, Recipe, StockBatch, Syrup
from planner.core.result import Result
from planner.reports import charts, tables
from planner.reports.charts.blocks import line_lanes, tank_lanes
from planner.reports.cover import cover_of
from planner.reports.excel import workbook_bytes
from planner.reports.offline_report import html_report
from planner.reports.orders_csv import orders_csv
from planner.reports.printing.pack import floor_pages
from planner.reports.printing.pdf import pack_pdf
from planner.reports.stamp import Stamp
from planner.reports.stock_warnings import stock_warnings
from planner.ui.gantt.rows import timeline
from tests.builders import make_plan
from tests.core.clock_plants import FRI, MON, SAT, SUN, THU, TUE, WED, at, dated, room
from tests.reports.begun_plants import REST, RUNNING, begun, begun_evaluation
from tests.reports.test_printing import pdf_pages, rows

NEXT_WEEK = make_plan(("W2", "A", 60))


def lane(evaluation, on_clock=True, now=None, t=0):
    return line_lanes(evaluation, evaluation.problem.periods[t], on_clock, now)[0]


def hours(own, kind):
    return [(round(b.start, 2), round(b.end, 2)) for b in own.blocks if b.kind == kind]


def test_the_week_is_drawn_whole_with_what_was_filled_cut_at_the_night():
    own = lane(begun_evaluation())
    assert hours(own, "filled") == [(6, 22), (30, 34), (57, 62)]
    assert hours(own, "past") == [(6, 22), (30, 46), (54, 62)]
    assert hours(own, "break")[:3] == [(0, 6), (22, 30), (46, 54)]
    assert (own.plan_from, hours(own, "lot")[0]) == (62, (62, 70))
    assert min(hours(own, "idle"))[0] == pytest.approx(82.17)


def test_busy_minutes_are_neither_free_time_nor_a_break_also_over_a_night():
    own = lane(begun_evaluation(make_plan(), plan_from=at(WED, 21.5), busy_minutes=90))
    assert hours(own, "busy") == [(69.5, 70), (78, 79)]
    assert hours(own, "idle")[0] == (79, 94)
    assert (70, 78) in hours(own, "break")


def test_compared_with_the_whole_plan_the_rest_lies_at_the_same_working_hour():
    evaluation = begun_evaluation()
    own = lane(evaluation, on_clock=False, now=at(THU, 7))
    assert (own.plan_from, own.now, hours(own, "lot")[0]) == (40, 49, (40, 50))
    assert hours(own, "filled") == [(0, 16), (16, 20), (35, 40)]
    assert lane(evaluation, on_clock=False, now=at(SUN)).now == 80
    drawn = {t.name: t for t in charts.gantts({"New": evaluation}, now=at(THU, 7)).data}
    assert (drawn["Now"].x[0], drawn["The plan starts"].x[0]) == (49, 40)
    assert "Now" not in [t.name for t in charts.gantts({"New": evaluation}, now=at(30)).data]


def test_without_shifts_lots_and_tanks_share_the_hours_since_the_period_began():
    held = room({"holds": "S", "litres_left": 600, "ready": at(WED, 14.5)})
    evaluation = begun_evaluation(
        make_plan(("W1", "A", 600)), shifts=(), period={"capacity_minutes": 6000}, **held
    )
    (tank,) = tank_lanes(evaluation, evaluation.problem.periods[0])
    assert hours(tank, "mixing") == [(62, 62.5)]
    assert (
        hours(lane(evaluation, on_clock=False), "lot") == hours(tank, "feeding") == [(62.5, 72.5)]
    )


def test_the_load_is_held_against_the_capacity_that_is_left():
    evaluation = begun_evaluation()
    assert tables.load_table(evaluation)["Capacity hours"].tolist() == [40, 80]
    assert charts.load(evaluation).layout.xaxis.ticktext == ("Rest of W1", "W2")


def test_a_line_s_page_starts_now_and_says_what_is_left_of_the_running_lot():
    stops = (
        Downtime(start=at(TUE, 12), end=at(TUE, 13)),
        Downtime(start=at(WED, 13), end=at(WED, 15)),
    )
    page = floor_pages(begun_evaluation(downtime=stops, busy_minutes=30))[0]
    assert page.title == "Filling: W1 (from Wed 4 Nov 14:00)"
    assert page.notes[1:] == (
        f"Lot {RUNNING} of A continues: 300 units are filled, and 600 are left.",
    )
    assert [(*row[1:3], row[4]) for row in rows(page)[:3]] == [
        ("14:00", "15:00", "Downtime"),
        ("15:00", "15:30", "Finish setup or cleaning"),
        ("15:30", "22:00", "A (continues)"),
    ]


@pytest.mark.parametrize(
    ("item", "note"), [("A", "Continues after 70 filled"), ("B", "Already set up")]
)
def test_a_last_row_with_no_order_counts_for_the_lot_that_carries_on(item, note):
    row = Actual(item=item, quantity=70, start=at(WED, 12), end=at(WED, 14))
    notes = tables.schedule_table(begun_evaluation(filled_so_far=(row,)))["Note"]
    assert notes[0].split(";")[0] == note


def test_a_week_whose_shifts_are_over_has_no_pages():
    pages = floor_pages(begun_evaluation(NEXT_WEEK, plan_from=at(SAT, 9)))
    assert [page.title[:14] for page in pages] == ["Filling: W2 (M", "Syrup room: W2"]


def test_but_the_syrup_room_is_still_told_what_to_mix_on_sunday():
    evaluation = begun_evaluation(NEXT_WEEK, plan_from=at(SAT, 9), **room())
    assert floor_pages(evaluation)[0].kind == "line"
    from_midnight = tuple(replace(shift, start_minute=0) for shift in evaluation.problem.shifts)
    page = floor_pages(evaluate(replace(evaluation.problem, shifts=from_midnight), NEXT_WEEK))[0]
    assert page.notes[1:] == ("For W2, mix 60 L of S in K1 at Sun 8 Nov 23:00.",)


@pytest.mark.parametrize(
    ("ready", "words"),
    [
        (at(WED, 9), "K1 already holds S. It feeds"),
        (at(WED, 14.5), "K1 is mixing S, which is ready at Wed 4 Nov 14:30. It feeds"),
    ],
)
def test_the_room_is_not_told_to_mix_in_the_past(ready, words):
    held = room({"holds": "S", "litres_left": 660, "ready": ready})
    assert floor_pages(begun_evaluation(**held))[1].notes[1].startswith(words)


@pytest.mark.parametrize(
    ("litres", "least", "fate"),
    [
        (200, 0, "They are drawn first."),
        (900, 0, "The plan draws 720 L of them first, and has no use for 180 L."),
        (700, 100, "The plan draws 620 L of them first, and has no use for 80 L."),
    ],
)
def test_the_room_is_told_of_an_open_tank(litres, least, fate):
    syrups = (Syrup(name="S", open_tank_litres=litres, min_litres=least),)
    _, first, _, second = floor_pages(begun_evaluation(syrups=syrups))
    assert first.notes[1:] == (f"The open tank of S holds {litres} L. {fate}",)
    assert second.notes[1:] == ()


@pytest.mark.parametrize(
    ("plan_from", "words"), [(at(WED, 14), "Wed 4 Nov 14:00"), (at(-3, 14), "Mon 2 Nov 00:00")]
)
def test_every_page_says_from_when_the_plan_holds(plan_from, words):
    problem, stamp = begun(plan_from=plan_from, filled_so_far=()), Stamp("Mine", at(WED, 13), 4)
    status = f"Version 4, released 4 Nov 2026, 13:00, holds from {words}"
    assert all(status in page.extract_text() for page in pdf_pages(problem, REST, stamp))
    book = load_workbook(io.BytesIO(workbook_bytes(problem, REST, stamp)))
    assert book["Summary"]["A2"].value == f"Mine · {status}"


def test_the_running_lot_keeps_its_order_and_its_whole_quantity():
    text = orders_csv(begun_evaluation(), Stamp("Mine", version=4)).decode("utf-8-sig")
    headings, running, other, *_ = csv.reader(io.StringIO(text))
    assert headings == [
        *("Order", "Period", "Item", "Quantity", "Unit", "Start", "End", "Plan", "Version"),
        *("Filled so far", "Left to fill"),
    ]
    assert running == [
        *(RUNNING, "W1", "A", "900", "units", "2026-11-04 14:00", "2026-11-05 08:00", "Mine", "4"),
        *("300", "600"),
    ]
    assert other[-2:] == ["0", other[3]]


def test_the_orders_are_read_back_as_the_plan_of_what_is_left(tmp_path):
    evaluation, path = begun_evaluation(), tmp_path / "orders.csv"
    path.write_bytes(orders_csv(evaluation, Stamp()))
    first = read_plan(path, evaluation.problem).lots[0]
    assert (first.id, first.quantity) == (RUNNING, 600)


@pytest.mark.parametrize(("today", "status"), [(WED, "Order now"), (THU, "Overdue")])
def test_a_purchase_is_due_from_the_plan_s_first_day_by_the_plant_s_clock(
    monkeypatch, today, status
):
    monkeypatch.setenv("PLANNER_NOW", at(today, 15).isoformat())
    recipes = (Recipe(item="B", material="Lid", per_unit=1),)
    table = tables.purchase_table(
        begun_evaluation(materials=(Material(name="Lid"),), recipes=recipes)
    )
    assert table[["Order by", "Status"]].values.tolist() == [[date(2026, 11, 4), status]]


def test_cover_past_the_horizon_is_in_whole_weeks_of_demand():
    problem = begun([[100, 100]], demand_due="daily", filled_so_far=(), item={"initial_stock": 360})
    assert problem.arrays.demand.tolist() == [[60, 100]]
    assert cover_of(evaluate(problem, make_plan())).periods.tolist() == [[3, 2]]


def test_a_batch_that_ran_out_on_a_day_that_is_over_has_expired_already():
    stock = (StockBatch(item="A", quantity=5, best_before=at(TUE)),)
    (warning,) = stock_warnings(begun_evaluation(stock_on_hand=stock))
    assert "have expired already" in warning


def five_day_weeks(problem):
    periods = (replace(p, end=p.end - timedelta(days=2)) for p in problem.periods)
    return replace(problem, periods=tuple(periods))


def test_a_period_with_no_day_left_hides_no_overflow_on_another_day():
    problem = begun(
        [[0, 100]],
        demand_due="period end",
        orders=(Order(number="1", item="A", quantity=100, due=at(7 + FRI)),),
        plan_from=at(SUN, 9),
        filled_so_far=(),
        item={"space_per_unit": 1},
        period={"warehouse_space": 10},
    )
    plan = make_plan(("W2", "A", 100, None, at(7 + THU, 6)))
    (warning,) = stock_warnings(evaluate(five_day_weeks(problem), plan))
    assert "on 1 day within a period, most on Thu 12 Nov" in warning


@pytest.mark.parametrize("has_room", [False, True])
@pytest.mark.parametrize("has_shifts", [False, True])
@pytest.mark.parametrize("plan_from", [at(-2, 9), at(MON, 3), at(FRI, 21.9), at(SUN, 23)])
def test_every_file_and_chart_is_made_and_no_lot_lies_before_the_plan(
    plan_from, has_shifts, has_room
):
    changes = {} if has_shifts else {"shifts": (), "period": {"capacity_minutes": 7000}}
    orders = (Order(number="1", item="A", quantity=9, due=at(TUE)),)
    problem = begun(
        plan_from=plan_from, filled_so_far=(), busy_minutes=20, orders=orders, **changes
    )
    problem = five_day_weeks(replace(problem, **({"tanks": room()["tanks"]} if has_room else {})))
    for plan in (REST, NEXT_WEEK):
        report = check(problem, plan)
        result = Result(status="feasible", method="auto", solver="cbc", seconds=1, plan=plan)
        assert pack_pdf(report, Stamp()) and workbook_bytes(problem, plan)
        assert "holds from" in html_report(problem, result, Stamp(), "")
        first = timeline(report)["periods"][0]
        lots = [left for kind, left, *_ in first["rows"][0]["blocks"] if kind in ("lot", "idle")]
        assert (first["planFrom"] is None) == (plan_from < at(MON))
        assert all(left >= (first["planFrom"] or 0) for left in lots)


def test_a_plan_with_no_plan_from_says_nothing_of_it():
    problem = dated([[60, 0]])
    assert Stamp().on(problem).holds_from is None
    assert lane(evaluate(problem, make_plan())).plan_from is None
