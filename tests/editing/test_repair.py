from dataclasses import replace

from planner.core.checker import check
from planner.core.problem import Line, Pin
from planner.editing import steps
from planner.editing.draft import PlanState, Touch
from planner.editing.repair import holding_pins, repair
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import FRI, THU, at, dated
from tests.replanning.test_rolling_orders import order, plant

PROBLEM = make_problem([[0, 600, 0], [0, 0, 600]])
START = PlanState(make_plan(("W2", "A", 600), ("W3", "B", 600)), ())


def repaired(version):
    """The limit is no measure: each of these is proven in a moment."""
    return repair(PROBLEM, version, seconds=30, threads=1)


def test_the_moved_lot_stays_where_it_was_put_and_another_makes_room():
    version = steps.moved(PROBLEM, START, 1, "W2", None, 1)
    assert not check(PROBLEM, version.plan).is_valid
    outcome = repaired(version)
    report = check(PROBLEM, outcome.plan)
    assert (outcome.is_exact, report.is_valid) == (True, True)
    assert report.evaluation.made.round().tolist() == [[210, 390, 0], [0, 600, 0]]
    assert [lot.item for lot in outcome.plan.lots if lot.period == "W2"] == ["B", "A"]


def test_a_quantity_that_cannot_be_kept_is_let_go_and_that_is_said():
    outcome = repaired(steps.resized(PROBLEM, START, 0, 1500))
    assert (outcome.is_exact, check(PROBLEM, outcome.plan).is_valid) == (False, True)


def test_an_edit_against_a_pin_gives_no_plan_and_a_reason():
    pinned = PlanState(START.plan, (Pin(period="W3", item="B", quantity=600),))
    outcome = repaired(steps.moved(PROBLEM, pinned, 1, "W1", None, 1))
    assert (outcome.plan, bool(outcome.reasons)) == (None, True)


def test_a_move_between_lines_closes_only_the_line_that_it_left():
    problem = make_problem([[5]], lines=(Line(name="PET"), Line(name="Cans")))
    version = steps.moved(
        problem, PlanState(make_plan(("W1", "A", 5, "PET")), ()), 0, "W1", "Cans", 1
    )
    assert holding_pins(problem, version, is_exact=True) == (
        Pin(period="W1", item="A", quantity=0, line="PET"),
        Pin(period="W1", item="A", quantity=5, position=1, line="Cans"),
    )


# With repeated runs a try that has no plan may not be proved so, and then takes all of its time.
HOPELESS_SECONDS = 8


def with_a_small_friday_run(**changes):
    """A runs on Monday and, under its minimum, on Friday. B runs on Thursday."""
    problem = dated([[300], [500]], item={"min_lot": 200}, runs_per_period=2, **changes)
    lots = ("W1", "A", 200), ("W1", "B", 500, None, at(THU, 7)), ("W1", "A", 100, None, at(FRI, 8))
    touches = Touch("W1", None, "B", True), Touch("W1", None, "A", True)
    return problem, PlanState(make_plan(*lots), (), touches)


def test_a_run_under_its_minimum_is_raised_and_the_runs_before_it_stay():
    problem, version = with_a_small_friday_run()
    plan = repair(problem, version, seconds=HOPELESS_SECONDS, threads=1).plan
    assert plan.lots == (*version.plan.lots[:2], replace(version.plan.lots[2], quantity=200))


def test_no_lot_is_left_split_to_fill_the_place_of_a_run_that_had_to_go():
    problem, version = with_a_small_friday_run(changeover_minutes=((0, float("inf")), (10, 0)))
    plan = repair(problem, version, seconds=HOPELESS_SECONDS, threads=1).plan
    assert [(lot.item, lot.quantity, lot.not_before) for lot in plan.lots] == [
        ("B", 500, at(THU, 7)),
        ("A", 300, at(FRI, 8)),
    ]


def test_a_repair_makes_what_was_cut_early_enough_for_its_order():
    problem = plant((0, 0, 0), order("1", 900, 7), item={"late_cost": 50})  # 480 a day
    start = PlanState(make_plan(("W2", "A", 900)), ())
    outcome = repair(problem, steps.resized(problem, start, 0, 400), seconds=3, threads=1)
    evaluation = check(problem, outcome.plan).evaluation
    assert (evaluation.made.round().tolist(), evaluation.cost.late) == ([[500, 400, 0]], 0)
