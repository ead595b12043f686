"""The tabs under the Gantt, on a page of their own."""

import pytest
from streamlit.testing.v1 import AppTest

from planner.core.evaluation import evaluate
from planner.core.problem import Line
from tests.builders import make_plan, make_problem
from tests.reports.plants import room_evaluation, room_plant

TABS = ["Schedule", "Tanks", "Costs", "Stock", "Materials", "Line load"]


def page(evaluation):
    import streamlit as st

    from planner.ui.plan.plan_views import open_material, show_plan_views

    st.button("Preforms", on_click=open_material, args=("Preform",))
    show_plan_views(evaluation)


def opened(evaluation, tab="Schedule"):
    app = AppTest.from_function(page, args=(evaluation,), default_timeout=60)
    app.session_state["plan-tab"] = tab
    assert not app.run().exception
    return app


@pytest.mark.parametrize(
    ("tab", "heading"),
    [
        ("Tanks", "What to mix, and when"),
        ("Costs", "By line"),
        ("Stock", "Cover"),
        ("Line load", "Cans"),
    ],
)
def test_each_tab_shows_a_plant_with_every_rule(tab, heading):
    app = opened(room_evaluation(), tab)
    assert [one.label for one in app.tabs] == TABS
    assert heading in [one.value for one in app.subheader]


def test_a_plant_sees_nothing_of_what_it_does_not_have():
    water = {"syrup": None, "syrup_per_unit": 0}
    problem = make_problem([[826.446]], item=water, syrups=(), lines=(Line(name="Filler"),))
    app = opened(evaluate(problem, make_plan(("W1", "A", 826.446))))
    assert [one.label for one in app.tabs] == ["Schedule", "Costs", "Stock", "Line load"]
    assert [box.label for box in app.selectbox] == ["Period"]
    assert "Line" not in app.dataframe[0].value
    assert app.dataframe[0].value["Quantity (units)"].tolist() == [826.4]


def test_the_schedule_is_narrowed_to_a_line():
    app = opened(room_evaluation())
    app.selectbox(key="plan-schedule-line").select("Cans").run()
    assert app.dataframe[0].value["Item"].tolist() == ["B", "C"]


def test_a_button_leads_to_a_material_s_purchases_and_an_overdue_one_is_announced():
    plan = make_plan(("W1", "A", 950, "PET"), ("W1", "B", 10, "Cans"))
    app = opened(evaluate(room_plant(has_shifts=False), plan)).button[0].click().run()
    purchases, stock = (table.value for table in app.dataframe)
    assert purchases[["Material", "Status"]].to_numpy().tolist() == [["Preform", "Overdue"]]
    assert stock["Closing stock"].tolist() == [0, 50]
    assert "The date for 1 purchase has passed" in app.error[0].value
