from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from planner import workbook
from planner.core.problem import Line, Pin
from planner.ui import page, state
from planner.ui.data import questions
from planner.ui.table_editor import without_leftovers
from tests.builders import make_problem
from tests.ui.pages import checked, click, open_page, text_of

DEMAND = ("demand.csv", b"Item,W1,W2\nA,10,20\nB,30,40\n")
CHANGEOVERS = ("changeover times.csv", b"From,A,B\nA,0,15\nB,25,0\n")


@pytest.fixture
def own_plant():
    state.set_current_problem(make_problem([[1, 2], [3, 4]]))
    return state.current_problem()


def upload(*files, app=None):
    app = app or open_page(page.DATA)
    app.file_uploader[0].set_value([(name, content, "text/csv") for name, content in files])
    return checked(app.run())


def test_demand_and_changeovers_alone_get_the_other_tables_laid_out():
    app = upload(DEMAND, CHANGEOVERS)
    tables = state.current_tables()
    assert tables["Items"]["Item"].tolist() == ["A", "B"]
    assert tables["Items"]["Holding cost"].isna().all()
    assert "to fill in or paste into: Items, Periods" in text_of(app)
    assert next(button for button in app.button if button.label == "Make a plan").disabled


def test_a_new_demand_file_keeps_the_rest_and_can_be_undone(own_plant):
    app = upload(DEMAND)
    assert state.current_problem().demand == ((10, 20), (30, 40))
    assert state.current_problem().items == own_plant.items
    click(app, "Undo the upload")
    assert state.current_problem() == own_plant


def test_an_upload_can_start_a_new_plant_instead(own_plant):
    click(upload(DEMAND).toggle[0].set_value(True).run(), "Take it in and fix it here")
    assert state.current_tables()["Items"]["Holding cost"].isna().all()
    assert workbook.problem_of(state.earlier_data()[0].tables) == own_plant


def test_a_failed_upload_lists_every_fault_and_changes_nothing(own_plant):
    shown = text_of(upload(("demand.csv", b"Item,W1,W2\nA,-5,20\nB,30,many\n")))
    assert "cell B2" in shown
    assert "cell C3" in shown
    assert state.current_problem() == own_plant


def test_an_upload_that_leaves_holes_in_a_sound_plant_waits_to_be_asked(own_plant):
    app = upload(("demand.csv", b"Item,W1,W2\nTonic,1,2\n"))
    assert state.current_problem() == own_plant
    click(app, "Take it in and fix it here")
    assert state.current_tables()["Items"]["Item"].tolist() == ["Tonic"]


def test_a_sample_replaces_the_users_plant_only_after_asking(own_plant):
    app = click(open_page(), "Try the sample plant")
    assert "Load the sample" in [button.label for button in app.button]
    assert state.current_problem() == own_plant


def test_own_data_outlives_several_samples_and_edits_to_them(own_plant):
    for demand in (50, 60):
        state.replace_tables(workbook.tables_of(make_problem([[demand]])), is_sample=True)
        assert not state.has_own_data()
        state.save_edits(workbook.tables_of(make_problem([[demand + 1]])))
    kept = [earlier.tables["Demand"]["W1"].tolist() for earlier in state.earlier_data()]
    assert kept == [[51], [1, 3]]


def test_a_corrected_file_joins_the_one_that_was_refused_with_it(own_plant):
    app = upload(("demand.csv", b"Item,W1,W2\nA,-5,20\nB,30,40\n"), CHANGEOVERS)
    assert "Ready to plan** with the data taken up" in text_of(app)
    assert "not with the files above" in text_of(app)
    upload(("orders, corrected.csv", DEMAND[1]), app=app)
    problem = state.current_problem()
    assert (problem.demand[0], problem.changeover_minutes[1][0]) == ((10, 20), 25)
    assert "with the data of changeover times.csv, orders, corrected.csv" in text_of(app)


def test_a_staged_file_can_be_left_out(own_plant):
    click(upload(("bad.xlsx", b"PK\x03\x04"), DEMAND), "Leave out bad.xlsx")
    assert state.current_problem().demand == ((10, 20), (30, 40))


def test_did_you_mean_is_accepted_with_one_click_and_can_be_taken_back():
    plain = make_problem([[1], [2]])
    names = zip(plain.items, ("Lemonade", "Cola"), strict=True)
    state.set_current_problem(replace(plain, items=tuple(replace(i, name=n) for i, n in names)))
    app = upload(("demand.csv", b"Item,W1\nLemonadde,50\nCola,60\n"))
    assert state.current_problem().demand == ((1,), (2,))
    click(app, "Accept")
    assert state.current_problem().demand == ((50,), (60,))
    click(app, "Take back")
    assert state.current_problem().demand == ((1,), (2,))
    assert questions.remembered() == {}


