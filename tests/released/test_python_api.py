"""A program written against release 9947059, on which it passes too. Add to it; change nothing."""

from dataclasses import asdict, replace

import pytest

import planner
from planner import Lot, Pin, Plan
from tests.released.files import BEST_COST, BEST_PLAN, DOWNLOAD, PLANT

NAMES = {
    "ChangeoverRule", "Cost", "Downtime", "Fault", "InputError", "Item", "Lot", "Period", "Pin",
    "Plan", "Problem", "Progress", "Report", "Result", "Shift", "Stats", "Syrup", "Violation",
    "check", "read", "read_plan", "solve", "write",
}  # fmt: skip


def test_every_name_is_still_public():
    assert set(planner.__all__) >= NAMES
    assert all(callable(getattr(planner, name)) for name in NAMES)


@pytest.mark.parametrize(("method", "solver"), [("auto", None), ("ts", "highs"), ("dl", "cbc")])
def test_solve_takes_every_argument_and_its_result_has_every_field(method, solver):
    seen = []
    result = planner.solve(
        PLANT,
        method=method,
        solver=solver,
        time_limit=60,
        gap=1e-4,
        threads=1,
        seed=3,
        start=BEST_PLAN,
        on_progress=seen.append,
        should_stop=lambda: False,
    )
    assert all(isinstance(report, planner.Result) for report in (*seen, result))
    assert (result.status, result.method, result.solver) == ("optimal", method, solver or "highs")
    assert (result.cost.total, result.bound) == pytest.approx((BEST_COST, BEST_COST), abs=0.01)
    assert result.gap <= 1e-4 < result.seconds
    assert result.plan.lots[0] == Lot("W1", "A", 100)
    assert (result.messages, result.conflict) == ((), ())
    assert isinstance(result.stats, planner.Stats)
    assert set(asdict(result.stats)) >= {"lp_relaxation", "nodes", "best_node", "cuts"}
    last = result.history[-1]
    assert last == planner.Progress(last.seconds, last.cost, last.bound)


def test_pins_that_cannot_be_met_are_named():
    pin = Pin(period="W1", item="B", quantity=5000)
    result = planner.solve(replace(PLANT, pins=(pin,)), threads=1)
    assert (result.status, result.plan, result.cost) == ("infeasible", None, None)
    assert result.conflict == (pin,)


def test_check_costs_a_plan_and_names_what_it_breaks():
    report = planner.check(PLANT, BEST_PLAN)
    assert isinstance(report, planner.Report) and report.is_valid
    assert report.cost == planner.Cost(
        holding=0, backorder=0, changeover=22, startup=0, safety=20, overtime=0
    )
    assert report.cost.by_kind()["safety"] == 20
    assert report.evaluation.made[0].tolist() == [100, 80]
    too_much = Plan((*BEST_PLAN.lots[:3], Lot(period="W2", item="A", quantity=600)))
    (broken,) = planner.check(PLANT, too_much).violations
    assert isinstance(broken, planner.Violation) and "W2" in broken.message
    assert (broken.rule, broken.period, broken.amount) == ("capacity", "W2", 105)
    assert (broken.item, broken.syrup) == (None, None)


def test_bad_input_is_an_input_error_with_its_faults():
    with pytest.raises(planner.InputError) as raised:
        planner.check(PLANT, Plan((Lot("W1", "Z", 1),)))
    assert isinstance(raised.value, ValueError)
    (fault,) = raised.value.faults
    assert isinstance(fault, planner.Fault) and "'Z'" in fault.message and fault.remedy
    assert (fault.record, fault.column) == (0, "Item")
    placed = planner.Fault(message="No.", remedy="Fix it.", file="a.xlsx", sheet="S", cell="B2")
    assert str(planner.InputError([placed])) == "a.xlsx, sheet S, cell B2: No. Fix it."


def test_its_download_opens_whole():
    assert planner.read(DOWNLOAD) == planner.read(("a.xlsx", DOWNLOAD.read_bytes())) == PLANT
    assert planner.read_plan(DOWNLOAD, PLANT) == BEST_PLAN


def test_write_takes_nothing_a_plan_or_a_result(tmp_path):
    path = tmp_path / "plan.xlsx"
    planner.write(str(path), PLANT)
    assert planner.read(str(path)) == PLANT
    cost = planner.check(PLANT, BEST_PLAN).cost
    result = planner.Result(
        status="feasible", method="ts", solver="cbc", seconds=1, plan=BEST_PLAN, cost=cost
    )
    for outcome in (BEST_PLAN, result):
        planner.write(path, PLANT, outcome=outcome)
        assert planner.read(path) == PLANT
        assert planner.read_plan(path, PLANT) == BEST_PLAN
