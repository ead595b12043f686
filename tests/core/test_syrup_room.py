"""Batches, waits and cleanings: worked out by hand, then their rules on random plans."""

from dataclasses import replace
from datetime import timedelta
from itertools import combinations

import pytest

from planner import InputError, Line, LineItem, Shift, Syrup, Tank, check
from planner.core.evaluation import evaluate
from planner.core.idle_rules import idle_rules
from planner.core.rules.cleaning import cleaning_rule
from planner.core.rules.syrup_room import batch_rules
from tests.builders import make_plan, make_problem
from tests.core.random_plants import MONDAY, random_plan, random_rules

WEEK = {"capacity_minutes": None, "start": MONDAY, "end": MONDAY + timedelta(weeks=1)}


def room(*sizes, least=0, mixing=60, keeps=None, **changes):
    """Two items of one syrup, filled at a litre a minute, with changeovers of 10 minutes."""
    fields = {
        "syrups": (Syrup(name="S", min_litres=least, mixing_minutes=mixing, keeps_hours=keeps),),
        "tanks": tuple(Tank(name=f"K{k + 1}", litres=size) for k, size in enumerate(sizes)),
    }
    return make_problem([[0], [0]], **fields | changes)


def weekdays(first, last, line=None):
    hours = {"start_minute": 60 * first, "end_minute": 60 * last, "line": line}
    return tuple(Shift(weekday=day, **hours) for day in range(5))


def batches(problem, *lots):
    report = check(problem, make_plan(*lots))
    assert report.violations == ()
    found = report.evaluation.batches
    return [(b.tank, b.litres, b.mix, b.ready, b.first_draw, b.empty) for b in found]


def test_with_one_tank_the_line_waits_for_each_further_batch():
    problem = room(100)
    assert batches(problem, ("W1", "A", 250)) == [
        ("K1", 100, -60, 0, 0, 100),
        ("K1", 100, 100, 160, 160, 260),
        ("K1", 50, 260, 320, 320, 370),
    ]
    evaluation = evaluate(problem, make_plan(("W1", "A", 250)))
    assert [(stop.start, stop.end, stop.tank) for stop in evaluation.stops] == [
        (100, 160, "K1"),
        (260, 320, "K1"),
    ]
    assert (evaluation.lots[0].end, evaluation.load_minutes[0]) == (370, 370)


def test_with_two_tanks_one_is_mixed_while_the_other_feeds():
    assert batches(room(100, 100), ("W1", "A", 300)) == [
        ("K1", 100, -60, 0, 0, 100),
        ("K2", 100, 40, 100, 100, 200),
        ("K1", 100, 140, 200, 200, 300),
    ]


def test_waiting_uses_capacity():
    report = check(room(100, period={"capacity_minutes": 300}), make_plan(("W1", "A", 250)))
    assert [(fault.rule, fault.amount) for fault in report.violations] == [("capacity", 70)]


def test_a_batch_feeds_consecutive_lots_and_leaves_the_last_its_minimum():
    assert batches(room(100, 100, least=40), ("W1", "A", 50), ("W1", "B", 60)) == [
        ("K1", 70, -60, 0, 0, 80),
        ("K2", 40, 20, 80, 80, 120),
    ]


def test_a_run_under_the_minimum_batch_breaks_the_rule():
    (fault,) = check(room(100, least=40), make_plan(("W1", "A", 30))).violations
    assert (fault.rule, fault.tank, fault.amount) == ("tank_minimum", "K1", 10)


def test_a_run_that_two_small_batches_cannot_share_takes_the_large_tank():
    assert [batch[:2] for batch in batches(room(100, 200, least=80), ("W1", "A", 130))] == [
        ("K2", 130)
    ]


def test_a_batch_is_no_larger_than_can_be_drawn_while_it_keeps():
    assert [batch[1] for batch in batches(room(500, 500, keeps=2), ("W1", "A", 300))] == [
        120,
        120,
        60,
    ]


