from dataclasses import replace

import pytest

from planner.core.result import Options, Progress, Start
from planner.reports import charts
from planner.reports.study_text import comparison_text, study_text
from planner.study import methods
from planner.study import paper_study as study
from planner.study.paper_study import Trial
from planner.study.published_scope import unsupported_in_words, within_scope
from tests.builders import make_plan, make_problem
from tests.scenarios.builders import make_result, ruled_plant, whole_plant


def ts(cost, bound, **more):
    return make_result(cost, bound, method="ts", **more)


def dl(cost, bound, **more):
    return make_result(cost, bound, method="dl", **more)


def test_every_method_gets_the_same_settings_and_no_plan_to_start_from(monkeypatch):
    calls = []
    monkeypatch.setattr(methods, "solve", lambda problem, **settings: calls.append(settings))
    methods.compare_methods(
        make_problem([[1]]), ("ts", "dl", "auto"), Options(time_limit=7, threads=2)
    )
    assert [call.pop("method") for call in calls] == ["ts", "dl", "auto"]
    assert calls[0] == calls[1] == calls[2]
    assert (calls[0]["time_limit"], calls[0]["threads"], calls[0].get("start")) == (7, 2, None)


@pytest.mark.parametrize(("limit", "searched", "left"), [(10, 5, 5), (100, 30, 70)])
def test_a_shared_start_is_searched_once_and_takes_from_the_time_of_each(
    monkeypatch, limit, searched, left
):
    calls, found = [], replace(make_result(10, 5, seconds=1.5), plan=make_plan(("W1", "A", 1)))

    def solve(problem, **settings):
        calls.append(settings)
        return replace(found, start=Start(10, 0.0) if "start" in settings else None)

    monkeypatch.setattr(methods, "solve", solve)
    options = Options(time_limit=limit, warm_start=True)
    results = methods.compare_methods(make_problem([[1]]), ("ts", "dl"), options)
    asked = [(c["method"], c["time_limit"], c.get("start"), c["warm_start"]) for c in calls]
    assert asked[0] == ("auto", searched, None, False)
    assert asked[1:] == [(method, left, found.plan, False) for method in ("ts", "dl")]
    assert [result.start for result in results] == [Start(10, 1.5)] * 2


def test_a_method_that_only_kept_the_start_is_not_credited_with_it():
    results = [
        replace(r, start=Start(100, 1)) for r in (ts(100, 5), dl(90, 5), make_result(100, 5))
    ]
    text = " ".join(methods.verdict(results))
    assert "A cheaper one was found by: DL." in text
    assert "DL found a plan of 90" in text and ", and TS kept the start." in text
    assert "against 100" not in text
    assert "The recommended method kept the start." in text
    assert methods.measures(results)["Cheaper than the start by"] == [0, 10, 0]
    assert methods.measures(results)["Best cost"] == [None, 90, None]
    history = (Progress(0, 100, None), Progress(1, 90, 5))
    assert [p.cost for p in methods.own_history(replace(results[1], history=history))] == [None, 90]


def test_a_plan_that_the_solver_announced_and_never_handed_over_is_not_charted():
    history = (Progress(0, 120, None), Progress(1, 80, 5))
    for result, costs in ((ts(120, 5), [120, None]), (ts(None, 5), [None, None])):
        assert [p.cost for p in methods.own_history(replace(result, history=history))] == costs


def test_the_shared_start_is_charted_as_a_line_of_its_own():
    figure = charts.progress({"TS": [Progress(4, None, 5)]}, start_cost=100)
    assert [(line.name, line.x, line.y) for line in figure.data[1:]] == [
        ("The start", (0, 4), (100, 100))
    ]


def test_a_measure_that_is_not_given_is_missing_and_a_real_zero_is_zero():
    results = [
        ts(10, 10, nodes=0, best_node=0, cuts={"Gomory": 3}, lp_relaxation=0.0),
        dl(10, 10, cuts={"Probing": 1200}),
        make_result(None, None),
    ]
    table = methods.measures_table(results).set_index("Measure")
    assert table.loc["Nodes"].tolist() == ["0", "–", "–"]
    assert table.loc["LP relaxation"].tolist() == ["0.00", "–", "–"]
    assert table.loc["Cuts: Probing"].tolist() == ["0", "1,200", "–"]
    assert table.loc["Gap (%)"].tolist() == ["0.00", "0.00", "–"]
    assert methods.MISSING_NOTE in comparison_text(results)


