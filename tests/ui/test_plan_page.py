import pytest

from planner.core.problem import Pin, Syrup
from planner.core.result import Options, Stats
from planner.runs import queue
from planner.runs.database import Database
from planner.runs.store import Store
from planner.ui import page
from tests.builders import make_problem
from tests.plant import put_plant
from tests.ui.pages import checked, click, open_page, saved_run, text_of

NO_PLAN = {"plan": None, "cost": None}


@pytest.fixture(autouse=True)
def no_worker(monkeypatch):
    """Submitted runs stay in the queue."""
    monkeypatch.setattr(queue, "look_after", lambda database: None)


def newest():
    return Store().get(Store().summaries()[0].id)


@pytest.mark.parametrize("path", [page.HOME, page.DATA, page.PLAN])
def test_a_page_with_nothing_to_show_says_what_to_do(path):
    app = open_page(path)
    assert app.main.button or app.main.get("page_link")


def test_the_recommended_method_is_the_default_and_the_toggle_picks_ts_or_dl():
    put_plant(make_problem([[5]]))
    click(open_page(page.PLAN), "Solve")
    assert newest().options == Options()
    for is_lifted, method in ((True, "dl"), (False, "ts")):
        app = open_page(page.PLAN, new="1")
        app.button_group(key="plan-method").set_value("The paper's model").run()
        app.toggle(key="plan-lifted").set_value(is_lifted)
        app.selectbox(key="plan-solver").set_value("HiGHS")
        app.number_input(key="plan-time-limit").set_value(7)
        click(app, "Solve")
        assert newest().options == Options(
            method=method, solver="highs", time_limit=7, warm_start=True, tighten=True
        )


def test_a_time_limit_of_0_is_refused_and_nothing_is_solved():
    put_plant(make_problem([[5]]))
    app = open_page(page.PLAN)
    app.number_input(key="plan-time-limit").set_value(0)
    assert "Enter 1 or more." in text_of(click(app, "Solve"))
    assert "For “Time limit (seconds)”, enter 1 or more." in text_of(app)  # Advanced may be folded
    assert Store().summaries() == []


def test_a_waiting_run_tells_its_place_and_can_be_stopped():
    ids = [Store().submit(make_problem([[5]]), Options()) for _ in range(3)]
    app = open_page(page.PLAN, run=ids[2])
    assert "2 runs ahead" in app.get("progress")[0].proto.text
    click(app, "Stop")
    assert [Store().get(one).state for one in ids] == ["queued", "queued", "stopped"]
    assert "You stopped this run before a plan was found" in text_of(app)


def test_a_plan_opens_with_the_answer():
    app = open_page(page.PLAN, run=saved_run(bound=9.95))
    assert [metric.value for metric in app.metric] == ["10", "100.0%", "10 min", "19.0%"]
    assert "The gap is 0.5%" in text_of(app)


def test_a_figure_that_the_solver_does_not_give_is_not_shown_as_zero():
    app = open_page(page.PLAN, run=saved_run(stats=Stats(nodes=0)))
    app.session_state["plan-tab"] = "Solver"
    values = dict(checked(app.run()).dataframe[0].value.to_numpy())
    assert values["Nodes searched"] == "0"
    assert values["Node of the best plan"] == values["LP relaxation"] == "not given"


def test_why_does_not_offer_a_remedy_that_saves_nothing_when_it_is_tried(monkeypatch):
    problem = make_problem([[60], [60]], syrups=(Syrup(name="S", min_litres=180),))
    run_id = saved_run(problem=problem)

    def why():
        app = open_page(page.PLAN, run=run_id)
        app.session_state["plan-tab"] = "Why"
        return text_of(checked(app.run()))

    assert "Lower the tank minimum of S to 120 L. :gray[That saves at least 60" in why().replace(
        "\\", ""
    )
    monkeypatch.setattr("planner.ui.plan.why._after_trial", lambda _, remedy, __: remedy)
    assert "Tried, with no saving found" in why() and "Remedy:" not in why()


def test_searching_on_starts_from_the_plan():
    base = saved_run(bound=2, options=Options(method="ts"))
    click(open_page(page.PLAN, run=base), "Search on")
    assert (newest().start, newest().options.method) == (Store().get(base).result.plan, "auto")


def test_a_run_out_of_time_offers_more():
    options = Options(method="dl", time_limit=5)
    app = open_page(page.PLAN, run=saved_run(options=options, status="no_plan", **NO_PLAN))
    assert not app.metric
    click(app, "Solve again, for up to 20 s")
    assert newest().options == Options(method="dl", time_limit=20)


def test_pins_in_conflict_are_listed_and_only_they_are_dropped():
    wild, tame = Pin(period="W1", item="A", quantity=900), Pin(period="W1", item="B", quantity=200)
    problem = make_problem([[60], [120]], pins=(wild, tame))
    run = saved_run(problem=problem, status="infeasible", conflict=(wild,), **NO_PLAN)
    app = open_page(page.PLAN, run=run)
    assert "W1, A: 900 units" in text_of(app)
    assert "W1, B" not in text_of(app)
    click(app, "Solve without these pins")
    assert newest().problem.pins == (tame,)


@pytest.mark.parametrize(
    ("ending", "changes", "words"),
    [
        ("interrupted", {}, "This is its best plan so far"),
        ("interrupted", NO_PLAN, "before a plan was found"),
        ("failed", NO_PLAN, "The solver failed before"),
    ],
)
def test_a_run_cut_short_says_so_and_can_be_taken_up(planner_home, ending, changes, words):
    run = saved_run(**changes)
    with Database(planner_home).transaction(write=True) as connection:
        connection.execute("UPDATE runs SET state = ?", (ending,))
    app = open_page(page.PLAN, run=run)
    assert words in text_of(app)
    click(app, "Solve again, for up to 1 min" if changes else "Search on")
    assert (newest().state, newest().parent_id) == ("queued", run)


def test_a_link_to_a_deleted_run_says_so():
    saved_run()
    assert "may have been deleted" in text_of(open_page(page.PLAN, run="gone"))


def test_a_damaged_store_gives_a_message(planner_home):
    (planner_home / "planner.sqlite").write_bytes(b"not a database" * 100)
    assert "restore a backup" in text_of(open_page(page.PLAN))


def test_the_solver_tab_uses_the_words_of_the_other_pages():
    stats = Stats(lp_relaxation=5, cuts={"TwoMirCuts": 3})
    app = open_page(page.PLAN, run=saved_run(bound=9.999, stats=stats))
    app.session_state["plan-tab"] = "Solver"
    values = dict(checked(app.run()).dataframe[0].value.to_numpy())
    assert (values["Status"], values["Cuts: Two-MIR"]) == ("Not proven", "3")
    assert values["Bound: no plan costs less"] == "9.99"
    assert "its own, tighter model" in text_of(app)