def test_syrup_does_not_stand_overnight():
    problem = room(900, least=100, keeps=10, period=WEEK, shifts=weekdays(6, 14))
    assert batches(problem, ("W1", "A", 700)) == [
        ("K1", 480, 300, 360, 360, 840),
        ("K1", 220, 1740, 1800, 1800, 2020),
    ]


def test_overtime_never_comes_before_regular_hours():
    two_days = WEEK | {"end": MONDAY + timedelta(days=2), "overtime_minutes": 400}
    problem = room(2000, period=two_days, shifts=weekdays(6, 22))
    assert batches(problem, ("W1", "A", 1100))[0][-1] == 24 * 60 + 6 * 60 + 140
    assert problem.arrays.lines[0].overtime_minutes.tolist() == [120]
    assert [notice.column for notice in idle_rules(problem)] == ["Overtime minutes"]


def test_a_line_waits_for_the_room_to_open_rather_than_take_fridays_syrup():
    shifts = weekdays(6, 22) + weekdays(7, 15, "Syrup room")
    assert batches(room(900, keeps=24, period=WEEK, shifts=shifts), ("W1", "A", 200)) == [
        ("K1", 200, 420, 480, 480, 680)
    ]


def test_lines_share_a_tank_in_the_order_in_which_they_need_it():
    problem = room(100, lines=(Line(name="X"), Line(name="Y")))
    plan = make_plan(("W1", "A", 80, "X"), ("W1", "B", 50, "Y"))
    found = evaluate(problem, plan).batches
    assert [(b.line, b.first_draw, b.empty) for b in found] == [("X", 0, 80), ("Y", 140, 190)]


@pytest.mark.parametrize(("cleaning", "starts"), [(30, [120, 280]), (10, [120, 290])])
def test_a_line_is_cleaned_within_a_lot_and_a_long_changeover_counts(cleaning, starts):
    line = Line(name="X", clean_every_hours=2, cleaning_minutes=cleaning, cleaning_cost=7)
    problem = make_problem([[150], [130]], lines=(line,))
    report = check(problem, make_plan(("W1", "A", 150), ("W1", "B", 130)))
    assert [stop.start for stop in report.evaluation.stops] == starts
    assert (report.cost.cleaning, report.violations) == (14, ())
    assert report.evaluation.load_minutes[0] == 290 + 2 * cleaning


@pytest.mark.parametrize("shifts", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_any_plans_batches_keep_the_rooms_rules(seed, shifts):
    problem = random_rules(seed, room=True, shifts=shifts)
    report = check(problem, random_plan(problem, seed))
    found, rules = report.evaluation.batches, {fault.rule for fault in report.violations}
    assert not rules & {"batch", "cleaning"}
    for one, other in combinations(found, 2):
        if (one.period, one.tank) == (other.period, other.tank):
            assert one.empty <= other.mix + 1e-3 or other.empty <= one.mix + 1e-3
    syrups, tanks = ({r.name: r for r in table} for table in (problem.syrups, problem.tanks))
    stale = {
        (fault.period, fault.tank) for fault in report.violations if fault.rule == "stale_syrup"
    }
    for batch in found:
        syrup, tank = syrups[batch.syrup], tanks[batch.tank]
        assert batch.ready - batch.mix == pytest.approx(syrup.mixing_minutes)
        assert batch.ready <= batch.first_draw <= batch.empty
        assert batch.litres <= tank.litres + 1e-3 and batch.line in (tank.lines or [batch.line])
        is_fresh = batch.empty - batch.ready <= 60 * (syrup.keeps_hours or 1e9) + 0.01
        assert is_fresh or (batch.period, batch.tank) in stale
    litres = (problem.arrays.litres_per_unit @ report.evaluation.made).sum()
    assert sum(batch.litres for batch in found) == pytest.approx(litres)


@pytest.mark.parametrize("seed", range(40))
def test_without_overtime_a_batch_is_first_drawn_within_a_shift(seed):
    problem = random_rules(seed, room=True, shifts=True)
    problem = replace(
        problem, periods=tuple(replace(p, overtime_minutes=0) for p in problem.periods)
    )
    report = check(problem, random_plan(problem, seed))
    overloaded = {fault.period for fault in report.violations if fault.rule == "capacity"}
    for batch in report.evaluation.batches:
        data = problem.arrays
        hours = data.lines[data.line_index[batch.line]].calendars[data.period_index[batch.period]]
        is_open = any(opens <= batch.first_draw <= closes for opens, closes in hours.open)
        assert batch.period in overloaded or is_open or not hours.open


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mix": 40, "ready": 100}, "before the tank is empty"),
        ({"mix": 150, "ready": 160}, "mixed too fast"),
        ({"mix": 110, "ready": 170}, "drawn before it is ready"),
        ({"empty": 200}, "does not feed it"),
        ({"litres": 90}, "does not feed it"),
        ({"litres": 130}, "more than the tank holds"),
        ({"empty": 500}, "100 minutes past the 4 h"),
    ],
)
def test_the_checker_finds_a_wrong_batch_whatever_dispatched_it(changes, words):
    problem = room(100, keeps=4)
    evaluation = evaluate(problem, make_plan(("W1", "A", 250)))
    first, second, third = evaluation.batches
    wrong = replace(evaluation, batches=(first, replace(second, **changes), third))
    assert words in " ".join(fault.message for fault in batch_rules(problem, wrong))


