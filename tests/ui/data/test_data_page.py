from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from planner import workbook
from planner.core.problem import Line, Pin
from planner.generator.samples import SAMPLES
from planner.planning import data
from planner.planning.profiles import remembered
from planner.plant_data.grid import Deleting
from planner.plant_data.tables import tables_of
from planner.runs.records import LOADED_SAMPLE
from planner.runs.store import Store
from planner.ui import page
from tests.builders import make_problem
from tests.planning.steps import type_in
from tests.plant import plant_problem, put_plant
from tests.stored import earlier_problems
from tests.ui.pages import checked, click, confirm, grids, open_page, text_of
from tests.workbook.files import column

DEMAND = ("demand.csv", b"Item,W1,W2\nA,10,20\nB,30,40\n")
CONFIRM = "Confirm and take it in"
CHANGEOVERS = ("changeover times.csv", b"From,A,B\nA,0,15\nB,25,0\n")


@pytest.fixture
def own_plant():
    put_plant(make_problem([[1, 2], [3, 4]]))
    return plant_problem()


def upload(*files, app=None):
    app = app or open_page(page.DATA)
    app.file_uploader[0].set_value([(name, content, "text/csv") for name, content in files])
    return checked(app.run())


def in_items(name):
    return column(tables_of(Store().latest().data)["Items"], name)


def undo_the_upload(app):
    before = Store().latest().id
    click(app, "Undo the upload")
    assert Store().latest().id == before
    return confirm(app, "Undo the upload", "Undo it")


def test_demand_and_changeovers_alone_get_the_other_tables_laid_out():
    app = upload(DEMAND, CHANGEOVERS)
    assert in_items("Item") == ["A", "B"]
    assert in_items("Holding cost") == [None, None]
    assert "to fill in or paste into: Items, Periods" in text_of(app)
    assert next(button for button in app.button if button.label == "Make a plan").disabled


def test_a_new_demand_file_keeps_the_rest_and_can_be_undone(own_plant):
    app = upload(DEMAND)
    assert plant_problem().demand == ((10, 20), (30, 40))
    assert plant_problem().items == own_plant.items
    undo_the_upload(app)
    assert plant_problem() == own_plant


def test_an_upload_can_start_a_new_plant_instead(own_plant):
    click(upload(DEMAND).toggle[0].set_value(True).run(), "Take it in and fix it here")
    assert in_items("Holding cost") == [None, None]
    assert earlier_problems()[0] == own_plant


def test_a_failed_upload_lists_every_fault_and_changes_nothing(own_plant):
    shown = text_of(upload(("demand.csv", b"Item,W1,W2\nA,-5,20\nB,30,many\n")))
    assert "cell B2" in shown
    assert "cell C3" in shown
    assert plant_problem() == own_plant


def test_an_upload_that_leaves_holes_in_a_sound_plant_waits_to_be_asked(own_plant):
    app = upload(("demand.csv", b"Item,W1,W2\nTonic,1,2\n"))
    assert plant_problem() == own_plant
    click(app, "Take it in and fix it here")
    assert in_items("Item") == ["Tonic"]


def test_a_sample_replaces_the_users_plant_only_after_asking(own_plant):
    app = click(open_page(), "Try the sample plant")
    assert "Load the sample" in [button.label for button in app.button]
    assert plant_problem() == own_plant
    confirm(app, "Try the sample plant", "Load the sample")
    assert (plant_problem(), earlier_problems()) == (workbook.read(*SAMPLES[0].paths), [own_plant])


def test_own_data_outlives_several_samples_and_edits_to_them(own_plant):
    for demand in (50, 60):
        put_plant(make_problem([[demand]]), action=LOADED_SAMPLE)
        assert not data.has_own_data(Store())
        type_in(Store(), "Demand", "A", "W1", str(demand + 1))
        assert data.has_own_data(Store())
    *samples, own = earlier_problems()
    assert ([sample.demand[0][0] for sample in samples], own) == ([60, 51, 50], own_plant)


def test_a_corrected_file_joins_the_one_that_was_refused_with_it(own_plant):
    app = upload(("demand.csv", b"Item,W1,W2\nA,-5,20\nB,30,40\n"), CHANGEOVERS)
    assert "Ready to plan** with the data of plant.xlsx, uploaded" in text_of(app)
    assert "not with the files above" in text_of(app)
    click(upload(("orders, corrected.csv", DEMAND[1]), app=app), CONFIRM)
    problem = plant_problem()
    assert (problem.demand[0], problem.changeover_minutes[1][0]) == ((10, 20), 25)
    assert "with the data of changeover times.csv, orders, corrected.csv" in text_of(app)


