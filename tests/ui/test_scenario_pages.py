"""The pages' less travelled paths, without a browser."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from planner import workbook
from planner.core.result import Options
from planner.runs import batches
from planner.scenarios import variants as scenarios
from planner.scenarios.factors import factors_for
from planner.ui.page import COMPARE, HOME, TS_AGAINST_DL, WHAT_IF
from tests.builders import make_problem
from tests.scenarios.builders import make_result, make_side, ruled_plant

PLANT = make_problem([[100], [50]])


def opened(path, **query):
    app = AppTest.from_file(str(Path(__file__).parents[2] / HOME), default_timeout=60)
    app.switch_page(path).query_params.update(query)
    return drawn(app)


def drawn(element):
    app = element.run()
    assert not app.exception
    assert not [error.value for error in app.error if "went wrong" in error.value]
    return app


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def saved(store, problem, *lots, gap=0.0):
    return store.save_result(problem, Options(), make_side("", problem, *lots, gap=gap).result)


def without_plan(store, problem):
    return store.save_result(problem, Options(), make_result(None, None))


@pytest.mark.parametrize("path", [WHAT_IF, COMPARE, TS_AGAINST_DL])
def test_an_empty_page_says_what_is_missing(store, path):
    assert "There" in opened(path).info[0].value


def test_every_factor_can_be_picked_and_solved(store):
    app = opened(WHAT_IF, run=without_plan(store, ruled_plant()))
    for label in factors_for(ruled_plant()):
        app = drawn(labelled(app.selectbox, "Change").select(label))
        assert not labelled(app.button, "Solve and compare").disabled, label


def test_two_changes_make_one_variant(store):
    app = opened(WHAT_IF, run=saved(store, PLANT))
    app = drawn(labelled(app.button, "Add another change").click())
    drawn(labelled(app.button, "Solve and compare").click())
    variant = store.get(store.summaries()[0].id)
    assert variant.name == "Demand +20% for all items; Capacity +10% in every period"
    assert variant.problem == scenarios.scale_capacity(scenarios.scale_demand(PLANT, 20), 10)


def test_an_impossible_change_is_named_and_cannot_be_solved(store):
    app = opened(WHAT_IF, run=saved(store, PLANT))
    app = drawn(labelled(app.selectbox, "Change").select("Rule on: tank minimum"))
    app = drawn(labelled(app.number_input, "Litres").set_value(5000))
    assert "more than a tank holds" in app.error[0].value
    assert labelled(app.button, "Solve and compare").disabled


def test_a_choice_that_another_base_lacks_is_dropped(store):
    other, first = saved(store, make_problem([[7]])), saved(store, PLANT)
    app = drawn(labelled(opened(WHAT_IF, run=first).selectbox, "For").select("item B"))
    app.query_params["run"] = other
    assert labelled(drawn(app).selectbox, "For").value == "all items"


def test_edited_tables_are_solved_and_leave_the_plant_s_data_alone(store):
    base, edited = saved(store, PLANT), make_problem([[100], [75]])
    store.put_draft(f"what-if-{base}", workbook.dump_tables(workbook.tables_of(edited)))
    drawn(labelled(opened(WHAT_IF, run=base, view="edit").button, "Solve and compare").click())
    variant = store.get(store.summaries()[0].id)
    assert (variant.name, variant.problem.demand) == ("Edited Demand", edited.demand)
    assert store.get_draft("plant") is None


@pytest.mark.parametrize(
    "tab", ["Cost and service", "Sequences", "Lots that moved", "Input differences"]
)
def test_four_unlike_runs_compare(store, tab):
    ids = [
        saved(store, PLANT, ("W1", "A", 100)),
        saved(store, make_problem([[1, 2]]), ("W2", "A", 3)),
        without_plan(store, ruled_plant()),
        saved(store, PLANT, ("W1", "B", 50)),
    ]
    app = opened(COMPARE, runs=",".join(ids))
    app.session_state["compare-tab"] = tab
    app = drawn(app)
    assert "different periods" in app.info[0].value
    assert "no plan" in app.warning[0].value
    assert "The input is the same" in app.info[1].value
    assert [bool(one.children) for one in app.tabs] == [one.label == tab for one in app.tabs]


def test_a_difference_that_proves_nothing_can_be_searched_on(store):
    proven = saved(store, PLANT, ("W1", "A", 100), ("W1", "B", 50))
    rough = saved(store, make_problem([[100], [49]]), ("W1", "A", 100), ("W1", "B", 50), gap=0.5)
    app = opened(COMPARE, runs=f"{proven},{rough}")
    assert "proves nothing" in app.warning[0].value
    app = drawn(labelled(app.button, "Search on to narrow the gaps").click())
    longer = store.get(store.summaries()[0].id)
    assert (longer.start, longer.options.time_limit) == (store.get(rough).result.plan, 120)
    assert app.multiselect[0].value == [proven, longer.id]


def test_a_stopped_study_says_what_it_left_out(store):
    batches.submit_study(store, 1, 0, Options())
    for summary in store.summaries():
        store.stop(summary.id)
    assert "3 cases left out" in opened(TS_AGAINST_DL, view="study").warning[0].value


def test_a_difference_of_unknown_size_can_be_searched_on(store):
    lots = ("W1", "A", 100), ("W1", "B", 50)
    rough = saved(store, make_problem([[100], [60]]), *lots, gap=0.5)
    app = opened(COMPARE, runs=f"{saved(store, PLANT, *lots)},{rough}")
    assert "from 495 to 1,000 more" in app.warning[0].value
    assert "Search on to narrow the gaps" in [button.label for button in app.button]
