"""``planner replan`` with files that are named, and ``planner runs ID --release``."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from planner import read, write
from planner.cli import solving
from planner.core.problem import Downtime, Pin, StockBatch
from planner.planning import promises, replans
from planner.planning.actuals import recorded_actuals
from planner.runs import StoreReader
from planner.runs.store import Store
from tests import shifts
from tests.builders import make_plan
from tests.nights import (
    A1,
    ACTUAL_HEADERS,
    B1,
    C1,
    LOTS,
    MONDAY_ROWS,
    keep_the_rest,
    order_plant,
    order_rows,
    release_plant,
    released_run,
    stock_of,
    stock_rows,
    write_rows,
)
from tests.planning import steps
from tests.plant import plant_problem, put_plant
from tests.shifts import at

NOON, NIGHT = (f"--at {time.isoformat()}" for time in (at(12), at(2, day=1)))
COUNT = (StockBatch(item="A", quantity=1),)


@pytest.fixture
def run(planner):
    run = release_plant()
    write("plan.xlsx", run.problem, run.result)
    write_rows("actuals.csv", [ACTUAL_HEADERS, *MONDAY_ROWS])
    return run


@pytest.fixture
def no_search(monkeypatch):
    """Starting the solver's processes would take most of these tests' time."""
    monkeypatch.setattr(solving, "solve", lambda x, start, **_: keep_the_rest(x, None, start))


def lots_in(answer):
    return [(lot["id"], round(lot["quantity"], 6)) for lot in answer.json["lots"]]


def saved(answer):
    return StoreReader().get(answer.json["run"])


def test_with_no_news_each_kind_of_plan_gives_its_rest_and_nothing_else_changes(planner, run):
    other = Store().copy(run.id)
    rest = [(B1, 730), *((lot.id, lot.quantity) for lot in LOTS[2:])]
    for plan in ("released", other, "plan.xlsx"):
        answer = planner(f"replan {plan} {NOON} --json")
        assert (answer.status, lots_in(answer), answer.json["changes"]) == (0, rest, [])
        assert answer.json["lots"][0]["starts"] == answer.json["at"] == at(12).isoformat()
        assert 0 <= answer.json["bound"] <= answer.json["cost"]["total"]
        assert stock_of(saved(answer).problem) == {"A": 290, "B": 160, "C": 50}
    assert (released_run().id, plant_problem()) == (run.id, run.problem)


def test_the_text_opens_with_the_answer_and_files_may_follow_the_options(planner, run):
    write_rows("orders.csv", [*order_rows(), ["RUSH", "C", 400, at(0, day=2).date()]])
    answer = planner(f"replan released {NOON} --freeze 0 orders.csv")
    first, second, *_ = answer.out.splitlines()
    assert first == "No order slips." and second.startswith("Changes to the 5 lots still to run")
    assert f"{C1}  C" in answer.out and "Saved as run" in answer.err


def test_frozen_lots_keep_their_quantities_and_the_rest_is_listed_as_changed(planner, run):
    write_rows("demand.csv", [["Item", "W1"], ["A", 290], ["B", 890], ["C", 600]])
    frozen, free = (
        planner(f"replan plan.xlsx demand.csv {NOON} --no-save --json {option}")
        for option in ("", "--freeze 2")
    )
    assert lots_in(frozen)[:2] == [(B1, 730), (C1, 120)] and frozen.json["changes"]
    (change,) = free.json["changes"]
    assert (change["id"], change["kind"], change["item"]) == (C1, "resized", "C")
    assert (change["before"]["quantity"], change["after"]["quantity"]) == (120, 550)
    assert len(StoreReader().summaries()) == 1


def test_a_lot_that_can_no_longer_run_is_freed_with_a_message(planner, run):
    write_rows("downtime.csv", [["From", "To"], [at(12), at(0, day=7)]])
    answer = planner(f"replan released downtime.csv {NOON} --json")
    assert answer.status == 0 and {lot["period"] for lot in answer.json["lots"]} == {"W2"}
    assert any(B1 in text and "not frozen" in text for text in answer.json["messages"])


def test_pins_that_no_plan_can_keep_are_named(planner, run):
    write_rows("pins.csv", [["Period", "Item", "Quantity"], ["W2", "A", 9000]])
    answer = planner(f"replan released pins.csv {NOON} --release --json")
    assert (answer.status, answer.json["status"], answer.json["changes"]) == (1, "infeasible", [])
    assert "A in W2, quantity 9,000" in answer.json["reasons"][0] and released_run().id == run.id


@pytest.mark.parametrize("method", ["ts", "dl", "sd"])
def test_the_papers_models_keep_the_freeze(planner, run, method):
    answer = planner(f"replan released actuals.csv {NIGHT} --method {method} --json")
    assert (answer.status, lots_in(answer)[:2]) == (0, [(B1, 130), (C1, 120)])


def test_the_papers_models_say_what_they_cannot_freeze(planner):
    waiting = (replace(lot, not_before=at(11, day=1)) if lot.id == C1 else lot for lot in LOTS)
    shifts.release_plan(order_plant(), waiting)
    answer = planner(f"replan released {NOON} --method dl")
    assert answer.status == 2 and "start time, which a frozen lot has" in answer.err


@pytest.mark.usefixtures("no_search")
def test_a_plants_workbook_is_no_count_and_must_be_the_same_plant(planner, run):
    write("plant.xlsx", replace(run.problem, downtime=(Downtime(start=at(14), end=at(15)),)))
    problem = saved(planner(f"replan released plant.xlsx {NOON} --json")).problem
    assert (stock_of(problem)["B"], len(problem.downtime)) == (160, 1)
    write("plant.xlsx", replace(run.problem, unit="pallets"))
    answer = planner(f"replan released plant.xlsx {NOON}")
    assert answer.status == 2 and "do not fit the plan" in answer.err


@pytest.mark.usefixtures("no_search")
def test_a_count_that_was_uploaded_earlier_holds_for_its_own_time(planner, run, monkeypatch):
    put_plant(replace(run.problem, stock_on_hand=(StockBatch(item="B", quantity=500),)))
    monkeypatch.setattr(replans, "on_plant_clock", lambda *_: at(12))
    answer = planner(f"replan released actuals.csv {NIGHT} --json")
    assert stock_of(saved(answer).problem)["B"] == 500 + 600


@pytest.mark.usefixtures("no_search")
def test_data_from_before_the_released_plans_start_is_not_taken_for_todays(planner, run):
    later = planner(f"replan plan.xlsx --at {at(12, day=3).isoformat()} --json").json["run"]
    assert "--take-data" in planner(f"runs {later} --release").err
    answer = planner(f"replan released --at {at(13, day=3).isoformat()} --release")
    assert answer.status == 1 and "holds other data" in answer.err


@pytest.mark.usefixtures("no_search")
def test_the_download_of_a_released_replan_is_that_plan_though_it_is_rounded(planner, run):
    planner(f"replan released --at {at(12).isoformat()[:-2]}20 --release -o noon.xlsx")
    assert released_run().plan.lots[0].quantity == pytest.approx(729 + 2 / 3)
    assert planner(f"replan noon.xlsx {NIGHT} --release").status == 0


@pytest.mark.usefixtures("no_search")
def test_two_replans_in_a_row_equal_one_from_a_run_and_from_a_download(planner, run):
    write_rows("morning.csv", [ACTUAL_HEADERS, MONDAY_ROWS[0]])
    write_rows("shift.csv", [ACTUAL_HEADERS, MONDAY_ROWS[0], ["B", 110, at(10, 10), at(12), B1]])
    first = planner(f"replan plan.xlsx shift.csv {NOON} -o noon.xlsx --json")
    assert planner("check noon.xlsx").status == 0
    problems = [
        saved(planner(f"replan {plan} morning.csv actuals.csv {NIGHT} --json")).problem
        for plan in ("plan.xlsx", "noon.xlsx", first.json["run"])
    ]
    assert [stock_of(problem) for problem in problems] == [{"A": 250, "B": 760, "C": 50}] * 3


@pytest.mark.usefixtures("no_search")
def test_a_count_overrides_the_sum(planner, run):
    write_rows("stock.csv", stock_rows(A=7, B=8))
    answer = planner(f"replan released actuals.csv stock.csv {NIGHT} --json")
    assert stock_of(saved(answer).problem) == {"A": 7, "B": 8, "C": 0}
    assert "The count has no stock of C." in answer.json["messages"]


@pytest.mark.usefixtures("no_search")
def test_only_the_released_plan_goes_on_with_todays_data_and_the_record(planner, run):
    other = Store().copy(run.id)
    shifts.record(shifts.row("A", 100, at(6), at(10), line=None, order=A1))
    put_plant(replace(run.problem, downtime=(Downtime(start=at(14), end=at(15)),)))
    problems = [saved(planner(f"replan {x} {NOON} --json")).problem for x in ("released", other)]
    assert [(stock_of(x)["A"], len(x.downtime)) for x in problems] == [(150, 1), (290, 0)]


@pytest.mark.usefixtures("no_search")
def test_a_download_needs_no_store(planner, run, monkeypatch):
    Path("file").touch()
    monkeypatch.setenv("PLANNER_HOME", "file/home")
    answer = planner(f"replan plan.xlsx actuals.csv {NIGHT} --json")
    assert (answer.status, answer.json["run"]) == (0, None)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["C", 5, at(9), at(11), ""], "cell C3: The row of 5 of C"),
        (["C", 5, at(11), at(13), ""], "cell D3: To is Mon 2 Mar 13:00, but it is only"),
        (["Z", 5, at(11), at(12), ""], "cell A3"),
        (["C", 5, at(11), at(12), "NOPE"], "cell E3: No lot has the order number 'NOPE'"),
    ],
)
def test_bad_actuals_name_their_cell(planner, run, row, message):
    write_rows("actuals.csv", [ACTUAL_HEADERS, MONDAY_ROWS[0], row])
    answer = planner(f"replan plan.xlsx actuals.csv {NOON} --json")
    assert (answer.status, answer.out) == (2, "") and f"actuals.csv, {message}" in answer.err


@pytest.mark.usefixtures("no_search")
def test_a_fault_in_the_record_stops_it_unless_it_is_later_or_the_files_replace_it(planner, run):
    shifts.record(*(shifts.row("B", 9, at(hour), at(hour + 2), line=None) for hour in (13, 14)))
    answer = planner(f"replan released {NIGHT}")
    assert answer.status == 2 and "overlaps" in answer.err and "Actuals page" in answer.err
    assert planner(f"replan released {NOON}").status == 0
    assert planner(f"replan released actuals.csv {NIGHT}").status == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("released --at soon", "--at is 'soon', not a date"),
        ("released", "required: --at"),
        (f"released {NOON} --freeze -1", "a number of hours"),
        (f"released {NOON} --release --no-save", "Give --release or --no-save"),
        (f"released {NOON} --fast", "unrecognized arguments: --fast"),
        (f"released gone.csv {NOON}", "gone.csv: There is no such file"),
        (f"released . {NOON} -o orders.csv", "would read it as an export"),
        (f"plan.xlsx {NOON} -o plan.xlsx", "would replace an input"),
        (f"actuals.csv {NOON}", "only actuals"),
        (f"nobody {NOON}", "There is no saved run 'nobody'"),
        ("released --at 2099-04-01", "nothing is left to plan"),
    ],
)
def test_bad_input_is_status_2(planner, run, arguments, message):
    answer = planner(f"replan {arguments}")
    assert (answer.status, answer.out) == (2, "") and message in answer.err


def test_a_plan_with_no_dates_cannot_be_replanned(planner, plant):
    run_id = Store().save_plan(plant, make_plan(), name="Weeks")
    answer = planner(f"replan {run_id} --at now")
    assert answer.status == 2 and "have no dates" in answer.err


@pytest.mark.usefixtures("no_search")
def test_a_time_with_an_offset_is_converted(planner):
    release_plant(time_zone="Europe/Berlin")
    answer = planner("replan released --at 2099-03-02T11:00Z --json")
    assert answer.json["at"] == at(12).isoformat()


def test_a_release_moves_the_data_on_records_the_actuals_and_is_safe_to_repeat(planner, run):
    write_rows("stock.csv", stock_rows(A=245, B=760, C=50))
    command = f"replan plan.xlsx actuals.csv stock.csv {NIGHT} --release --json -o lots.csv"
    answer = planner(command)
    assert (answer.status, answer.json["released"], answer.json["version"]) == (0, True, 2)
    assert released_run().id == answer.json["run"] and B1 in Path("lots.csv").read_text()
    assert (plant_problem().plan_from, stock_of(plant_problem())["A"]) == (at(2, day=1), 245)
    assert len(recorded_actuals(StoreReader()).rows) == 2
    again = planner(command.replace("plan.xlsx", "released"))
    assert (again.status, again.json["released"], again.json["version"]) == (0, False, 2)


def refused(planner, command):
    """Return the reasons, after making sure that only a run was saved."""
    store = StoreReader()
    before = store.released(), store.latest().id, recorded_actuals(store)
    answer = planner(f"replan {command} actuals.csv {NIGHT} --release --json -o lots.csv")
    assert (answer.status, answer.json["released"]) == (1, False) and saved(answer).plan
    assert (store.released(), store.latest().id, recorded_actuals(store)) == before
    assert "Not released: " in answer.err and not Path("lots.csv").exists()
    return " ".join(answer.json["reasons"])


@pytest.mark.usefixtures("no_search")
def test_only_the_released_plan_or_its_unchanged_download_may_be_released(planner, run):
    longer = replace(run.problem, demand=((290, 241), *run.problem.demand[1:]))
    write("data.xlsx", longer, run.result)
    write("lots.xlsx", run.problem, replace(run.result, plan=replace(run.plan, lots=LOTS[:-1])))
    for plan in (Store().copy(run.id), "data.xlsx", "lots.xlsx"):
        assert "is not the released one" in refused(planner, plan)


@pytest.mark.usefixtures("no_search")
def test_a_question_with_only_a_suggestion_is_open_until_it_is_answered_once(planner, run):
    rows = order_rows()
    write_rows("orders.csv", [[*rows[0], "Lat cost"], *([*row, 5] for row in rows[1:])])
    assert '--answer "column Lat cost=Late cost"' in refused(planner, "released orders.csv")
    for hour, answer, cost in ((3, "Late cost", 5), (4, "", 5), (5, "Do not", None)):
        option = f"--answer 'column Lat cost={answer}'" if answer else ""
        time = at(hour, day=1).isoformat()
        assert planner(f"replan released orders.csv --at {time} --release {option}").status == 0
        assert plant_problem().orders[0].late_cost == cost


@pytest.mark.usefixtures("no_search")
def test_an_order_list_may_not_drop_a_booking_unasked(planner, run):
    store = StoreReader()
    answer = promises.ask(store, run, "C", 10, at(0, day=9).date())
    promises.book(store, answer, answer.promise.offer)
    write_rows("orders.csv", order_rows())
    assert "leaves out the booked order P-1" in refused(planner, "released orders.csv")
    told = planner(f"runs {store.summaries()[0].id} --release").err
    assert "P-1" in told and len(recorded_actuals(store).rows) == 2
    assert (
        planner(f"replan released orders.csv --at {at(3, day=1).isoformat()} --release").status == 0
    )


@pytest.mark.usefixtures("no_search")
def test_data_with_faults_stops_the_release(planner, run):
    steps.type_in(Store(), "Items", "A", "Minutes per unit", "")
    assert "to fix first" in refused(planner, "released")


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda run: Store().release(Store().copy(run.id)), "Version 2 was released while"),
        (lambda run: put_plant(replace(run.problem, stock_on_hand=COUNT)), "was changed while"),
    ],
)
@pytest.mark.usefixtures("no_search")
def test_what_happens_during_the_solve_is_not_overwritten(planner, run, monkeypatch, act, message):
    solve = solving.solve
    monkeypatch.setattr(solving, "solve", lambda *x, **more: act(run) and solve(*x, **more))
    write_rows("stock.csv", stock_rows(A=7))
    answer = planner(f"replan released actuals.csv stock.csv {NIGHT} --release --json")
    assert answer.status == 1 and message in answer.err and not saved(answer).release
    assert plant_problem().plan_from is None and not recorded_actuals(StoreReader()).rows


def test_a_search_that_is_stopped_by_hand_is_not_released(planner, run, monkeypatch):
    solve = solving.solve
    stopped = {"should_stop": lambda: True}
    monkeypatch.setattr(solving, "solve", lambda *x, **more: solve(*x, **more | stopped))
    assert "stopped by hand" in refused(planner, "released")


def test_a_server_with_no_dashboard_releases_its_first_plan_and_starts_over(planner):
    def solved(problem):
        write("plant.xlsx", problem)
        planner("solve plant.xlsx --time-limit 2")
        return StoreReader().summaries()[0].id

    assert planner("runs --release").status == 2
    assert "Released as version 1." in planner(f"runs {solved(order_plant())} --release").err
    assert plant_problem() == read("plant.xlsx")
    assert planner(f"replan released {NOON} --release").status == 0
    pins = (Pin(period="W2", item="A", quantity=300),)
    fresh = solved(order_plant(pins=pins, plan_from=at(12) + timedelta(days=1)))
    assert "--take-data" in planner(f"runs {fresh} --release").err and not plant_problem().pins
    assert planner("runs released --release --take-data").status == 0
    assert plant_problem() == read("plant.xlsx") and StoreReader().released().version == 3


def test_the_freeze_is_not_called_the_planner_s_pins(planner, run):
    out = planner(f"replan released {NOON}").out
    assert "2 lots frozen" in out and " pin" not in out