def test_a_staged_file_can_be_left_out(own_plant):
    click(upload(("bad.xlsx", b"PK\x03\x04"), DEMAND), "Leave out bad.xlsx")
    assert plant_problem().demand == ((10, 20), (30, 40))


def test_did_you_mean_is_accepted_with_one_click_and_can_be_taken_back():
    plain = make_problem([[1], [2]])
    names = zip(plain.items, ("Lemonade", "Cola"), strict=True)
    put_plant(replace(plain, items=tuple(replace(i, name=n) for i, n in names)))
    app = upload(("demand.csv", b"Item,W1\nLemonadde,50\nCola,60\n"))
    assert plant_problem().demand == ((1,), (2,))
    click(app, "Accept")
    assert plant_problem().demand == ((50,), (60,))
    click(app, "Take back")
    assert plant_problem().demand == ((1,), (2,))
    assert remembered(Store()).profiles == ()


def test_a_name_that_was_mistyped_in_the_editor_is_put_right_with_one_click():
    pins = (Pin(period="W1", item="A", line="Glass line"),)
    problem = make_problem([[1]], lines=(Line(name="Cans"), Line(name="Glass line")), pins=pins)
    put_plant(problem)
    type_in(Store(), "Pins", "W1", "Line", "Glas line")
    click(open_page(page.DATA), "Accept Glass line for Glas line")
    assert plant_problem() == problem


def test_an_answer_is_remembered_for_files_of_that_shape(own_plant):
    click(upload(("demand.csv", b"Item,W1,W2\nAa,5,6\nB,7,8\n")), "Accept")
    app = upload(("demand.csv", b"Item,W1,W2\nAa,9,9\nB,7,8\n"))
    assert plant_problem().demand[0] == (9, 9)
    assert "as you answered for such a file before" in app.selectbox[0].label


def test_monthly_demand_is_spread_over_the_weeks_only_on_request():
    plain, week = make_problem([[0] * 4]), timedelta(days=7)
    starts = [datetime(2027, 2, 1) + week * t for t in range(4)]
    dated = (replace(p, start=s, end=s + week) for p, s in zip(plain.periods, starts, strict=True))
    put_plant(replace(plain, periods=tuple(dated)))
    app = upload(("forecast.csv", b"Item,Feb 2027\nA,400\n"))
    assert plant_problem().demand == ((0, 0, 0, 0),)
    (question,) = (box for box in app.selectbox if box.value is None)
    click(checked(question.select("Spread by working days").run()), CONFIRM)
    assert plant_problem().demand == ((100, 100, 100, 100),)


def test_a_question_that_need_not_be_answered_says_so():
    put_plant(make_problem([[1]]))
    app = upload(
        ("demand.csv", b"Item,W1\nA,400\n"),
        ("settings.csv", b"Setting,Value\nTank litres,900\nMood,fine\n"),
    )
    assert plant_problem().demand == ((400,),)
    assert app.selectbox[0].placeholder.startswith("Optional")


def test_ready_to_plan_names_the_pins_and_rules_without_effect_are_told():
    pins = (Pin(period="W1", item="A", quantity=7),)
    put_plant(make_problem([[1]], item={"safety_stock": 5}, pins=pins))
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
    put_plant(problem)
    app = open_page(page.DATA, table=table)
    assert app.session_state["table"] == table
    assert (
        grids(app) if table in workbook.schema.SHEETS else app.dataframe or app.get("plotly_chart")
    )
    assert (plant_problem(), earlier_problems()) == (problem, [])


def test_rules_that_are_not_used_are_out_of_sight_until_added(own_plant):
    app = open_page(page.DATA)
    assert not {"Lines", "Materials", "Syrup tanks"} & set(app.pills[0].options)
    assert "Space per unit" not in grids(app)[0]
    checked(app.checkbox(key="table-topic-Warehouse").check().run())
    assert "Space per unit" in grids(app)[0]
    checked(app.checkbox(key="table-topic-Materials").check().run())
    assert app.session_state["table"] == "Materials"
    checked(app.checkbox(key="table-topic-Materials").uncheck().run())
    assert "Recipes" not in app.pills[0].options


def test_a_removed_item_and_period_leave_nothing_behind(own_plant):
    for sheet, name in (("Items", "A"), ("Periods", "W2")):
        rows = Deleting({Store().latest().data.ids(sheet)[name]: {}})
        data.save(Store(), data.deletion(Store(), data.PLANT, sheet, rows))
    app = open_page(page.DATA, table="Demand")
    assert grids(app) == [{"Item": ["B"], "W1": ["3"]}]
    assert "Ready to plan" in text_of(app)
