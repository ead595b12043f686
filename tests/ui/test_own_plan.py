"""Edits, pins and releasing on the Plan page. The Gantt's own gestures need a browser."""

import json
from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.problem import Line, Pin
from planner.core.result import Options, Result
from planner.editing.draft import Draft, PlanState, dump_draft, parse_draft
from planner.runs import queue
from planner.runs.store import Store
from planner.ui import page
from tests.builders import make_plan, make_problem
from tests.plant import plant_problem, put_plant
from tests.released.files import released_store
from tests.ui.pages import checked, click, confirm, open_page, text_of

PROBLEM = make_problem([[10, 10], [20, 0]], currency="€")
PLAN = make_plan(("W1", "A", 10), ("W1", "B", 20), ("W2", "A", 10))
EARLY = make_plan(("W1", "A", 20), ("W1", "B", 20))
PIN = Pin(period="W1", item="A", quantity=20)


@pytest.fixture(autouse=True)
def no_worker(monkeypatch):
    monkeypatch.setattr(queue, "look_after", lambda database: None)


def proven(problem, plan):
    cost = check(problem, plan).cost
    return Result(
        status="optimal",
        method="auto",
        solver="highs",
        seconds=1,
        plan=plan,
        cost=cost,
        bound=cost.total,
    )


def solved(problem=PROBLEM, plan=PLAN):
    put_plant(problem)
    return Store().save_result(problem, Options(), proven(problem, plan), name="First")


def edited(plan, pins=()):
    run_id = solved()
    draft = Draft((PlanState(PLAN, ()),)).changed_to(PlanState(plan, pins))
    Store().put_draft(f"my-plan-{run_id}", dump_draft(draft))
    return open_page(page.PLAN, run=run_id)


def newest():
    return Store().get(Store().summaries()[0].id)


def gantt(app):
    return json.loads(app.get("bidi_component")[0].proto.json)


def quantities(app):
    rows = (row for period in gantt(app)["periods"] for row in period["rows"])
    return [lot["quantity"] for row in rows for lot in row["lots"]]


def button(app, label):
    return next((one for one in app.button if one.label == label), None)


def test_a_plan_that_cannot_run_has_no_green_figure_and_is_not_released():
    app = edited(make_plan(("W1", "A", 1005)))
    assert gantt(app)["rules"] == ["W1 is overloaded by 5 minutes: it needs 1,005 and has 1,000."]
    assert {metric.proto.MetricColor.Name(metric.color) for metric in app.metric} == {"GRAY"}
    assert button(app, "Release this plan").disabled
    assert button(app, "Repair")


def test_undo_redo_and_starting_over():
    app = edited(EARLY)
    assert "costs € 10 more than the saved plan (€ 10)" in text_of(app)
    seen = [quantities(click(app, label)) for label in ("Undo", "Redo", "Start over", "Undo")]
    assert seen == [[10, 20, 10], [20, 20]] * 2


def test_releasing_takes_the_edits_and_leaves_the_first_run_as_it_was():
    app = edited(EARLY)
    first = newest().id
    click(app, "Release this plan")
    assert Store().get(Store().released().run_id).result.plan == EARLY
    assert quantities(open_page(page.PLAN, run=first)) == [10, 20, 10]


def test_a_trial_pin_stays_out_of_the_data_and_says_what_it_costs():
    app = edited(EARLY, (PIN,))
    first = newest().id
    click(app, "Solve from here")
    trial = newest()
    assert (trial.is_experiment, trial.start, trial.problem.pins) == (True, EARLY, (PIN,))
    assert plant_problem() == PROBLEM

    with Store()._database.transaction(write=True) as connection:
        queue.write_result(connection, trial.id, proven(trial.problem, EARLY))
        connection.execute("UPDATE runs SET state = 'done'")
    app = open_page(page.PLAN, run=trial.id)
    assert "the best plan with your 1 pin, which costs € 10 more" in text_of(app)
    assert "best possible" not in text_of(app)
    assert click(app, "Unpin").query_params["run"] in (first, [first])

    app = click(open_page(page.PLAN, run=trial.id), "Release this plan")
    assert "Pins: W1, A added." in text_of(app)
    assert (plant_problem(), Store().released()) == (PROBLEM, None)
    confirm(app, "Release this plan", "Release")
    assert Store().released().run_id == trial.id
    assert plant_problem().pins == (PIN,)


def test_unpinning_the_plants_own_pin_is_an_experiment():
    app = open_page(page.PLAN, run=solved(replace(PROBLEM, pins=(PIN,)), EARLY))
    assert "the best plan with your 1 pin" in text_of(app)
    click(app, "Unpin")
    assert (newest().is_experiment, newest().problem) == (True, PROBLEM)
    assert plant_problem().pins == (PIN,)


