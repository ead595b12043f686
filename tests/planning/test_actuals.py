from dataclasses import replace

import pytest

from planner.core.actuals import reported
from planner.core.plan import Lot
from planner.planning import actuals, data, released_times
from planner.planning.actuals import adherence, known_lots, recorded_actuals
from planner.plant_data.grid import Deleting
from planner.runs import EventFilter, Person, Role, StoreReader
from planner.runs.database import Database
from planner.runs.store import Store
from tests.plant import put_plant
from tests.shifts import LOTS, at, record, release_plan, rename, row, shift_plant

SHORT_A = row("A", 180, at(6), at(10), order="LOT-A")
ALL_B = row("B", 230, at(10, 10), at(14))


@pytest.fixture
def store():
    put_plant(shift_plant())
    return Store()


def events(store):
    return store.history(EventFilter(actuals.RECORD.name))


def shares(store):
    return [(x.line, x.period, round(x.planned), round(x.made)) for x in adherence(store)]


def test_the_record_keeps_rows_and_spans_and_saves_them_once(store):
    for _ in range(2):
        assert record(SHORT_A, ALL_B, until=at(15)) == ()
    assert recorded_actuals(store) == reported([SHORT_A, ALL_B], at(15))
    (event,) = events(store)
    assert event.subject == "shift.csv"
    assert event.detail.startswith("Filled: A on L1, 180 (Mon 2 Mar 06:00 to 10:00); B on L1")


def test_a_replaced_row_is_told_and_comes_back_with_undo(store):
    record(SHORT_A, ALL_B)
    better = row("A", 190, at(7), at(10))
    assert record(better) == (SHORT_A,)
    assert recorded_actuals(store) == replace(reported([SHORT_A, ALL_B]), rows=(better, ALL_B))
    assert "180 (Mon 2 Mar 06:00 to 10:00), removed" in events(store)[0].detail
    data.save(store, data.undoing(store, events(store)[0].version))
    assert recorded_actuals(store) == reported([SHORT_A, ALL_B])


def test_the_record_follows_renames_and_outlasts_deletions(store):
    run = release_plan(shift_plant())
    record(SHORT_A)
    rename("Items", "A", "Cola")
    rename("Lines", "L1", "PET")
    renamed = replace(SHORT_A, item="Cola", line="PET")
    assert recorded_actuals(store) == reported([renamed])
    assert shares(store) == [("PET", "W1", 240, 180)]
    assert known_lots(store, run)["LOT-A"] == "Cola"
    assert record(renamed) == () and len(events(store)) == 1
    cola = store.latest().data.ids("Items")["Cola"]
    data.save(store, data.deletion(store, data.PLANT, "Items", Deleting({cola: {}})))
    assert recorded_actuals(store).rows == (replace(SHORT_A, line="PET"),)
    assert shares(store) == [("PET", "W1", 240, 180)]


def test_a_plant_with_no_data_of_its_own_has_a_record_too():
    store, only_line = Store(), replace(SHORT_A, line=None)
    release_plan(shift_plant(has_lines=False))
    record(only_line)
    assert recorded_actuals(store) == reported([only_line])
    assert shares(store) == [(None, "W1", 240, 180)]
    put_plant(shift_plant(has_lines=False))
    rename("Items", "A", "Cola")
    assert recorded_actuals(store).rows[0].item == "Cola"


def test_known_lots_come_from_the_plan_its_past_the_record_and_earlier_releases(store):
    release_plan(shift_plant())
    past = (row("B", 5, at(6), at(7), order="PAST"),)
    replan = shift_plant(plan_from=at(12), filled_since=at(0), filled_so_far=past)
    run = release_plan(replan, [Lot("W1", "C", 50, id="NEW")])
    record(row("A", 1, at(6, day=-60), at(7, day=-60), order="OLD"))
    earlier = {lot.id: lot.item for lot in LOTS}
    assert known_lots(store, run) == earlier | {"PAST": "B", "NEW": "C", "OLD": "A"}


def test_adherence_counts_only_the_reported_times_and_the_planned_items(store):
    release_plan(shift_plant())
    assert adherence(store) == ()
    record(row("A", 400, at(6), at(12)), row("B", 100, at(12), at(14)))
    (one,) = adherence(store)
    assert (one.line, one.start, one.planned, one.filled) == ("L1", at(0), pytest.approx(470), 500)
    assert one.share == pytest.approx((240 + 100) / 470)


def test_a_row_over_a_weekend_is_split_by_its_working_time(store):
    lots = [Lot("W1", "A", 4800), Lot("W2", "A", 300)]
    release_plan(shift_plant(), lots)
    record(row("A", 240, at(21, day=4), at(9, day=7)))
    assert shares(store) == [("L1", "W1", 60, 60), ("L1", "W2", 180, 180)]


@pytest.mark.parametrize(
    ("plan_from", "released"),
    [(at(10), None), (at(10), at(10)), (None, at(10))],
    ids=["simulated", "replanned", "planned afresh"],
)
def test_a_later_plan_does_not_excuse_the_past(store, plan_from, released):
    release_plan(shift_plant())
    release_plan(shift_plant(plan_from=plan_from), [Lot("W1", "B", 2000)], released)
    record(row("B", 480, at(6), at(14)))
    assert shares(store) == [("L1", "W1", 480, 240)]


def test_plans_that_were_released_after_their_time_count_from_their_start(store):
    release_plan(shift_plant(), time=at(0, day=99))
    release_plan(shift_plant(plan_from=at(10)), [Lot("W1", "B", 2000)], at(1, day=99))
    record(row("B", 480, at(6), at(14)))
    assert shares(store) == [("L1", "W1", 480, 240)]


def test_adherence_opens_no_run_so_a_viewer_has_it_and_a_deletion_leaves_it(store, monkeypatch):
    first = release_plan(shift_plant())
    release_plan(shift_plant(plan_from=at(12)), [Lot("W1", "B", 100)])
    record(SHORT_A)
    store.delete(first.id)
    with Database(store.home).transaction(write=True) as connection:
        connection.execute("INSERT INTO members VALUES (1, 'vi', ?)", (int(Role.VIEWER),))
    monkeypatch.setattr(released_times, "_unsaved", {})
    monkeypatch.delattr(released_times, "evaluate")
    viewer = StoreReader(person=Person("Vi", principals=frozenset({"vi"})))
    assert shares(viewer) == [("L1", "W1", 240, 180)]
