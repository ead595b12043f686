from dataclasses import replace
from datetime import datetime

import pytest

from planner.core.evaluation import evaluate
from planner.core.problem import Downtime, Line, Shift, Syrup
from planner.reports import charts
from planner.reports.charts.blocks import line_lanes, tank_lanes
from tests.builders import make_plan, make_problem
from tests.reports.plants import room_evaluation


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def stretches(evaluation, kind, line=0):
    lane = line_lanes(evaluation, evaluation.problem.periods[0], on_clock=True)[line]
    return [(block.start, block.end) for block in lane.blocks if block.kind == kind]


def two_days(plan, **changes):
    """Monday and Tuesday, 06:00 to 14:00, with changeovers of an hour."""
    days = {"start": datetime(2026, 11, 2), "end": datetime(2026, 11, 4)}
    problem = make_problem(
        [[1], [1]],
        period=days | {"capacity_minutes": None, "overtime_minutes": 900},
        shifts=tuple(Shift(weekday=day, start_minute=360, end_minute=840) for day in (0, 1)),
        changeover_minutes=((0, 60), (60, 0)),
        **changes,
    )
    return evaluate(problem, make_plan(*plan))


def test_lots_changeovers_and_free_time_follow_each_other():
    problem = make_problem([[60], [120]], period={"capacity_minutes": 600})
    drawn = traces(charts.gantt(evaluate(problem, make_plan(("W1", "A", 60), ("W1", "B", 120)))))
    assert drawn["S"].base == pytest.approx((0, 70 / 60))
    assert drawn["S"].x == pytest.approx((1, 2))
    assert drawn["Changeover"].base == (1,)
    assert drawn["Changeover"].marker.pattern.shape
    assert drawn["Free time"].x == pytest.approx((410 / 60,))


def test_a_zero_lot_is_marked_as_setup_only():
    plan = make_plan(("W1", "A", 60), ("W1", "B", 0))
    drawn = traces(charts.gantt(evaluate(make_problem([[60], [0]]), plan)))
    assert drawn["Setup only"].x == pytest.approx((70 / 60,))
    assert len(drawn["S"].x) == 1


def test_a_lot_pauses_over_downtime_and_the_night():
    stop = Downtime(start=datetime(2026, 11, 2, 8), end=datetime(2026, 11, 2, 9), reason="Repair")
    evaluation = two_days([("W1", "A", 480)], downtime=(stop,))
    assert stretches(evaluation, "lot") == [(6, 8), (9, 14), (30, 31)]
    assert stretches(evaluation, "downtime") == [(8, 9)]
    assert stretches(evaluation, "break") == [(0, 6), (14, 30), (38, 48)]
    lots = traces(charts.gantt(evaluation))["S"]
    assert "Mon 2 Nov 06:00 to Tue 3 Nov 07:00" in lots.hovertext[0]


def test_the_night_shrinks_and_the_clock_times_stand_over_the_right_lots():
    figure = charts.gantt(two_days([("W1", "A", 600)]))
    lots, axis = traces(figure)["S"], figure.layout.xaxis
    ticks = dict(zip(axis.ticktext, axis.tickvals, strict=True))
    assert lots.x == pytest.approx((8, 2))
    assert lots.base == (ticks["<b>Mon</b><br>06:00"], ticks["<b>Tue</b><br>06:00"])
    assert 8 < lots.base[1] < 8.5


def test_a_lot_is_named_flat_upright_or_not_at_all_as_it_has_room():
    names = {"A": "S 2 L PET", "B": "S 330 ml can, sixes", "C": "S glass"}
    plain = make_problem([[1], [1], [1]])
    problem = replace(plain, items=tuple(replace(i, name=names[i.name]) for i in plain.items))
    plan = make_plan(*zip(["W1"] * 3, names.values(), (500, 13, 2), strict=True))
    labels = {t.textangle: t.text for t in charts.gantt(evaluate(problem, plan)).data if t.text}
    assert labels == {0: ("S<br>2 L PET",), -90: ("S 330 ml can, si…",)}