def test_only_the_lots_of_late_items_are_flagged():
    problem = make_problem([[10, 10], [20, 0]], item={"initial_backorder": 2})
    plan = make_plan(("W1", "A", 5), ("W1", "B", 22), ("W2", "A", 17))
    drawn = gantt(open_page(page.PLAN, run=solved(problem, plan)))
    notes = [lot["late"] for period in drawn["periods"] for lot in period["rows"][0]["lots"]]
    assert [note.partition(" units")[0] for note in notes] == ["Short: 7", "", "Late: 7"]
    assert drawn["late"] == [{"item": 0, "text": "up to 7 units from W1"}]


def test_a_pin_met_by_a_lot_of_nothing_is_pointed_out():
    problem = replace(PROBLEM, pins=(Pin(period="W2", item="B"),))
    run_id = solved(
        problem, make_plan(*((x.period, x.item, x.quantity) for x in PLAN.lots), ("W2", "B", 0))
    )
    assert "the pin on B is met by a lot of 0" in text_of(open_page(page.PLAN, run=run_id))


def test_an_emptied_warehouse_is_noticed_and_one_click_sets_the_cover():
    problem = make_problem([[10, 10]], item={"initial_stock": 15})
    app = open_page(page.PLAN, run=solved(problem, make_plan(("W2", "A", 5))))
    assert "Stock falls from 15 units to 0 units" in text_of(app)
    click(app, "Set Closing cover to 1.5")
    assert plant_problem().closing_cover == newest().problem.closing_cover == 1.5


def test_the_notice_does_not_come_back_once_it_is_declined():
    problem, plan = make_problem([[10, 10]], item={"initial_stock": 15}), make_plan(("W2", "A", 5))
    click(open_page(page.PLAN, run=solved(problem, plan)), "No, thanks")
    assert "Stock falls" not in text_of(open_page(page.PLAN, run=solved(problem, plan)))


def test_a_bad_upload_is_named_and_a_good_one_replaces_the_plan():
    app = open_page(page.PLAN, run=solved())
    app.file_uploader[0].set_value(("p.csv", b"Period,Item,Quantity\nW1,Z,5\n", "text/csv")).run()
    assert "B2" in app.error[0].value
    app.file_uploader[0].set_value(("p.csv", b"Period,Item,Quantity\nW2,B,7\n", "text/csv")).run()
    assert quantities(checked(app)) == [7]


def test_an_uploaded_plan_for_one_week_is_compared_over_that_week():
    app = open_page(page.PLAN, run=solved())
    content = b"Period,Item,Quantity\nW1,B,20\nW1,A,14\n"
    app.file_uploader[0].set_value(("p.csv", content, "text/csv")).run()
    app.session_state["plan-tab"] = "My changes"
    assert "covers only W1. There it costs € 4 more" in text_of(checked(app.run()))
    assert [(one.label, one.value, one.delta) for one in app.metric][:2] == [
        ("Cost, W1", "€ 14", "+€ 4"),
        ("Stock at the end, W1", "4", "+4"),
    ]
    figures, lots = (table.value for table in app.dataframe)
    assert ["Cost: Holding", "€ 4", "€ 0", "+€ 4"] in figures.values.tolist()
    assert "W2" not in lots.to_string()


def test_an_upload_names_the_cell_of_a_mistyped_id():
    app = open_page(page.PLAN, run=solved())
    content = b"Period,Item,Quantity,Production order\nW2,B,7,KD7MW-3XQ9O\n"
    app.file_uploader[0].set_value(("p.csv", content, "text/csv")).run()
    assert "cell D2" in checked(app).toast[-1].value


def test_my_changes_draws_only_the_periods_that_differ():
    app = edited(make_plan(("W1", "A", 12), ("W1", "B", 20), ("W2", "A", 10)))
    app.session_state["plan-tab"] = "My changes"
    assert "Not drawn: 1 period in which no lot differs." in text_of(checked(app.run()))


def test_my_changes_shows_a_move_to_another_line():
    problem = make_problem([[10]], lines=(Line(name="PET"), Line(name="Cans")))
    before, after = (make_plan(("W1", "A", 10, line)) for line in ("PET", "Cans"))
    run_id = solved(problem, before)
    Store().put_draft(f"my-plan-{run_id}", dump_draft(Draft((PlanState(after, ()),))))
    app = open_page(page.PLAN, run=run_id)
    app.session_state["plan-tab"] = "My changes"
    (change,) = checked(app.run()).dataframe[1].value.to_dict("records")
    assert (change["Line before"], change["Line after"]) == ("PET", "Cans")


def test_edits_of_the_first_release_open_with_their_history(planner_home):
    released_store(planner_home)
    drafts = {one.id: Store().draft(f"my-plan-{one.id}").text for one in Store().summaries()}
    run_id, draft = next((key, parse_draft(text)) for key, text in drafts.items() if text)
    assert draft.can_undo
    app = open_page(page.PLAN, run=run_id)
    for version in reversed(draft.versions[: draft.at + 1]):
        assert quantities(app) == [lot.quantity for lot in version.plan.lots]
        assert len(gantt(app)["pins"]) == len(version.pins)
        if version is not draft.versions[0]:
            click(app, "Undo")