def test_a_name_that_was_mistyped_in_the_editor_is_put_right_with_one_click():
    pins = (Pin(period="W1", item="A", line="Glass line"),)
    problem = make_problem([[1]], lines=(Line(name="Cans"), Line(name="Glass line")), pins=pins)
    tables = workbook.tables_of(problem)
    tables["Pins"].loc[0, "Line"] = "Glas line"
    state.replace_tables(tables)
    click(open_page(page.DATA), "Accept Glass line for Glas line")
    assert state.current_problem() == problem


def test_an_answer_is_remembered_for_files_of_that_shape_until_the_upload_is_undone(own_plant):
    def answered(name):
        app = upload((name, b"Liquid,Least\nS,250\n"))
        for answer in ("Syrups", "Min litres"):
            next(box for box in app.selectbox if box.value is None).select(answer)
            checked(app.run())
        return app

    click(answered("monday.csv"), "Undo the upload")
    answered("tuesday.csv")
    app = upload(("next week.csv", b"Liquid,Least\nS,300\n"))
    assert state.current_problem().syrups[0].min_litres == 300
    assert "as you answered for such a file before" in app.selectbox[0].label


def test_monthly_demand_is_spread_over_the_weeks_only_on_request():
    plain, week = make_problem([[0] * 4]), timedelta(days=7)
    starts = [datetime(2027, 2, 1) + week * t for t in range(4)]
    dated = (replace(p, start=s, end=s + week) for p, s in zip(plain.periods, starts, strict=True))
    state.set_current_problem(replace(plain, periods=tuple(dated)))
    app = upload(("forecast.csv", b"Item,Feb 2027\nA,400\n"))
    assert state.current_problem().demand == ((0, 0, 0, 0),)
    assert app.selectbox[0].placeholder == "Pick one"
    checked(app.selectbox[0].select("Spread by working days").run())
    assert state.current_problem().demand == ((100, 100, 100, 100),)


def test_a_question_that_need_not_be_answered_says_so():
    state.set_current_problem(make_problem([[1]]))
    app = upload(("new demand.csv", b"Item,W1\nA,400\n"))
    assert state.current_problem().demand == ((400,),)
    assert app.selectbox[0].placeholder.startswith("Optional")


def test_ready_to_plan_names_the_pins_and_rules_without_effect_are_told():
    pins = (Pin(period="W1", item="A", quantity=7),)
    state.set_current_problem(make_problem([[1]], item={"safety_stock": 5}, pins=pins))
    shown = text_of(open_page(page.DATA))
    assert "Every plan must keep 1 pin: W1, A: 7 units." in shown
    assert "Safety stock has no effect for 'A'" in shown


def test_an_upload_is_shown_at_a_glance_against_the_data_before(own_plant):
    app = upload(DEMAND)
    assert app.dataframe[0].value.to_numpy().tolist() == [
        ["Demand (units)", "100", "40", "60"],
        ["Demand before", "", "4", "6"],
        ["Load", "5%", "4%", "6%"],
    ]
    assert "- Demand for B in W2: 40, was 4.\n- Demand for B in W1: 30, was 3." in text_of(app)


@pytest.mark.parametrize("table", [*workbook.schema.SHEETS, "At a glance", "Changeover map"])
def test_every_table_opens_and_viewing_it_changes_nothing(table):
    problem = make_problem([[1, 2], [3, 4]], lines=(Line(name="PET"), Line(name="Cans")))
    state.set_current_problem(problem)
    app = open_page(page.DATA, table=table)
    assert app.session_state["table"] == table
    assert app.dataframe or app.get("plotly_chart")
    assert state.current_problem() == problem


def test_rules_that_are_not_used_are_out_of_sight_until_added(own_plant):
    app = open_page(page.DATA)
    assert not {"Lines", "Materials", "Syrup tanks"} & set(app.pills[0].options)
    assert "Space per unit" not in app.dataframe[0].proto.column_order
    checked(app.checkbox(key="table-topic-Warehouse").check().run())
    assert "Space per unit" in app.dataframe[0].proto.column_order
    checked(app.checkbox(key="table-topic-Materials").check().run())
    assert app.session_state["table"] == "Materials"
    checked(app.checkbox(key="table-topic-Materials").uncheck().run())
    assert "Recipes" not in app.pills[0].options


def test_what_a_removed_item_and_period_leave_behind_can_be_removed():
    tables = workbook.tables_of(make_problem([[1, 2], [3, 4]]))
    tables |= {"Items": tables["Items"][1:], "Periods": tables["Periods"][:1]}
    assert without_leftovers(tables, "Demand").to_dict("list") == {"Item": ["B"], "W1": [3]}
