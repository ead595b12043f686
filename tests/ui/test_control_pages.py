"""My plan and Next week, without a browser."""

import json
from dataclasses import astuple, replace
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from planner.core.plan import Lot, Plan
from planner.core.problem import Pin
from planner.core.result import Options, Result
from planner.editing.draft import parse_draft
from planner.runs import Store
from tests.builders import make_plan, make_problem
from tests.scenarios.builders import make_side

PAGES = Path(__file__).parents[2] / "pages"
PROBLEM = make_problem([[10, 10], [20, 0]])
PLAN = make_plan(("W1", "A", 10), ("W1", "B", 20), ("W2", "A", 10))


def opened(page, run_id=None):
    app = AppTest.from_file(str(PAGES / page), default_timeout=60)
    if run_id:
        app.query_params["run"] = run_id
    return app.run()


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def edits(run_id):
    return parse_draft(Store().get_draft(f"my-plan-{run_id}")).current


@pytest.fixture
def run_id():
    return Store().save_plan(PROBLEM, PLAN, name="First")


@pytest.mark.parametrize("page", ["3_My_plan.py", "6_Next_week.py"])
def test_without_runs_a_page_says_what_to_do(page):
    assert opened(page).info[0].value == "There is no plan yet. Make one first."


def test_the_controls_follow_the_lot_that_they_move(run_id):
    app = opened("3_My_plan.py", run_id)
    app.selectbox(key="lot").select("2. B").run()
    app.selectbox(key="lot-period").select("W2").run()
    app.selectbox(key="lot-position").select(1).run()
    app.text_input(key="lot-quantity").set_value("25,5").run()
    assert edits(run_id).plan == make_plan(("W1", "A", 10), ("W2", "B", 25.5), ("W2", "A", 10))
    press(app, "Start over")
    assert edits(run_id).plan == PLAN


@pytest.mark.parametrize("typed", ["1,200", "-5", "lots"])
def test_an_unclear_quantity_changes_nothing(run_id, typed):
    app = opened("3_My_plan.py", run_id)
    app.text_input(key="lot-editor-new-quantity-typed").set_value(typed)
    press(app, "Add to the end of W1")
    assert any("Not taken" in caption.value for caption in app.caption)
    assert Store().get_draft(f"my-plan-{run_id}") is None


def test_a_bad_upload_is_named_and_a_good_one_replaces_the_plan(run_id):
    app = opened("3_My_plan.py", run_id)
    app.file_uploader[0].set_value(("p.csv", b"Period,Item,Quantity\nW1,Z,5\n", "text/csv")).run()
    assert "B2" in app.error[0].value
    app.file_uploader[0].set_value(
        ("p.csv", b"Period,Item,Quantity\nW2,B,1005\n", "text/csv")
    ).run()
    assert edits(run_id).plan == make_plan(("W2", "B", 1005))
    assert "W2 is overloaded by 5 minutes" in app.error[0].value


def test_pins_in_conflict_are_listed_and_can_be_removed():
    pins = tuple(Pin(period="W1", item=item, quantity=600) for item in "AB")
    result = Result(
        status="infeasible",
        method="auto",
        solver="highs",
        seconds=0,
        conflict=pins,
        messages=("W1 has too little line time.",),
    )
    run_id = Store().save_result(replace(PROBLEM, pins=pins), Options(), result)
    app = opened("3_My_plan.py", run_id)
    assert "too little line time" in app.error[0].value
    app.button(key="conflict-1").click().run()
    assert edits(run_id).pins == pins[:1]


def test_a_minimum_lot_that_no_longer_fits_stops_the_roll_until_it_may_be_lowered():
    problem = make_problem(
        [[0, 0, 0]], item={"min_lot": 1500}, periods={"W1": {"capacity_minutes": 2000}}
    )
    app = opened("6_Next_week.py", Store().save_plan(problem, make_plan(), name="Big lot"))
    assert "no period can hold the minimum lot" in app.error[0].value
    assert "Roll forward" not in [button.label for button in app.button]
    app.checkbox[0].check().run()
    assert "Roll forward" in [button.label for button in app.button]


@pytest.mark.parametrize(
    ("old", "words", "delta"),
    [
        (PLAN.lots[:2], "also covers W2. The old one does not, so no saving is claimed", ""),
        ((*PLAN.lots[:2], Lot("W2", "A", 9)), "saves 100 against going on", "-100"),
    ],
)
def test_a_rolled_plan_claims_no_saving_on_a_period_that_the_old_one_lacks(old, words, delta):
    result = make_side("", PROBLEM, *map(astuple, PLAN.lots), gap=0.2).result
    run = replace(
        Store().get(Store().save_result(PROBLEM, Options(), result)),
        start=Plan(old),
        tags={"rolled": []},
    )

    def page(run):
        from planner.ui.next_week.rolled_view import show_rolled

        show_rolled(run)

    app = AppTest.from_function(page, args=(run,), default_timeout=60).run()
    assert words in app.success[0].value
    assert app.metric[0].delta == delta
    assert app.button[0].label == "Search on from this plan"


def test_side_by_side_draws_only_the_periods_that_differ(run_id):
    app = opened("3_My_plan.py", run_id)
    app.text_input(key="lot-quantity").set_value("12").run()
    app.session_state["my-plan-tab"] = "Side by side"
    (chart,) = app.run().get("plotly_chart")
    rows = json.loads(chart.proto.spec)["layout"]["yaxis"]["ticktext"]
    assert rows == ["<b>W1</b><br>Saved", "<b>W1</b><br>My plan"]
    assert "Not drawn: 1 period in which no lot differs." in [one.value for one in app.caption]
