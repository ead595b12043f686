"""Now and the past, on Home and in the Gantt."""

import json
from dataclasses import replace
from datetime import datetime

import pytest

from planner.core.errors import InputError
from planner.core.plan import Plan
from planner.editing.draft import PlanState
from planner.runs.store import Store
from planner.ui.gantt import commands
from planner.ui.home.lot_list import lot_list
from planner.ui.menu import PLAN
from tests.core.clock_plants import SAT, THU, WED, at
from tests.reports.begun_plants import REST, begun, begun_evaluation
from tests.ui.pages import open_page, text_of

DONE = ":gray[:material/check: Done]"


def listed(now, period="W1", plan=REST):
    table = lot_list(begun_evaluation(plan), period, None, now).replace("\u00a0", " ")
    return [row.strip("| ").split(" | ") for row in table.splitlines()[2:]]


def test_the_list_has_what_is_done_what_is_running_and_what_is_next():
    assert listed(at(WED, 15)) == [
        [DONE, ":gray[B]", ":gray[1,200]"],
        [":green-badge[Running] ends Thu 5, 08:00", "A", "900"],
        [":blue-badge[Next] Thu 5, 08:10", "B", "120"],
    ]
    assert listed(at(WED, 15), "W2") == [["Mon 9, 06:10", "A", "60"]]


@pytest.mark.parametrize(
    ("now", "marks"),
    [
        (at(WED, 23), ["Done", "Paused", "Next", ""]),
        (at(THU, 8), ["Done", "Done", "Next", ""]),
        (at(THU, 9), ["Done", "Done", "Running", "Next"]),
        (at(SAT), ["Done", "Done", "Done", "Next"]),
        (None, ["Done", "", "", ""]),
    ],
)
def test_the_marks_follow_the_clock(now, marks):
    cells = [row[0] for period in ("W1", "W2") for row in listed(now, period)]
    words = ("Done", "Running", "Paused", "Next")
    assert [next((word for word in words if word in cell), "") for cell in cells] == marks


def test_the_rest_of_an_interrupted_lot_is_listed_where_it_runs():
    swapped = Plan((REST.lots[1], REST.lots[0]))
    assert [row[1:] for row in listed(at(WED, 15), plan=swapped)[1:]] == [
        [":gray[A]", ":gray[300]"],
        ["B", "120"],
        ["A", "600 more"],
    ]


def test_home_goes_by_the_plant_s_clock(monkeypatch):
    Store().release(Store().save_plan(begun(), REST, name="The plan"))
    monkeypatch.setenv("PLANNER_NOW", "2026-11-09T06:30")
    app = open_page()
    assert app.selectbox[-1].value.name == "W2"
    assert "Holds from Wed 4 Nov 14:00" in text_of(app) and "[Running]" in text_of(app)


@pytest.mark.parametrize(
    ("now", "marks"),
    [
        ("2026-11-01T09:00", [(None, None)] * 2),
        ("2026-11-02T09:00", [(None, None)] * 2),  # the plan starts on Wednesday
        ("2026-11-06T22:00", [(100, "Now Fri 22:00"), (None, "")]),
        ("2026-11-11T14:00", [(100, ""), (50, "Now Wed 14:00")]),
        ("2026-11-16T00:00", [(None, None)] * 2),
    ],
)
def test_the_gantt_shows_now_only_while_the_plan_is_running(monkeypatch, now, marks):
    monkeypatch.setenv("PLANNER_NOW", now)
    app = open_page(PLAN, run=Store().save_plan(begun(), REST, name="Replan"))
    periods = json.loads(app.get("bidi_component")[0].proto.json)["periods"]
    assert [(period.get("passed"), period.get("now")) for period in periods] == marks
    assert [period["planFrom"] for period in periods] == [50, None]


def test_a_start_time_in_the_past_is_refused():
    version, lot = PlanState(REST, ()), {"period": 0, "line": 0, "position": 2}
    with pytest.raises(InputError, match="has passed: this plan starts on Wed 4 Nov 14:00"):
        commands.edited(begun(), version, {"do": "time", "lot": lot, "time": "2026-11-04T13:30"})
    later = commands.edited(
        begun(), version, {"do": "time", "lot": lot, "time": "2026-11-05T13:30"}
    )
    assert later.plan.lots[1] == replace(REST.lots[1], not_before=datetime(2026, 11, 5, 13, 30))
