from planner.core.checker import check
from planner.ui.gantt.rows import timeline
from tests.builders import make_plan
from tests.core.clock_plants import THU, WEEKDAYS, at, dated


def test_a_row_tells_its_work_from_its_wait_for_a_start_time():
    plan = make_plan(("W1", "A", 960, None, at(THU, 6)), ("W2", "A", 960))
    rows = [x["rows"][0] for x in timeline(check(dated(shifts=WEEKDAYS), plan))["periods"]]
    assert [(row["load"], row["used"], row["standing"]) for row in rows] == [
        ("80%", "20%", "60%"),
        ("20%", "20%", ""),
    ]
