"""``bench``, and the commands that write cases."""

from dataclasses import replace
from pathlib import Path

import pytest

from planner import workbook
from planner.cli.bench import measurement, summary
from planner.cli.reference_costs import Reference, read_references
from planner.generator import paper_case, plant_set, small_sample
from tests.runs.examples import full_result

HEADINGS = "file,best_known,lower_bound\n"


def measured(cost, bound, best_known, lower_bound):
    result = full_result()
    if cost is None:
        result = replace(result, plan=None, cost=None)
    else:
        kinds = dict.fromkeys(result.cost.by_kind(), 0.0) | {"holding": cost}
        result = replace(result, cost=replace(result.cost, **kinds))
    return measurement(
        Reference("a.xlsx", best_known, lower_bound), replace(result, bound=bound), 1
    )


def test_bench_holds_each_case_against_its_reference(planner, plant):
    rows = "plant.xlsx,10,\nplant.xlsx,,\n"
    Path("reference.csv").write_text(HEADINGS + rows, encoding="utf-8-sig")
    answer = planner("bench . --method dl --threads 1 --seed 3")
    wrong, blank = (line.split() for line in answer.out.splitlines()[1:3])
    assert wrong[:7] == ["plant.xlsx", "optimal", "!", "14.00", "14.00", "0.00%", "40.00%"]
    assert blank[:6] == ["plant.xlsx", "optimal", "14.00", "14.00", "0.00%", "–"]
    assert "The bound is above best_known, 10.00" in answer.out
    assert "cover 1 of 2 cases" in answer.out
    assert answer.status == 1


def test_bench_holds_a_case_against_a_published_cost_too(planner, plant):
    headings = "file,best_known,lower_bound,published,company\n"
    Path("reference.csv").write_text(headings + "plant.xlsx,14,,20,70\n", encoding="utf-8")
    heading, case, mean = planner("bench . --method ts").out.splitlines()[:3]
    assert "Over best  Over published" in heading
    assert case.split()[5:7] == mean.split()[2:4] == ["0.00%", "-30.00%"]


def test_bench_runs_what_generate_writes(planner):
    assert planner("generate set --cases 1 --seed 4 --items 3 --syrups 2 --periods 2").status == 0
    (reference,) = read_references(Path("set"))
    ((_, plant),) = plant_set(1, 4, items=3, syrups=2, periods=2)
    assert workbook.read(Path("set", reference.file)) == plant
    answer = planner("bench set --method ts --json")
    (case,) = answer.json["cases"]
    assert (answer.status, case["status"], case["excess"]) == (0, "optimal", None)
    assert answer.json["summary"]["peak_mb"]["worst"] == case["peak_mb"] > 10


@pytest.mark.parametrize(
    ("cost", "bound", "flag"),
    [
        (1000, 1000.004, None),
        (899.95, 800, None),
        (899, 800, "less than lower_bound"),
        (1100, 1000.02, "above best_known"),
        (None, 800, "no plan"),
    ],
)
def test_only_what_rounding_cannot_explain_is_flagged(cost, bound, flag):
    flags = measured(cost, bound, best_known=1000, lower_bound=900).flags
    assert [flag in text for text in flags] == ([True] if flag else [])


def test_mean_and_worst_leave_out_blank_references():
    cases = [measured(cost, 90, best, None) for cost, best in ((110, 100), (98, 100), (95, None))]
    assert summary(cases)["excess"] == pytest.approx({"mean": 0.04, "worst": 0.1, "cases": 2})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no column file"),
        (HEADINGS, "lists no case"),
        (HEADINGS + "\nplant.xlsx,soon,", "line 3: 'soon' is not a cost"),
        (HEADINGS + "plant.xlsx,1,200.5,1,100", "without commas"),
        (HEADINGS + "gone.xlsx,,", "gone.xlsx"),
    ],
)
def test_a_bad_reference_file_is_named_before_any_solve(planner, text, message):
    Path("reference.csv").write_text(text, encoding="utf-8")
    answer = planner("bench .")
    assert (answer.status, message in answer.err) == (2, True)


def test_generate_keeps_references_that_may_have_been_filled_in(planner):
    assert planner("generate set --paper --cases 1").status == 0
    assert workbook.read("set/class3-seed0.xlsx") == paper_case(3, 0)
    assert planner("generate set --paper --cases 1 --seed 1").status == 2
    assert not Path("set/class1-seed1.xlsx").exists()
    assert planner("generate set --paper --cases 1 --seed 1 --force").status == 0


def test_samples_can_be_read_back(planner):
    assert planner("samples here").status == 0
    assert workbook.read(*Path("here/separate_files").iterdir()) == small_sample()


def test_the_template_with_its_example_rows_passes_the_check(planner):
    assert planner("template template.xlsx").status == 0
    answer = planner("check template.xlsx")
    assert (answer.status, "The data is sound" in answer.out) == (0, True)
