"""``planner promise``."""

from datetime import datetime, time, timedelta

import pytest

from planner import write
from planner.core.problem import Downtime
from planner.runs.store import Store
from tests.builders import make_plan
from tests.core.clock_plants import FRI, at
from tests.planning.running import NOW, release_on_sunday, report_overlap, running_plant
from tests.plant import put_plant
from tests.promising.plants import dated_plant, order

PLAN = make_plan(("W1", "B", 100))


@pytest.fixture
def download(tmp_path):
    store, problem = Store(), dated_plant(orders=(order("SO-1", "B", 100, 0, customer="Shop"),))
    run = store.get(store.save_plan(problem, PLAN, name="Week"))
    write(tmp_path / "plan.xlsx", problem, run.result)
    return run.id


def test_a_download_and_its_run_give_the_same_answer_and_nothing_changes(planner, download):
    answer = planner("promise plan.xlsx a 90 --due 2026-11-02 --json")
    assert answer.status == 0
    assert answer.json == planner(f"promise {download} A 90 --due 2026-11-02 --json").json
    assert (answer.json["date"], answer.json["ships"]) == ("2026-11-03", "2026-11-02")
    assert answer.json["from_stock"] == 0
    assert answer.json["extra_cost"] == pytest.approx(10 + 100 * 100 / 7)
    (slip,) = answer.json["made_late"]
    assert (slip["order"], slip["customer"], slip["complete"]) == ("SO-1", "Shop", "2026-11-03")
    assert len(Store().summaries()) == 1


def test_the_answer_comes_first_and_no_day_is_status_1(planner, download):
    out = planner("promise plan.xlsx A 90").out
    assert out.startswith("90 units of A can ship on Tue 3 Nov, if the plan is changed.")
    assert "A, added: 90 in W1, from Tue 3 Nov 08:10." in out
    answer = planner("promise plan.xlsx A 9000 --json")
    assert (answer.status, answer.json["date"], answer.json["extra_cost"]) == (1, None, None)


def test_only_the_released_plan_goes_by_the_clock_unasked(planner):
    today = datetime.combine(datetime.now().date(), time())
    start = today - timedelta(days=3)
    store, problem = Store(), dated_plant(monday=start, item={"initial_stock": 5})
    store.release(run_id := store.save_plan(problem, make_plan(), name="Week"))
    for plan, first in (
        ("released", today),
        (run_id, start),
        ("released --at start", start),
        (f"{run_id} --at now", today),
    ):
        name, *options = plan.split(" ", 1)
        answer = planner(f"promise {name} A 5 --json {''.join(options)}")
        assert answer.json["date"] == f"{first:%Y-%m-%d}"
        assert ("nothing before" in answer.err) == (first == today)


def test_newer_data_gets_a_notice_and_faulty_actuals_are_status_2(planner, monkeypatch):
    store = release_on_sunday(monkeypatch)
    put_plant(running_plant(downtime=(Downtime(start=NOW, end=at(FRI)),)))
    answer = planner("promise released A 5")
    assert answer.status == 0 and "differs from the plan's in Downtime" in answer.err
    report_overlap(store)
    answer = planner("promise released A 5")
    assert (answer.status, answer.out) == (2, "") and "overlaps that of 900 of A" in answer.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("plan.xlsx A many", "The quantity is 'many'"),
        ("plan.xlsx A 4,000", "Write 4000, with no thousands separator."),
        ("plan.xlsx A 5 --due soon", "--due is 'soon', not a date"),
        ("plan.xlsx A 5 --due 03/11/2026", "an ambiguous date"),
        ("released A 5", "No plan has been released"),
        ("data.xlsx A 5", "no sheet Schedule"),
    ],
)
def test_bad_input_is_status_2(planner, download, arguments, message):
    write("data.xlsx", dated_plant())
    answer = planner(f"promise {arguments}")
    assert (answer.status, answer.out) == (2, "") and message in answer.err
