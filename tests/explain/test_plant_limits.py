"""Lines, the warehouse, the syrup room, materials and freshness as reasons for lateness."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest

from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.core.plan import Lot, Plan
from planner.core.problem import (
    ExtraShift,
    Line,
    LineItem,
    Material,
    Pin,
    Recipe,
    Shift,
    Syrup,
    Tank,
)
from planner.explain import lot_reasons, reasons
from planner.explain.causes import explain
from planner.explain.remedies import remedies_for, saving_in_words
from planner.explain.shortages import find_shortages
from planner.explain.trials import Cause
from planner.explain.waits import waits_in
from planner.explain.why_tables import spare_table
from planner.scenarios.variants import set_items, set_syrups
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import FRI, SAT, THU, WEEKDAYS, at, dated
from tests.editing.plants import mixed_plant
from tests.explain.asking import PREFORM_LOTS, SHORT_OF_PREFORMS, explained, in_words, remedies
from tests.reports.plants import room_evaluation
from tests.scenarios.builders import MONDAY

LINES = (Line(name="PET"), Line(name="Cans"))

NOT_PRICED = " (not priced, since no Overtime cost is given)"


def offered(base, explanation, way=0):
    return [(remedy.title, remedy.saving) for remedy in remedies(base, explanation, way)]


def test_its_lines_are_full():
    problem = make_problem([[2120]], lines=LINES)
    base, why = explained(problem, ("W1", "A", 1000, "PET"), ("W1", "A", 1000, "Cans"))
    assert reasons.causes_in_words(problem, why) == "Its lines are full"
    assert in_words(base, why) == [
        "Making 120 units more in W1 on PET would save 12,000, but:",
        "It needs 2.0 h of line time in W1 on PET, which has none to spare.",
        "Of the other lines that make it, Cans has none to spare.",
    ]
    assert offered(base, why) == [("Add 2.0 h of line time in W1 on PET", 12_000)]
    assert [line.capacity[0] for line in remedies(base, why)[0].problem.arrays.lines] == [
        1120,
        1000,
    ]


def test_a_full_line_is_no_excuse_if_another_can_make_it():
    problem = make_problem([[1120]], lines=LINES)
    _, why = explained(problem, ("W1", "A", 1000, "PET"))
    assert (why.causes, why.ways[0].line) == ((Cause.NOT_OPTIMAL,), "Cans")
    problem = replace(problem, line_items=(LineItem(line="PET", item="A"),))
    base, why = explained(problem, ("W1", "A", 1000, "PET"))
    assert in_words(base, why)[-1] == "No other line makes it."


def test_a_plant_with_one_line_never_reads_its_name():
    base, why = explained(make_problem([[1120]], lines=LINES[:1]), ("W1", "A", 1000))
    assert "PET" not in str([in_words(base, why), offered(base, why), spare_table(base)])


@pytest.mark.parametrize(
    ("overflow_cost", "words"),
    [
        (
            None,
            "The warehouse is full in W1: the stock takes 50 of its 50, and this needs 150 more.",
        ),
        (200, "The warehouse is full, and the overflow would cost 30,000."),
    ],
)
def test_the_warehouse_keeps_it_from_being_made_earlier(overflow_cost, words):
    period = {"warehouse_space": 50, "overflow_cost": overflow_cost}
    problem = make_problem([[0, 1200]], period=period)
    base, why = explained(problem, ("W1", "A", 50), ("W2", "A", 1000))
    assert reasons.causes_in_words(problem, why) == "The line is full · The warehouse is full"
    assert in_words(base, why, 1) == [
        "Or making 150 units more in W1 would save 14,850, but:",
        words,
    ]
    assert offered(base, why, 1) == [("Add 150 of warehouse space", 14_850)]


def test_max_cover_keeps_it_from_being_made_earlier():
    periods = {"W2": {"capacity_minutes": 0}, "W3": {"capacity_minutes": 0}}
    problem = make_problem([[0, 0, 100]], item={"max_cover": 1}, periods=periods)
    base, why = explained(problem)
    assert why.causes == ("capacity", Cause.MAX_COVER)
    assert "pass the Max cover of A, 1. That would cost 10,000." in in_words(base, why, 1)[1]
    assert offered(base, why, 1) == [("Raise the Max cover of A to 2", 9_800)]


def test_the_missing_material_and_the_delivery_that_cures_it():
    base, why = explained(SHORT_OF_PREFORMS, *PREFORM_LOTS)
    assert reasons.causes_in_words(base.problem, why) == "Missing Preform"
    assert in_words(base, why)[1] == (
        "Preform runs out in W1: its next delivery is in W2, and an order takes 2 periods. "
        "A delivery of 480 in W1 would cover it."
    )
    (remedy,) = remedies(base, why)
    assert (remedy.title, remedy.saving) == ("Get 480 of Preform in W1", 4000)
    assert find_shortages(evaluate(remedy.problem, remedy.start)) == []


def test_no_more_is_asked_for_than_cures_the_lateness():
    problem = replace(set_items(SHORT_OF_PREFORMS, startup_cost=500), demand=((65, 35, 50),))
    base, why = explained(problem, *PREFORM_LOTS)
    assert offered(base, why) == [("Get 60 of Preform in W1", 500)]


def test_the_tank_that_the_line_waits_for():
    problem = make_problem(
        [[1000]],
        tanks=(Tank(name="T1", litres=500),),
        syrups=(Syrup(name="S", mixing_minutes=200),),
    )
    base, why = explained(problem, ("W1", "A", 800))
    assert why.causes == ("capacity", Cause.WAIT)
    assert (
        in_words(base, why)[2] == "The line would wait 3.3 h for T1 in W1, until a batch is ready."
    )
    assert offered(base, why) == [
        ("Add 3.5 h of line time in W1", 20_000),
        ("Add a tank of 500 L, piped like T1", 20_000),
    ]


def test_line_time_that_takes_several_lifts_is_offered_as_one_sum():
    """Hours between the shifts move the batches, so the first 92 h leave the line overloaded."""
    problem = make_problem(
        [[4000]],
        period={"capacity_minutes": None, "max_tanks": None},
        periods={"W1": {"start": MONDAY, "end": MONDAY + timedelta(days=7)}},
        shifts=tuple(Shift(weekday=day, start_minute=360, end_minute=840) for day in range(5)),
        tanks=(Tank(name="T1", litres=500),),
        syrups=(Syrup(name="S", mixing_minutes=600),),
    )
    remedy = remedies(*explained(problem, ("W1", "A", 500)))[0]
    assert (remedy.title, remedy.saving) == (f"Add 96.8 h of line time in W1{NOT_PRICED}", 350_000)
    assert remedy.problem.arrays.lines[0].capacity[0] == (40 + 96.75) * 60
    assert sorted(
        f"{x.start:%d %H:%M} to {x.end:%d %H:%M}" for x in remedy.problem.extra_shifts
    ) == [
        "03 14:00 to 03 20:45",
        "04 14:00 to 05 06:00",
        "05 14:00 to 06 06:00",
        "06 14:00 to 09 00:00",
    ]


def test_cleanings_take_the_time():
    line = Line(name="PET", clean_every_hours=5, cleaning_minutes=50)
    base, why = explained(make_problem([[920]], lines=(line,)), ("W1", "A", 900))
    assert in_words(base, why)[2] == "The line would stop for 3 cleanings in W1: 2.5 h in all."
    assert offered(base, why)[1] == ("Halve the cleaning time", 2000)


def test_a_lot_tells_what_it_serves_and_what_it_waits_for():
    base = room_evaluation()
    index = lot_reasons.find_lot(base, "A", "W1", "PET")
    assert list(lot_reasons.stops_in_words(base, index)) == [
        "PET waits 1.0 h for syrup from T1 during this lot."
    ]
    assert [(w.line, w.tank, w.minutes) for w in waits_in(base.stops)] == [("PET", "T1", 60)]
    late = evaluate(make_problem([[30, 20, 10]]), make_plan(("W1", "A", 5), ("W2", "A", 70)))
    assert lot_reasons.what_it_serves(late, 1) == (
        "This lot of 70 units makes 25 for W1 (late), 20 for W2, 10 for W3, 15 that stay in stock "
        "at the end."
    )


def test_a_lot_is_tried_in_the_places_next_to_its_own():
    problem = make_problem([[0, 100, 0]], lines=LINES, periods={"W1": {"capacity_minutes": 40}})
    base = evaluate(problem, make_plan(("W2", "A", 100, "PET")))
    assert list(lot_reasons.alternatives_in_words(base, 0)) == [
        "In W1 on PET it cannot run. It needs 1.7 h of line time in W1 on PET, which has 40 min "
        "to spare.",
        "In W3 on PET it would cost 10,000 more.",
        "In W2 on Cans it would cost the same.",
    ]


def whole_plant(seed):
    """A mixed plant with some of: lines, cleaning, a room, a warehouse, a material, Max cover."""
    draw, problem = random.Random(seed), mixed_plant(seed)
    if seed % 3 == 0:
        return problem
    lines = (Line(name="PET", clean_every_hours=1.5, cleaning_minutes=20), Line(name="Cans"))
    pairs = [("PET", "A"), ("PET", "B"), ("Cans", "B"), ("Cans", "C")]
    space = {"warehouse_space": draw.choice([None, 60]), "overflow_cost": draw.choice([None, 300])}
    problem = replace(
        problem,
        initial_item=None,
        lines=lines,
        line_items=tuple(LineItem(line=line, item=item) for line, item in pairs),
        periods=tuple(replace(period, **space) for period in problem.periods),
        materials=(Material(name="Sugar", initial_stock=150, lead_periods=draw.choice([0, 2])),),
        recipes=(Recipe(item="S", material="Sugar", per_unit=1.5),),
        tanks=(Tank(name="T1", litres=100), Tank(name="T2", litres=60)) * (seed % 3 == 1),
    )
    problem = set_syrups(problem, mixing_minutes=40, keeps_hours=draw.choice([None, 1]))
    return set_items(problem, max_cover=draw.choice([None, 0.5]))


def some_valid_plan(problem, seed):
    draw, lots = random.Random(seed), ()
    for period in problem.periods:
        for _ in range(8):
            item, line = draw.choice(problem.items).name, draw.choice(problem.arrays.lines).name
            lot = Lot(period.name, item, draw.choice([0, 45, 60, 90, 150]), line)
            if check(problem, Plan((*lots, lot))).is_valid:
                lots += (lot,)
    return Plan(lots)


@pytest.mark.parametrize("seed", range(60))
def test_every_shortage_is_explained_and_every_remedy_keeps_its_promise(seed):
    problem = whole_plant(seed)
    base = evaluate(problem, some_valid_plan(problem, seed))
    for shortage in find_shortages(base):
        why, j = explain(base, shortage), problem.arrays.item_index[shortage.item]
        assert why.ways
        assert reasons.causes_in_words(problem, why)
        for way in why.ways:
            assert all(reasons.way_in_words(base, why, way))
            lifting, *others = (build() for build in remedies_for(base, why, way))
            for remedy in (lifting, *(other for other in others if other.saving is not None)):
                report = check(remedy.problem, remedy.start)
                assert report.is_valid
                assert remedy.saving == pytest.approx(base.cost.total - report.cost.total)
            assert evaluate(lifting.problem, lifting.start).made[j, : way.move.t + 1].sum() > (
                base.made[j, : way.move.t + 1].sum()
            )
            assert lifting.saving > 0 or why.causes == (Cause.LATE_IS_CHEAPER,)


@pytest.mark.parametrize(("rate", "price"), [(0, NOT_PRICED), (2, " for 900")])
def test_line_time_is_added_as_a_dated_shift_at_the_price_of_overtime(rate, price):
    """Holding is too dear to make W2's last 450 units in W1."""
    limits = {"period": {"overtime_cost": rate}, "item": {"holding_cost": 1000}}
    problem = dated([[3000, 5250]], shifts=WEEKDAYS, **limits)
    base, explanation = explained(problem, ("W1", "A", 3000), ("W2", "A", 4800))
    remedy = remedies(base, explanation)[0]
    assert remedy.title == f"Add 7.5 h of line time in W2{price}"
    assert saving_in_words(remedy) == (
        "That saves at least 44,100, after paying 900 for the added line time."
        if rate
        else "That saves at least 45,000, before what the change itself costs."
    )
    shift = ExtraShift(start=at(7 + FRI, 22), end=at(7 + SAT, 5.5), cost=450 * rate)
    assert remedy.problem == replace(problem, extra_shifts=(shift,))
    assert remedy.saving == pytest.approx(450 * (100 - rate))
    after = check(remedy.problem, remedy.start).evaluation
    assert after.clock("W1", 0, after.lots[0].end) == base.clock("W1", 0, base.lots[0].end)


