"""Every command, flag and JSON key of release 9947059, on which this passes too."""

import shutil
import socket
from pathlib import Path

import pytest
from streamlit.web import cli as streamlit_command

from tests.released.files import BEST_COST, BEST_PLAN, DOWNLOAD

SOLVER_FLAGS = "--solver highs --time-limit 60 --gap 0.0001 --threads 1 --seed 3"
COST_KEYS = {"total", "holding", "backorder", "changeover", "startup", "safety", "overtime"}


@pytest.fixture(autouse=True)
def download(tmp_path):
    shutil.copyfile(DOWNLOAD, tmp_path / "old.xlsx")


def assert_is_the_best_plan(answer):
    assert set(answer["cost"]) >= COST_KEYS
    assert answer["cost"]["total"] == pytest.approx(BEST_COST)
    lots = [(lot["period"], lot["item"], round(lot["quantity"])) for lot in answer["lots"]]
    assert lots[:3] == [(lot.period, lot.item, lot.quantity) for lot in BEST_PLAN.lots[:3]]
    assert lots[3:] in ([("W2", "A", 80)], [("W2", "A", 90)])  # they tie
    tank = {"period": "W1", "syrup": "S", "count": 1, "litres": pytest.approx(122)}
    assert {key: answer["tanks"][0][key] for key in tank} == tank


def assert_is_a_solve(answer, method):
    assert (answer["status"], answer["method"], answer["solver"]) == ("optimal", method, "highs")
    assert answer["bound"] == pytest.approx(answer["cost"]["total"], rel=2e-4)
    assert answer["gap"] <= 1e-4 < answer["seconds"]
    assert set(answer["stats"]) >= {"lp_relaxation", "nodes", "best_node", "cuts"}
    assert (answer["messages"], answer["conflict"]) == ([], [])


@pytest.mark.parametrize("output", ["-o", "--output"])
def test_solve(planner, output):
    answer = planner(
        f"solve old.xlsx --method dl {SOLVER_FLAGS} {output} new.xlsx --json --no-save"
    )
    assert answer.status == 0
    assert_is_a_solve(answer.json, "dl")
    assert_is_the_best_plan(answer.json)
    assert_is_the_best_plan(planner("check new.xlsx --json").json)


def test_check(planner):
    answer = planner("check old.xlsx --json")
    assert (answer.status, answer.json["violations"]) == (0, [])
    assert_is_the_best_plan(answer.json)
    Path("plan.csv").write_text("Period,Item,Quantity\nW1,A,100\nW2,A,600\n", encoding="utf-8")
    answer = planner("check old.xlsx --plan plan.csv --json")
    (broken,) = answer.json["violations"]
    expected = {"rule": "capacity", "period": "W2", "item": None, "syrup": None, "amount": 60}
    assert (answer.status, {key: broken[key] for key in expected}) == (1, expected)
    assert "W2" in broken["message"]
    assert planner("check missing.xlsx").status == 2


def test_compare(planner):
    ts, auto = planner(f"compare old.xlsx --methods ts,auto {SOLVER_FLAGS} --json").json
    assert_is_a_solve(ts, "ts")
    assert_is_a_solve(auto, "auto")


def test_study(planner):
    answer = planner(
        "study --cases 1 --seed 0 --solver highs --time-limit 60 -o s.xlsx --json"
    ).json
    assert [case["case"] for case in answer["cases"]] == ["a1", "b1", "c1"]
    assert answer["cases"][0]["ts"]["cost"]["total"] == pytest.approx(528_484.25, rel=1e-4)
    assert_is_a_solve(answer["cases"][0]["dl"], "dl")
    assert answer["findings"] and Path("s.xlsx").exists()


def test_generate_and_bench(planner):
    sizes = "--items 3 --syrups 2 --periods 2"
    assert planner(f"generate cases --cases 1 --seed 4 {sizes} --carry-over --force").status == 0
    answer = planner(f"bench cases --method ts {SOLVER_FLAGS} --json")
    (case,) = answer.json["cases"]
    assert (answer.status, case["file"]) == (0, "plant-3x2-carry-seed4.xlsx")
    assert case["cost"] == pytest.approx(2274.06, rel=2e-4)
    assert set(case) >= {
        "status", "bound", "gap", "best_known", "lower_bound", "excess", "seconds",
        "first_plan_seconds", "peak_mb", "flags", "messages",
    }  # fmt: skip
    assert answer.json["options"]["time_limit"] == 60
    for measure in ("gap", "excess", "seconds", "peak_mb"):
        assert set(answer.json["summary"][measure]) >= {"mean", "worst", "cases"}
    assert planner("generate paper --paper --cases 1").status == 0
    assert planner("check paper/class3-seed0.xlsx").status == 0


def test_template_and_samples(planner):
    assert planner("template old.xlsx --force").status == planner("check old.xlsx").status == 0
    assert planner("samples s --force").status == 0
    separate = (f"s/separate_files/{name}.xlsx" for name in ("plant", "demand", "changeovers"))
    for files in ("s/small_plant.xlsx", "s/showcase_plant.xlsx", " ".join(separate)):
        assert planner(f"check {files}").status == 0


def test_serve(planner, monkeypatch):
    calls = []
    monkeypatch.setattr(streamlit_command, "main", lambda flags, **_: calls.append(flags))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    flags = f"--port {port} --host 127.0.0.1 --allow-host a.example --no-browser"
    assert planner(f"serve {flags}").status == 0
    assert {f"--server.port={port}", "--server.headless=true"} <= set(calls[0])


def test_version(planner):
    answer = planner("--version")
    assert (answer.status, answer.out.split()[0]) == (0, "planner")
