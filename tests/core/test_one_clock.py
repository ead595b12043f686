"""The rules that reach from one period into the next, each on a case worked out by hand."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from planner import Downtime, ExtraShift, InputError, Line, LinePeriod, Lot, Pin, Plan, check
from planner.core.evaluation import evaluate
from planner.core.idle_rules import idle_rules
from planner.core.rules.cleaning import cleaning_rule
from planner.core.rules.syrup_room import batch_rules
from planner.reports.times import discards_in_words
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import (
    FRI,
    MON,
    SAT,
    SUN,
    THU,
    TUE,
    WED,
    WEEK,
    WEEKDAYS,
    at,
    cleaned,
    dated,
    room,
)


def valid(problem, *lots):
    report = check(problem, make_plan(*lots))
    assert report.violations == ()
    return report.evaluation


def cleanings(evaluation):
    stops = (stop for stop in evaluation.stops if stop.kind == "cleaning")
    return [evaluation.clock(stop.period, stop.start, stop.end)[0][0] for stop in stops]


def fillings(evaluation):
    spans = (evaluation.clock(lot.period, lot.start, lot.end) for lot in evaluation.lots)
    return [(pieces[0][0], pieces[-1][1]) for pieces in spans]


def late_on_sunday(minutes):
    return Lot("W1", "A", minutes, not_before=at(7, -minutes / 60))


def test_the_hours_of_filling_count_on_over_sunday_midnight():
    plan = Plan((late_on_sunday(20 * 60), Lot("W2", "A", 15 * 60)))
    report = check(dated(lines=cleaned()), plan)
    assert (cleanings(report.evaluation), report.cost.cleaning) == ([at(7, 10)], 7)
    forgetful = replace(report.evaluation, stops=report.evaluation.stops[:1])
    (fault,) = cleaning_rule(forgetful.problem, forgetful)
    assert (fault.period, fault.amount) == ("W2", 6 * 60)


def test_without_dates_each_period_begins_clean():
    problem = make_problem([[0, 0]], period={"capacity_minutes": 1200}, lines=cleaned())
    assert valid(problem, ("W1", "A", 1200), ("W2", "A", 1200)).stops == ()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ({"hours_since_cleaning": 28}, [at(MON, 8)]),
        ({"hours_since_cleaning": 40}, [at(MON, 6)]),
        ({"hours_since_cleaning": 28, "hours_standing": 17}, [at(MON, 8)]),
        ({"hours_since_cleaning": 28, "hours_standing": 18}, []),
        ({"hours_since_cleaning": 28, "idle_clean_hours": 6}, []),
    ],
)
def test_a_line_begins_with_its_hours_since_cleaning(line, expected):
    problem = dated(shifts=WEEKDAYS, lines=cleaned(**line))
    assert cleanings(valid(problem, ("W1", "A", 300))) == expected


@pytest.mark.parametrize(("idle", "count"), [(24, 4), (56, 4), (57, 5)])
def test_a_weekend_cleans_the_line_if_it_is_long_enough(idle, count):
    problem = dated(shifts=WEEKDAYS, lines=cleaned(idle_clean_hours=idle))
    assert len(cleanings(valid(problem, ("W1", "A", 78 * 60), ("W2", "A", 75 * 60)))) == count


def test_a_holiday_within_a_lot_cleans_the_line():
    holiday = (Downtime(start=at(TUE), end=at(WED)),)
    assert cleanings(valid(dated(lines=cleaned(), downtime=holiday), ("W1", "A", 50 * 60))) == []


def test_overtime_in_the_night_keeps_that_night_from_cleaning_the_line():
    shifts = tuple(replace(shift, end_minute=1440) for shift in WEEKDAYS[:2])
    problem = dated([[0]], shifts=shifts, lines=cleaned(idle_clean_hours=6))
    two_days = replace(problem.periods[0], end=at(WED), overtime_minutes=300)
    problem = replace(problem, periods=(two_days,))
    assert cleanings(valid(problem, ("W1", "A", 36 * 60))) == []
    assert cleanings(valid(problem, ("W1", "A", 37 * 60))) == [at(TUE, 16)]


def test_overtime_cannot_run_into_the_next_periods_hours():
    problem = dated(period={"overtime_minutes": 300})
    assert problem.arrays.lines[0].overtime_minutes.tolist() == [0, 0]
    assert [notice.column for notice in idle_rules(problem)] == ["Overtime minutes"]


def test_without_shifts_a_line_has_no_more_time_than_the_clock():
    problem = dated(shifts=(), period={"capacity_minutes": WEEK - 100, "overtime_minutes": 300})
    assert problem.arrays.lines[0].most_minutes.tolist() == [WEEK, WEEK]
    assert [notice.column for notice in idle_rules(problem)] == ["Overtime minutes"]
    assert check(problem, make_plan(("W1", "A", WEEK))).is_valid
    (overload,) = check(problem, make_plan(("W1", "A", WEEK + 50))).violations
    assert (overload.rule, overload.amount) == ("capacity", 50)


def test_a_capacity_beyond_the_clock_is_cut_with_a_notice_at_its_cell():
    own = tuple(LinePeriod(line="Y", period=f"W{t}", capacity_minutes=t * WEEK) for t in (1, 2))
    lines = Line(name="X"), Line(name="Y")
    problem = dated(shifts=(), period={"capacity_minutes": 600}, lines=lines, line_periods=own)
    assert [line.capacity.tolist() for line in problem.arrays.lines] == [[600, 600], [WEEK, WEEK]]
    (notice,) = idle_rules(problem)
    assert (notice.sheet, notice.record, notice.column) == ("Line periods", 1, "Capacity minutes")


def test_line_time_may_run_on_into_a_gap_between_periods():
    weeks = dated(shifts=(), period={"capacity_minutes": WEEK})
    to_friday = (replace(p, end=at(SAT + 7 * t)) for t, p in enumerate(weeks.periods))
    problem = replace(weeks, periods=tuple(to_friday))
    assert (problem.arrays.lines[0].capacity.tolist(), idle_rules(problem)) == ([WEEK, WEEK], [])


def test_a_tank_that_feeds_until_midnight_is_not_mixed_in_before():
    plan = Plan((late_on_sunday(600), Lot("W2", "B", 100)))
    evaluation = check(dated(**room()), plan).evaluation
    sunday, monday = evaluation.batches
    assert (sunday.empty, monday.mix, monday.first_draw) == (WEEK, 0, 60)
    early = replace(evaluation, batches=(sunday, replace(monday, mix=-50, ready=10)))
    assert "before the tank is empty" in next(batch_rules(early.problem, early)).message
    assert evaluate(dated(**room({}, {})), plan).batches[1].mix == -50


@pytest.mark.parametrize("keeps", [None, 14 * 24 + 1])
def test_syrup_that_outlasts_the_plan_is_left_in_the_tank_and_not_discarded(keeps):
    problem = dated(**room({"holds": "S", "litres_left": 500}, keeps=keeps))
    evaluation = valid(problem, ("W1", "A", 300))
    assert evaluation.discards == ()
    assert discards_in_words(evaluation) == [
        "K1: 200 L of S are left in the tank at the end of the plan."
    ]


def test_a_lot_draws_what_a_tank_holds_and_the_rest_is_discarded():
    problem = dated(**room({"holds": "S", "litres_left": 500}, keeps=14 * 24))
    evaluation = valid(problem, ("W1", "A", 300))
    assert (evaluation.batches, fillings(evaluation)) == ((), [(at(MON), at(MON, 5))])
    assert [(x.tank, x.syrup, x.litres) for x in evaluation.discards] == [("K1", "S", 200)]


def test_held_syrup_may_feed_lots_of_two_periods():
    problem = dated(**room({"holds": "S", "litres_left": 500}, least=400))
    evaluation = valid(problem, ("W1", "A", 300), ("W2", "A", 200))
    assert (evaluation.batches, evaluation.discards) == ((), ())


def test_held_syrup_is_drawn_from_when_it_is_ready_and_only_while_it_keeps():
    soon = dated(**room({"holds": "S", "litres_left": 500, "ready": at(MON, 2)}))
    assert fillings(valid(soon, ("W1", "A", 60))) == [(at(MON, 2), at(MON, 3))]
    old = dated(**room({"holds": "S", "litres_left": 500, "ready": at(MON, -8)}, keeps=10))
    evaluation = valid(old, ("W1", "A", 300))
    assert [(b.litres, b.first_draw) for b in evaluation.feeds] == [(120, 0), (180, 180)]
    assert [(x.litres, x.at) for x in evaluation.discards] == [(380, 120)]


def test_held_syrup_is_not_drawn_before_its_tank_is_free():
    problem = dated(**room({"holds": "S", "litres_left": 500, "free_from": at(WED)}))
    evaluation = valid(problem, ("W1", "A", 60))
    assert (fillings(evaluation), evaluation.batches) == ([(at(WED), at(WED, 1))], ())


@pytest.mark.parametrize(
    "keeps, ready, effect, fate",
    [
        (24, None, "no", "is stale by then"),
        (48, None, "no", "is stale by then"),
        (49, None, "a limited", "ages meanwhile"),
        (None, None, None, None),
        (24, at(WED), None, None),
    ],
)
def test_a_notice_says_when_free_from_costs_held_syrup_its_keeping_time(keeps, ready, effect, fate):
    tank = {"holds": "S", "litres_left": 5000, "ready": ready, "free_from": at(WED)}
    notices = [x.message for x in idle_rules(dated(**room(tank, keeps=keeps)))]
    assert notices == bool(effect) * [
        f"Holds has {effect} effect for 'K1': nothing is drawn from a tank before its Free from, "
        f"and the syrup {fate}."
    ]


def test_less_is_drawn_so_that_the_next_batch_has_its_minimum():
    problem = dated(**room({"holds": "S", "litres_left": 500}, least=400))
    assert [feed.litres for feed in valid(problem, ("W1", "A", 600)).feeds] == [200, 400]


def test_the_only_tank_is_emptied_for_another_syrup():
    evaluation = valid(dated(**room({"holds": "S", "litres_left": 500})), ("W1", "B", 60))
    assert fillings(evaluation) == [(at(MON, 1), at(MON, 2))]
    assert [(x.litres, x.at) for x in evaluation.discards] == [(500, 0)]


def test_a_line_waits_rather_than_pour_away_what_a_later_lot_draws():
    problem = dated(**room({"holds": "S", "litres_left": 500}, {"free_from": at(MON, 3)}))
    evaluation = valid(problem, ("W1", "B", 60), ("W1", "A", 500))
    assert ([b.tank for b in evaluation.feeds], evaluation.discards) == (["K2", "K1"], ())


def test_syrup_that_is_kept_for_a_line_goes_to_no_other():
    tanks = room({"holds": "S", "litres_left": 500, "for_line": "Y"}, {})
    problem = dated(**tanks, lines=(Line(name="X"), Line(name="Y")))
    evaluation = valid(problem, ("W1", "A", 500, "X"), ("W1", "A", 500, "Y"))
    assert [(draw.line, draw.litres) for draw in evaluation.held_draws] == [("Y", 500)]


@pytest.mark.parametrize(("runs", "rules"), [(1, ["repeated_item"] * 2), (2, ["repeated_item"])])
def test_an_item_has_as_many_runs_as_the_setting_allows(runs, rules):
    plan = make_plan(*(("W1", item, 50) for item in "ABABA"))
    found = check(dated(runs_per_period=runs), plan).violations
    assert [fault.rule for fault in found if fault.item == "A"] == rules
    assert check(dated(runs_per_period=3), plan).is_valid


def test_each_run_has_its_own_minimum_and_counts_as_a_lot():
    problem = dated(runs_per_period=2, item={"min_lot": 40}, period={"max_lots": 2})
    found = check(problem, make_plan(("W1", "A", 90), ("W1", "B", 50), ("W1", "A", 30))).violations
    assert [(fault.rule, fault.amount) for fault in found] == [("lot_count", 1), ("min_lot", 10)]


@pytest.mark.parametrize("is_pinned", [False, True])
def test_a_lot_waits_for_its_start_time_and_the_wait_uses_capacity(is_pinned):
    pins = (Pin(period="W1", item="B", not_before=at(THU, 3)),) if is_pinned else ()
    own = None if is_pinned else at(THU, 3)
    problem = dated(shifts=WEEKDAYS, pins=pins)
    evaluation = valid(problem, ("W1", "A", 60), ("W1", "B", 120, None, own))
    assert fillings(evaluation)[1] == (at(THU, 6), at(THU, 8))
    assert evaluation.load_minutes[0] == 3 * 16 * 60 + 120
    (fault,) = check(problem, make_plan(("W1", "B", 33 * 60, None, own))).violations
    assert (fault.rule, fault.amount) == ("capacity", 60)


def test_a_pins_start_time_and_lot_quantity_are_about_the_run_at_its_position():
    pin = Pin(period="W1", item="A", position=3, not_before=at(THU), lot_quantity=60)
    problem = dated(runs_per_period=2, pins=(pin,))
    first, _, second = fillings(valid(problem, ("W1", "A", 9), ("W1", "B", 9), ("W1", "A", 60)))
    assert (first[0], second) == (at(MON), (at(THU), at(THU, 1)))
    swapped = make_plan(("W1", "A", 60), ("W1", "B", 9), ("W1", "A", 9))
    assert "to a lot of 60, but that lot is 9" in check(problem, swapped).violations[0].message


def test_a_long_wait_for_a_start_time_cleans_the_line():
    problem = dated(lines=cleaned(), runs_per_period=2)
    lots = ("W1", "A", 20 * 60), ("W1", "A", 20 * 60, None, at(THU))
    assert cleanings(valid(problem, *lots)) == []


def test_a_start_time_needs_dates():
    with pytest.raises(InputError, match="Start and End for every period"):
        check(make_problem([[0]]), make_plan(("W1", "A", 1, None, at(THU))))


@pytest.mark.parametrize(("typed", "capacity"), [(None, 4800), (4000, 4000)])
def test_an_extra_shift_adds_its_hours_to_its_own_week_and_is_charged(typed, capacity):
    saturday = ExtraShift(start=at(7 + SAT, 6), end=at(7 + SAT, 14), cost=900)
    down = Downtime(start=at(7 + SAT, 12), end=at(7 + SUN))
    problem = dated(
        shifts=WEEKDAYS,
        period={"capacity_minutes": typed},
        extra_shifts=(saturday,),
        downtime=(down,),
    )
    assert problem.arrays.lines[0].capacity.tolist() == [capacity, capacity + 360]
    assert valid(problem).overtime_costs.tolist() == [0, 900]
    if typed is None:
        assert fillings(valid(problem, ("W2", "A", 5160))) == [(at(7, 6), at(7 + SAT, 12))]


def test_an_extra_shift_for_every_line_is_charged_once_and_shared_by_its_periods():
    night = ExtraShift(start=at(SUN, 22), end=at(7, 6), cost=800)
    problem = dated(shifts=WEEKDAYS, lines=(Line(name="X"), Line(name="Y")), extra_shifts=(night,))
    assert [line.capacity.tolist() for line in problem.arrays.lines] == [[4920, 5160]] * 2
    assert valid(problem).overtime_costs.tolist() == [200, 600]


@pytest.mark.parametrize(
    ("first", "hours"), [(datetime(2026, 10, 19), 169), (datetime(2027, 3, 22), 167)]
)
def test_the_week_in_which_the_clocks_change_has_its_true_length(first, hours):
    problem = dated(first=first, time_zone="Europe/Berlin")
    assert problem.arrays.lines[0].capacity.tolist() == [60 * hours, WEEK]
    assert fillings(valid(problem, ("W1", "A", 60 * hours))) == [(first, problem.periods[0].end)]
    assert dated(first=first).arrays.lines[0].capacity[0] == WEEK


def test_downtime_in_another_zone_falls_on_the_plants_own_hours():
    stop = Downtime(start=at(MON, 5).replace(tzinfo=UTC), end=at(MON, 8))
    problem = dated(shifts=WEEKDAYS, downtime=(stop,), time_zone="Europe/Berlin")
    assert fillings(valid(problem, ("W1", "A", 60))) == [(at(MON, 8), at(MON, 9))]
    assert problem.arrays.lines[0].capacity[0] == 4800 - 120


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"time_zone": "Berlin"}, ("Settings", "Time zone")),
        ({"time_zone": "../etc"}, ("Settings", "Time zone")),
        ({"runs_per_period": 0}, ("Settings", "Runs per period")),
        ({"runs_per_period": 1.5}, ("Settings", "Runs per period")),
        ({"lines": cleaned(idle_clean_hours=0)}, ("Lines", "Idle clean hours")),
        ({"extra_shifts": (ExtraShift(start=at(SAT), end=at(FRI)),)}, ("Extra shifts", "To")),
        (
            {"extra_shifts": (ExtraShift(start=at(SAT), end=at(SUN), line="Z"),)},
            ("Extra shifts", "Line"),
        ),
        ({"pins": (Pin(period="W1", item="A", not_before=at(7)),)}, ("Pins", "Not before")),
        ({"pins": (Pin(period="W1", item="A", lot_quantity=5),)}, ("Pins", "Lot quantity")),
        (room({"holds": "Z", "litres_left": 5}), ("Syrup tanks", "Holds")),
        (room({"litres_left": 5}), ("Syrup tanks", "Holds")),
        (room({"holds": "S"}), ("Syrup tanks", "Litres left")),
        (room({"holds": "S", "litres_left": 20_001}), ("Syrup tanks", "Litres left")),
        (room({"holds": "S", "litres_left": 5, "for_line": "Z"}), ("Syrup tanks", "For line")),
    ],
)
def test_what_cannot_be_planned_is_refused_at_its_cell(changes, place):
    with pytest.raises(InputError) as error:
        dated(**changes)
    assert [(fault.sheet, fault.column) for fault in error.value.faults] == [place]


def test_what_has_no_effect_gets_a_notice():
    undated = make_problem(
        [[0], [0]], lines=cleaned(hours_since_cleaning=5), **room({"holds": "S", "litres_left": 5})
    )
    assert [notice.column for notice in idle_rules(undated)] == ["Holds", "Hours since cleaning"]
    worked, later = (ExtraShift(start=at(day, 8), end=at(day, 9)) for day in (MON, 20))
    (notice,) = idle_rules(dated(shifts=WEEKDAYS, extra_shifts=(later, worked)))
    assert (notice.sheet, notice.record) == ("Extra shifts", 1)


@pytest.mark.parametrize("shifts", [(), tuple(replace(shift, line="X") for shift in WEEKDAYS)])
def test_an_extra_shift_on_a_line_with_no_weekly_shifts_says_that_it_only_adds_minutes(shifts):
    saturday = ExtraShift(start=at(SAT, 6), end=at(SAT, 14), line="Y")
    plant = {"lines": (Line(name="X"), Line(name="Y")), "period": {"capacity_minutes": 600}}
    problem = dated(shifts=shifts, extra_shifts=(saturday,), **plant)
    assert problem.arrays.lines[1].capacity.tolist() == [1080, 600]
    (notice,) = idle_rules(problem)
    assert (notice.sheet, notice.record) == ("Extra shifts", 0)
    assert "only adds its minutes to the capacity" in notice.message
    assert idle_rules(replace(problem, shifts=WEEKDAYS)) == []


def test_an_extra_shift_of_a_syrup_room_that_is_always_open_gets_a_notice():
    sunday = ExtraShift(start=at(SUN, 6), end=at(SUN, 14), line="Syrup room")
    problem = dated(shifts=WEEKDAYS, extra_shifts=(sunday,), **room())
    assert [notice.sheet for notice in idle_rules(problem)] == ["Extra shifts"]
    mixing = replace(WEEKDAYS[0], line="Syrup room")
    assert idle_rules(replace(problem, shifts=(*WEEKDAYS, mixing))) == []


def test_times_that_do_less_than_they_seem_to_get_a_notice():
    room_shifts = tuple(replace(shift, line="Syrup room") for shift in WEEKDAYS)
    eve = ExtraShift(start=at(-1, 18), end=at(-1, 22), line="Syrup room", cost=500)
    problem = dated(
        shifts=(*WEEKDAYS, *room_shifts),
        extra_shifts=(eve,),
        pins=(Pin(period="W2", item="A", not_before=at(THU)),),
        lines=(Line(name="X", hours_standing=3),),
        **room(),
    )
    columns = {notice.column for notice in idle_rules(problem)}
    assert {"Cost", "Not before", "Hours standing"} <= columns


def test_a_time_that_the_clocks_skip_is_named():
    stop = Downtime(start=datetime(2027, 3, 28, 2, 30), end=datetime(2027, 3, 28, 3, 15))
    with pytest.raises(InputError, match="skip 02:30"):
        dated(first=datetime(2027, 3, 22), time_zone="Europe/Berlin", downtime=(stop,))