@pytest.mark.parametrize(("runs", "cause"), [(1, "pin"), (2, Cause.NOT_OPTIMAL)])
def test_a_second_run_is_tried_where_the_setting_allows_it(runs, cause):
    pin = Pin(period="W1", item="A", position=1, lot_quantity=100)
    problem = make_problem([[300], [50]], pins=(pin,), runs_per_period=runs)
    base, why = explained(problem, ("W1", "A", 100), ("W1", "B", 50))
    assert why.causes == (cause,)
    if runs == 2:
        (remedy,) = remedies(base, why)
        assert remedy.start == make_plan(("W1", "A", 100), ("W1", "B", 50), ("W1", "A", 200))


def test_a_run_is_tried_ahead_of_the_item_s_lot_that_waits_for_its_start_time():
    problem = dated([[1500]], shifts=WEEKDAYS, runs_per_period=2)
    late = "W1", "A", 960, None, at(FRI, 6)
    base, why = explained(problem, late)
    assert why.causes == (Cause.NOT_OPTIMAL,)
    assert remedies(base, why)[0].start == make_plan(("W1", "A", 540), late)


@pytest.mark.parametrize("is_pinned", [True, False])
def test_a_start_time_that_leaves_too_little_time_is_named_and_dropped(is_pinned):
    pins = (Pin(period="W1", item="B", not_before=at(THU, 6)),)
    timed = Pin(period="W1", item="A", not_before=at(FRI, 6))
    problem = dated([[1200], [60]], shifts=WEEKDAYS, pins=pins + (timed,) * is_pinned)
    lots = ("W1", "B", 60), ("W1", "A", 960, None, at(FRI, 6))
    base, why = explained(problem, *lots)
    assert reasons.causes_in_words(problem, why) == "The line is full · Start time"
    assert in_words(base, why)[-1].endswith("in W1, until B and A may start.")
    remedy = remedies(base, why)[-1]
    assert (remedy.title, remedy.saving) == ("Drop the start time of A in W1", 24_000)
    assert remedy.problem.pins == pins + (replace(timed, not_before=None),) * is_pinned
    assert remedy.start == make_plan(lots[0], ("W1", "A", 1200))