def test_overtime_is_marked_where_it_lies_outside_the_shifts():
    evaluation = two_days([("W1", "A", 960 + 720)])  # ten hours on Tuesday, and two on Monday
    assert stretches(evaluation, "overtime") == [(14, 16), (38, 48)]


def test_waits_and_cleanings_cut_a_lot_and_look_unlike_changeovers():
    evaluation = room_evaluation()
    assert stretches(evaluation, "lot") == [(6, 16), (17, 22)]
    assert stretches(evaluation, "wait") == [(16, 17)]
    assert stretches(evaluation, "cleaning", line=1) == [(8, 8.5)]
    assert stretches(evaluation, "lot", line=1)[:2] == [(6, 8), (8.5, 9.5)]
    drawn = traces(charts.gantt(evaluation))
    looks = [drawn[name].marker for name in ("Changeover", "Cleaning", "Waiting for syrup")]
    assert len({look.color for look in looks}) == len({look.pattern.shape for look in looks}) == 3
    assert "Waiting for T1" in drawn["Waiting for syrup"].hovertext[0]


@pytest.mark.parametrize(("has_shifts", "start"), [(True, 6), (False, 0)])
def test_a_tank_s_lane_is_on_the_clock_of_the_lines(has_shifts, start):
    evaluation = room_evaluation(has_shifts=has_shifts)
    first, _ = tank_lanes(evaluation, evaluation.problem.periods[0])
    assert [(block.kind, block.start - start, block.end - start) for block in first.blocks] == [
        ("mixing", -1, 0),
        ("feeding", 0, 10),
        ("mixing", 10, 11),
        ("feeding", 11, 16),
    ]
    figure = charts.gantt(evaluation, "W1")
    assert figure.layout.yaxis.ticktext == ("<b>W1</b><br>PET", "Cans", "T1", "T2")
    drawn = traces(figure)
    assert drawn["Feeding S"].base == drawn["S"].base
    assert drawn["Mixing S"].x == pytest.approx((1, 1))


def test_the_only_line_is_not_named():
    problem = make_problem([[5]], lines=(Line(name="Filler"),))
    assert "Filler" not in str(charts.gantt(evaluate(problem, make_plan(("W1", "A", 5)))).to_dict())


def test_without_syrup_each_item_has_a_colour_of_its_own():
    problem = make_problem([[5], [5]], item={"syrup": None, "syrup_per_unit": 0}, syrups=())
    drawn = traces(charts.gantt(evaluate(problem, make_plan(("W1", "A", 5), ("W1", "B", 5)))))
    assert drawn["A"].marker.color != drawn["B"].marker.color
    assert "No syrup" not in drawn


def test_compared_plans_have_each_period_side_by_side():
    short = evaluate(make_problem([[5]]), make_plan(("W1", "A", 5)))
    long = evaluate(make_problem([[5, 5]]), make_plan(("W2", "A", 10)))
    figure = charts.gantts({"Base": short, "Long": long})
    assert figure.layout.yaxis.ticktext == (
        "<b>W1</b><br>Base",
        "<b>W1</b><br>Long",
        "<b>W2</b><br>Long",
    )
    assert traces(figure)["S"].y == (0, 2)


def test_a_lot_that_goes_on_in_the_next_shift_is_named_in_both():
    figure = charts.gantt(two_days([("W1", "A", 800)]))
    assert [text for trace in figure.data for text in trace.text or ()] == ["A", "A"]


def test_only_a_label_on_a_pattern_gets_a_halo():
    syrups = tuple(Syrup(name=f"S{number}") for number in range(11))
    items = {"A": {"syrup": "S0"}, "B": {"syrup": "S10"}}
    problem = make_problem([[400], [400]], items=items, syrups=syrups)
    figure = charts.gantt(evaluate(problem, make_plan(("W1", "A", 400), ("W1", "B", 400))))
    plain, patterned = figure.data[-1].textfont.shadow
    assert plain == "none"
    assert traces(figure)["S10"].marker.color in patterned
