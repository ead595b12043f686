from planner.runs import Store
from planner.ui import page, state
from tests.builders import make_problem
from tests.ui.pages import checked, click, open_page, saved_run, text_of


def names():
    return [summary.name for summary in Store().summaries()]


def test_delete_asks_first():
    saved_run()
    click(open_page(page.SAVED_RUNS), "Delete")
    assert names() == ["Base"]


def test_a_run_is_copied_and_found_by_name():
    saved_run()
    app = click(open_page(page.SAVED_RUNS), "Copy")
    assert names() == ["Base (copy)", "Base"]
    assert "1 run\n" in text_of(checked(app.text_input[0].set_value("COPY").run()))


def test_taking_up_the_data_of_a_run_keeps_the_users_own():
    saved_run()
    state.set_current_problem(make_problem([[7]]))
    click(open_page(page.SAVED_RUNS), "Use its data")
    assert state.current_problem().demand == ((60,), (120,))
    assert state.earlier_data()[0].tables["Demand"]["W1"].tolist() == [7]