def test_the_checker_finds_a_missing_batch_and_syrup_left_over():
    problem = room(100)
    evaluation = evaluate(problem, make_plan(("W1", "A", 250)))
    *full, last = evaluation.batches
    for found, words in ((full, "runs out of S"), ([*full, replace(last, litres=70)], "20 L of S")):
        (fault,) = batch_rules(problem, replace(evaluation, batches=tuple(found)))
        assert words in fault.message


def test_the_checker_finds_a_missed_cleaning():
    line = Line(name="X", clean_every_hours=2, cleaning_minutes=30)
    problem = make_problem([[0]], lines=(line,))
    evaluation = evaluate(problem, make_plan(("W1", "A", 150)))
    (fault,) = cleaning_rule(problem, replace(evaluation, stops=()))
    assert fault.rule == "cleaning"


def test_a_quantity_that_would_take_for_ever_to_dispatch_is_refused(monkeypatch):
    monkeypatch.setattr("planner.core.timeline._MOST_EVENTS", 50)
    cleaned = make_problem([[0]], lines=(Line(name="X", clean_every_hours=1),))
    for problem in (room(100), cleaned):
        with pytest.raises(InputError, match="more than 50"):
            check(problem, make_plan(("W1", "A", 1e12)))


TWO_LINES = (Line(name="X"), Line(name="Y"))


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        (
            {"lines": TWO_LINES, "tanks": (Tank(name="K", litres=100, lines=("X",)),)},
            ("Lines", 1, "Line"),
        ),
        ({"tanks": (Tank(name="K", litres=100, lines=("Z",)),)}, ("Syrup tanks", 0, "Lines")),
        ({"least": 101}, ("Syrups", 0, "Min litres")),
        (
            {
                "least": 80,
                "lines": TWO_LINES,
                "line_items": (LineItem(line="X", item="A"),),
                "tanks": (Tank(name="K", litres=50), Tank(name="L", litres=99, lines=("Y",))),
            },
            ("Syrups", 0, "Min litres"),
        ),
        ({"least": 90, "keeps": 1}, ("Syrups", 0, "Keeps hours")),
        (
            {
                "mixing": 600,
                "period": WEEK,
                "shifts": weekdays(6, 22) + weekdays(7, 15, "Syrup room"),
            },
            ("Syrups", 0, "Mixing minutes"),
        ),
    ],
)
def test_a_room_that_cannot_work_is_refused_at_its_cell(changes, place):
    with pytest.raises(InputError) as error:
        room(100, **changes)
    assert [(f.sheet, f.record, f.column) for f in error.value.faults] == [place]
