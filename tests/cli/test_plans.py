"""``solve``, ``check``, ``compare`` and ``study``: their answers, streams and exit statuses."""

import math
import re
import signal
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from planner import read_plan, write
from planner.cli import solving
from planner.cli.terminal import stop_on_ctrl_c, tell
from planner.core.problem import Pin
from planner.reports.result_json import strict_json
from planner.runs.database import Database
from planner.runs.store import Store
from tests.builders import make_plan

BEST = make_plan(("W1", "A", 100), ("W1", "B", 54), ("W2", "A", 100))
NO_DATES = dict.fromkeys(("starts", "ends", "not_before"))


def total_cost(answer):
    return re.search(r"Total cost +(.+)", answer.out)[1]


def test_solve_prints_the_contracts_json_writes_the_plan_and_saves_the_run(planner, plant):
    answer = planner("solve plant.xlsx --method dl --json -o plan.xlsx")
    result = answer.json
    assert answer.status == 0
    assert (result["status"], result["method"], result["solver"]) == ("optimal", "dl", "cbc")
    cost = {kind: result["cost"][kind] for kind in ("total", "holding", "backorder", "changeover")}
    assert cost == pytest.approx({"total": 14, "holding": 4, "backorder": 0, "changeover": 10})
    assert (result["bound"], result["gap"]) == pytest.approx((14, 0), abs=0.01)
    last = {"period": "W2", "item": "A", "quantity": 100, "line": None, "start": 0, "end": 100}
    (saved,) = Store().summaries()
    run = Store().get(saved.id)
    assert result["lots"][-1] == pytest.approx(last | NO_DATES | {"id": run.plan.lots[-1].id})
    first_tank = {"period": "W1", "syrup": "S", "count": 1, "litres": pytest.approx(154)}
    assert result["tanks"][0] == first_tank
    assert set(result["stats"]) >= {"lp_relaxation", "nodes", "best_node", "cuts"}
    assert planner("check plan.xlsx --json").json["cost"]["total"] == pytest.approx(14)
    assert run.problem == plant


def test_a_saved_solve_prints_writes_and_keeps_the_released_plans_ids(planner, plant):
    store = Store()
    earlier = make_plan(("W1", "A", 100), ("W1", "B", 60), ("W2", "A", 100))
    released = store.get(store.release(store.save_plan(plant, earlier, name="Mine")).run_id)
    expected = {(lot.period, lot.item): lot.id for lot in released.plan.lots}

    def printed_ids(options):
        lots = planner(f"solve plant.xlsx --method dl --json {options}").json["lots"]
        return {(lot["period"], lot["item"]): lot["id"] for lot in lots}

    assert printed_ids("-o plan.xlsx") == expected
    saved = store.get(store.summaries()[0].id)
    assert saved.id != released.id
    for plan in (saved.plan, read_plan("plan.xlsx", plant)):
        assert {(lot.period, lot.item): lot.id for lot in plan.lots} == expected
    assert set(printed_ids("--no-save").values()).isdisjoint(expected.values())


def test_a_locked_store_costs_the_solve_only_a_notice(planner, plant):
    Store().summaries()
    with closing(sqlite3.connect(Database(Store().home).path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        answer = planner("solve plant.xlsx")
    assert answer.status == 0
    assert total_cost(answer) == "14" and "optimal (Recommended" in answer.out
    assert "not among the saved runs" in answer.err


def test_no_plan_is_status_1_with_nulls_and_no_workbook(planner, plant):
    pins = (Pin(period="W1", item="A", quantity=5000),)
    write("pinned.xlsx", replace(plant, pins=pins))
    answer = planner("solve pinned.xlsx --method ts --json --no-save -o plan.xlsx")
    assert (answer.status, answer.json["status"]) == (1, "infeasible")
    assert (answer.json["cost"], answer.json["gap"], answer.json["lots"]) == (None, None, [])
    assert not Path("plan.xlsx").exists()
    assert Store().summaries() == []


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "COMMAND"),
        ("solve missing.xlsx --json", "missing.xlsx"),
        ("solve plant.xlsx --time-limit nan", "time limit"),
        ("solve plant.xlsx --gap 5", "fraction"),
        ("solve plant.xlsx --threads 0", "Threads"),
        ("solve plant.xlsx --method best", "invalid choice"),
        ("solve plant.xlsx -o plan.doc", ".xlsx for a workbook, .pdf"),
        ("solve plant.xlsx -o nowhere/plan.xlsx", "folder does not exist"),
        ("solve plant.xlsx -o ./plant.xlsx", "replace an input"),
        ("solve plant.xlsx --plant Atlantis", "no plant 'Atlantis'"),
        ("runs abc", "no saved run 'abc'"),
        ("runs released", "No plan has been released"),
        ("runs -o plan.xlsx", "Give its ID"),
        ("generate set --load 95", "such as 0.95"),
        ("generate set --load 0.001", "Raise the load"),
        ("generate set --items 2 --lines 3", "as many items as lines"),
        ("generate set --paper --lines 2", "With --paper"),
        ("check plant.xlsx --plan missing.csv", "missing.csv"),
        ("compare plant.xlsx --methods ts,cplex", "ts, dl, sd or auto"),
        ("study --cases 0", "whole number"),
        ("template plant.xlsx", "--force"),
        ("bench nowhere", "reference.csv"),
        ("serve --port 70000", "whole number"),
    ],
)
def test_bad_input_or_usage_is_status_2_with_the_cause_on_stderr(planner, plant, command, message):
    answer = planner(command)
    assert (answer.status, answer.out) == (2, "")
    assert message in answer.err


