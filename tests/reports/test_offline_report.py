"""What the report says. That it draws offline is tested in a browser."""

from dataclasses import replace

from planner.core.checker import check
from planner.core.problem import Line
from planner.core.result import Result
from planner.reports.offline_report import html_report
from planner.reports.stamp import Stamp
from tests.builders import make_plan, make_problem
from tests.reports.plants import ROOM_PLAN, at, room_plant


def report_of(problem, plan):
    """The body, without the chart library."""
    cost = plan and check(problem, plan).cost
    result = Result(status="feasible", method="auto", solver="highs", seconds=1)
    stamp = Stamp("<b>Mine</b>", at(0, 5), 3)
    report = html_report(problem, replace(result, plan=plan, cost=cost), stamp, "Good.")
    return report.rpartition("<body>")[2]


def test_a_run_without_a_plan_says_so():
    assert "has no plan" in report_of(make_problem([[1]]), None)


def test_what_a_plant_does_not_use_is_left_out():
    report = report_of(make_problem([[0]], lines=(Line(name="Filler"),)), make_plan())
    assert "Nothing is bottled" in report
    assert not any(word in report for word in ("Tanks", "Materials", "Filler", "warehouse"))


def test_the_report_goes_by_line_and_on_the_clock():
    report = report_of(room_plant(), ROOM_PLAN)
    for text in (
        "<h1>&lt;b&gt;Mine&lt;/b&gt;</h1>",
        "Version 3, released 2 Nov 2026, 05:00",
        "1 item is late.",
        "<h3>W1, Cans</h3>",
        "<td>Mon 2 Nov 09:40</td>",
        "<h3>By line</h3>",
        "<h3>Purchase list</h3>",
        ">€ 4,017</td>",
    ):
        assert text in report
