import pytest

from planner import workbook
from planner.ui import page, state
from planner.ui.table_editor import without_leftovers
from tests.builders import make_problem
from tests.ui.pages import checked, click, open_page, text_of

DEMAND = ("demand.csv", b"Item,W1,W2\nA,10,20\nB,30,40\n")
CHANGEOVERS = ("changeover times.csv", b"From,A,B\nA,0,15\nB,25,0\n")


@pytest.fixture
def own_plant():
    state.set_current_problem(make_problem([[1, 2], [3, 4]]))
    return state.current_problem()


def upload(*files):
    app = open_page(page.DATA)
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


def test_a_file_that_is_not_recognised_is_picked_from_a_list(own_plant):
    app = upload(("export.csv", b"Liquid,Least\nS,250\n"))
    for answer in ("Syrups", "Min litres"):
        next(box for box in app.selectbox if box.value is None).select(answer)
        checked(app.run())
    assert state.current_problem().syrups[0].min_litres == 250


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


@pytest.mark.parametrize("table", [*workbook.schema.SHEETS, "Changeover map"])
def test_every_table_opens_and_viewing_it_changes_nothing(own_plant, table):
    app = open_page(page.DATA, table=table)
    (tab,) = (tab for tab in app.tabs if tab.label == table)
    assert tab.dataframe or tab.get("plotly_chart")
    assert state.current_problem() == own_plant


def test_what_a_removed_item_and_period_leave_behind_can_be_removed():
    tables = workbook.tables_of(make_problem([[1, 2], [3, 4]]))
    tables |= {"Items": tables["Items"][1:], "Periods": tables["Periods"][:1]}
    assert without_leftovers(tables, "Demand").to_dict("list") == {"Item": ["B"], "W1": [3]}