def test_check_without_a_plan_validates_the_data_and_passes_on_notices(planner, plant):
    Path("demand.csv").write_text("Item,W1,W2\nA,1,2\nB,3,4\n", encoding="utf-8")
    answer = planner("check plant.xlsx demand.csv --json")
    lists = ("lots", "tanks", "batches", "held", "discarded", "left_in_tanks")
    lists += ("purchases", "violations")
    assert answer.status == 0
    assert answer.json == {"cost": None} | {
        key: [] for key in (*lists, "orders", "written_off", "not_free")
    }
    assert "Notice: demand.csv" in answer.err


def test_check_names_the_week_and_the_minutes_of_an_overload(planner, plant):
    Path("plan.csv").write_text("Period,Item,Quantity\nW2,A,1200\n", encoding="utf-8")
    answer = planner("check plant.xlsx --plan plan.csv --json")
    (violation,) = answer.json["violations"]
    assert answer.status == 1
    assert (violation["rule"], violation["period"], violation["amount"]) == ("capacity", "W2", 200)
    assert "W2 is overloaded by 200 minutes" in planner("check plant.xlsx --plan plan.csv").out


def test_check_takes_a_downloads_own_schedule_unless_given_another_plan(planner, plant):
    write("download.xlsx", plant, BEST)
    answer = planner("check download.xlsx")
    assert (answer.status, "Schedule" in answer.err) == (0, True)
    assert total_cost(answer) == "14" and "keeps every rule" in answer.out
    Path("plan.csv").write_text("Period,Item,Quantity\nW1,A,7\n", encoding="utf-8")
    lots = planner("check download.xlsx --plan plan.csv --json").json["lots"]
    lot = {"period": "W1", "item": "A", "quantity": 7, "line": None, "start": 0, "end": 7}
    assert lots == [lot | NO_DATES | {"id": "C49ZS-D9XSC"}]


def test_compare_prints_one_result_for_each_method_in_order(planner, plant):
    answer = planner("compare plant.xlsx --methods dl,TS --json")
    assert answer.status == 0
    costs = [(result["method"], result["cost"]["total"]) for result in answer.json]
    assert costs == [("dl", pytest.approx(14)), ("ts", pytest.approx(14))]


def test_solve_has_a_start_unless_it_is_switched_off_and_compare_the_other_way(planner, plant):
    solved = planner("solve plant.xlsx --method sd --tighten --json").json
    assert (solved["method"], solved["start"]["cost"]) == ("sd", pytest.approx(14))
    cold = planner("solve plant.xlsx --method sd --no-start --json").json
    assert cold["start"] is None
    assert cold["stats"]["lp_relaxation"] < solved["stats"]["lp_relaxation"]
    assert [r["start"] for r in planner("compare plant.xlsx --methods ts --json").json] == [None]
    ts, dl = planner("compare plant.xlsx --methods ts,dl --start --json").json
    assert ts["start"] == dl["start"] and ts["start"]["seconds"] > 0


def test_ladder_gives_five_bounds_under_the_best_cost(planner, plant):
    answer = planner("ladder plant.xlsx --json")
    assert (answer.status, answer.json["best_cost"]) == (0, pytest.approx(14))
    assert [rung["lp_bound"] <= 14 + 1e-6 for rung in answer.json["rungs"]] == [True] * 5


def test_study_prints_and_writes_the_papers_tables(planner):
    answer = planner("study --cases 1 -o study.xlsx")
    assert answer.status == 0
    assert "Table 2" in answer.out and "solved 3 of 3 cases, and agree on 3" in answer.out
    assert Path("study.xlsx").stat().st_size


def test_a_fault_of_the_planners_own_shows_no_traceback(planner, plant, monkeypatch):
    monkeypatch.setattr(solving, "solve", lambda *_, **__: 1 / 0)
    monkeypatch.delenv("PLANNER_DEBUG", raising=False)
    answer = planner("solve plant.xlsx")
    assert answer.status == 1
    assert "ZeroDivisionError" in answer.err and "Traceback" not in answer.err
    for command in ("solve plant.xlsx --verbose", "--verbose solve plant.xlsx"):
        assert planner(command).err.count("Traceback") == 1


def test_only_verbose_shows_the_log_of_a_solve(planner, plant):
    assert "planner.solving" in planner("solve plant.xlsx --method ts --verbose").err
    assert "planner.solving" not in planner("solve plant.xlsx --method ts").err


def test_the_first_ctrl_c_asks_to_stop_and_the_second_breaks():
    with stop_on_ctrl_c() as should_stop:
        assert not should_stop()
        signal.raise_signal(signal.SIGINT)
        assert should_stop()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


def test_json_has_null_for_a_number_that_is_not_finite():
    assert strict_json({"é": [math.inf, math.nan, 0.1]}) == '{"\\u00e9": [null, null, 0.1]}'


def test_control_characters_in_a_name_do_not_reach_the_terminal(capsys):
    tell("Cola\x1b[2J")
    assert capsys.readouterr().err == "Cola [2J\n"