@pytest.mark.parametrize(
    ("results", "said", "not_said"),
    [
        (
            [ts(10, 10, nodes=40), dl(10, 10, nodes=25)],
            ["both reached the best possible cost, 10", "DL needed fewer nodes", "too close"],
            "faster",
        ),
        ([ts(10, 10, seconds=2), dl(10, 10, seconds=9)], ["TS was faster"], "nodes"),
        (
            [ts(200, 5, nodes=9), dl(150, 6, nodes=3)],
            ["DL found the cheaper plan: 150 against 200 for TS, 25.0% less", "Neither proved"],
            "fewer nodes",
        ),
        ([ts(10, 10), dl(10, 8)], ["of the same cost", "Only TS proved"], "both reached"),
        ([ts(10, 10), dl(12, 12)], ["TS found the cheaper plan"], "both reached"),
        ([ts(None, 3), dl(9, 3)], ["Only DL found a plan"], "cheaper"),
        ([ts(None, None), dl(None, None)], ["Neither TS nor DL found a plan"], "LP"),
        ([ts(9, 9, lp_relaxation=4), dl(9, 9, lp_relaxation=4)], ["unchanged"], "raised"),
        ([ts(9, 9, lp_relaxation=4.0), dl(9, 9, lp_relaxation=5.0)], ["4.00 to 5.00"], "unchanged"),
        ([ts(200, 5), dl(100, 5), make_result(10, 10)], ["90.0% less than DL"], "too"),
        ([ts(10, 10), make_result(12, 9)], ["2 more than TS"], "DL"),
        ([ts(None, None, status="infeasible")], ["pins"], "time"),
    ],
)
def test_the_verdict_says_only_what_the_figures_show(results, said, not_said):
    text = " ".join(methods.verdict(results))
    assert [words for words in said if words not in text] == []
    assert not_said not in text


def test_findings_count_only_the_cases_that_have_the_measure():
    trials = [
        Trial("a1", ts(9, 9, nodes=10, lp_relaxation=1), dl(9, 9, nodes=4, lp_relaxation=1)),
        Trial("a2", ts(9, 9, nodes=3, lp_relaxation=1), dl(8, 8, nodes=5, lp_relaxation=2)),
        Trial("a3", ts(9, 2, nodes=900), dl(9, 9, nodes=1)),
    ]
    assert study.findings(trials) == [
        "Not seen here: equal LP bounds, equal optima, fewer nodes for DL.",
        "LP relaxation: DL is lower in 0, equal in 1 and higher in 1 of 2 cases.",
        "Optima: both models solved 2 of 3 cases, and agree on 1.",
        "Nodes to prove the optimum: DL is lower in 1, equal in 0 and higher in 1 of 2 cases. "
        "In all, TS has 13 and DL 9.",
        "Node of the best plan: not measured.",
        "Cuts: not measured.",
    ]


def test_a_finding_that_holds_is_told_from_one_that_was_not_measured():
    assert study.findings([Trial("a1", ts(9, 9, nodes=10), dl(9, 9, nodes=4))])[0] == (
        "The paper's findings that hold here: equal optima, fewer nodes for DL. "
        "Not measured: equal LP bounds."
    )


def test_the_cut_table_has_a_pair_of_columns_for_each_type():
    trials = [
        Trial("a1", ts(9, 9, cuts={"Gomory": 2, "Clique": 0}), dl(9, 9, cuts={"MIR": 5})),
        Trial("a2", ts(9, 9), dl(9, 9, cuts={})),
    ]
    assert study_text(trials).split("\n\n")[1].splitlines()[1:] == [
        "Case  MIR TS  MIR DL  Gomory TS  Gomory DL  Total TS  Total DL",
        "a1         0       5          2          0         2         5",
        "a2         –       0          –          0         –         0",
    ]


def test_a_real_study_solves_each_class_to_one_optimum():
    trials = study.run_study(1)
    assert [trial.name for trial in trials] == ["a1", "b1", "c1"]
    assert study.findings(trials)[2] == "Optima: both models solved 3 of 3 cases, and agree on 3."
    for result in (result for trial in trials for result in (trial.ts, trial.dl)):
        assert 0 <= result.stats.lp_relaxation <= result.cost.total
        assert result.stats.nodes is not None
    assert study.CUTS_TITLE in study_text(trials)


def test_what_the_models_cannot_express_is_named_and_can_be_left_out():
    plant = whole_plant()
    assert list(unsupported_in_words(plant)) == ["the syrup room", "cleaning"]
    without = within_scope(plant)
    assert unsupported_in_words(without) == {}
    assert (without.tank_litres, without.materials) == (500, plant.materials)
    assert within_scope(ruled_plant()) == ruled_plant()
