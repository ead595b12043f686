from dataclasses import replace

import pytest

from planner.core.actuals import too_fast
from planner.core.errors import InputError
from planner.core.evaluation import evaluate
from planner.core.plan import Lot
from planner.core.problem import Line, Shift
from planner.planning import data
from planner.planning.actuals import adherence, recorded_actuals
from planner.planning.entering_actuals import reporting, take_rest_as_planned, upload_actuals
from planner.reports.printing.line_pages import line_page
from planner.reports.times import stops_by_lot
from planner.runs import DataConflict
from planner.runs.store import Store
from tests.plant import put_plant
from tests.shifts import LOTS, Sheet, at, record, release_plan, rename, row, set_now, shift_plant

A_AS_PLANNED = row("A", 240, at(6), at(10), order="LOT-A")


@pytest.fixture(autouse=True)
def tuesday_night(monkeypatch):
    set_now(monkeypatch, at(23, day=1))


@pytest.fixture
def store():
    put_plant(shift_plant())
    release_plan(shift_plant())
    return Store()


def spans(store):
    return [span[1:] for span in recorded_actuals(store).spans]


def test_the_sheet_has_the_rows_of_the_print_pack():
    lines = (Line(name="L1", clean_every_hours=5, cleaning_minutes=25), Line(name="L2"))
    problem = shift_plant(lines=lines, item={"minutes_per_unit": 0.7})
    run = release_plan(problem, [Lot("W1", "A", 333), Lot("W1", "B", 1234.5)])
    evaluation = evaluate(problem, run.plan)
    page = line_page(evaluation, problem.periods[0], "L1", stops_by_lot(evaluation))
    printed = [one.cells for group in page.groups for one in group.rows if not one.is_minor]
    shown = [
        texts for day in (0, 1) for texts in Sheet(day).texts("From", "To", "Order", "Planned")
    ]
    assert len(shown) > 4
    assert [(*x[:3], float(x[3])) for x in shown] == [
        (x[0], x[1], x[3], round(x[5])) for x in printed
    ]


def test_a_quantity_reports_only_its_own_row_and_a_blank_takes_that_back(store):
    Sheet().type(0, Quantity="200")
    assert recorded_actuals(store).rows == (replace(A_AS_PLANNED, quantity=200),)
    assert spans(store) == [(at(6), at(10))]
    assert Sheet().column("Counts as") == ["Reported", *["As planned"] * 3]
    Sheet().type(0, Quantity="")
    assert spans(store) == []


def test_a_lot_that_did_not_run_leaves_room_for_an_added_row(store):
    Sheet().type(0, Quantity="0")
    assert (recorded_actuals(store).rows, spans(store)) == ((), [(at(6), at(10))])
    Sheet().type("new", Item="b", Quantity="90", From="7")
    assert recorded_actuals(store).rows == ()
    assert Sheet().faults() == [
        "B on L1, on Mon 2 Mar, does not count yet. Fill in To, or delete the row."
    ]
    Sheet().type("new", To="8:30")
    assert recorded_actuals(store).rows == (row("B", 90, at(7), at(8, 30)),)
    assert Sheet().faults() == []
    Sheet().delete("new")
    assert recorded_actuals(store).rows == ()


def test_a_lot_that_ran_later_also_reports_its_planned_time(store):
    Sheet().type(3, Quantity="120", From="11:00", To="13:00")
    assert spans(store) == [(at(6), at(8)), (at(11), at(13))]


def test_an_overlap_is_kept_and_shown_until_it_is_corrected(store):
    Sheet().type(1, Quantity="200")
    Sheet().type(0, Quantity="240", To="10:30")
    (fault,) = Sheet().faults()
    assert "overlaps that of 240 of A on L1, Mon 2 Mar 06:00 to 10:30" in fault
    Sheet().type(1, From="10:40")
    assert Sheet().faults() == []


def test_the_rest_as_planned_fills_only_the_time_that_nobody_reported(store):
    stale = Sheet(shift="06:00–14:00")
    Sheet().type(0, Quantity="240", To="11:00")
    take_rest_as_planned(store, stale.sheet)
    assert recorded_actuals(store).rows == (
        replace(A_AS_PLANNED, end=at(11)),
        row("B", 180, at(11), at(14), order="LOT-B"),
        row("C", 120, at(6), at(8), "L2", "LOT-C"),
    )
    assert Sheet(shift="06:00–14:00").sheet.rest_as_planned() == ()


def test_a_shift_that_is_taken_as_planned_adheres_in_full_although_it_is_rounded():
    release_plan(shift_plant(item={"minutes_per_unit": 0.9}), [Lot("W1", "A", 900)])
    take_rest_as_planned(Store(), Sheet(shift="06:00–14:00").sheet)
    assert [(one.filled, one.share) for one in adherence(Store())] == [(533, 1)]


def test_a_running_lot_is_reported_until_now_and_the_rest_of_it_later(store, monkeypatch):
    set_now(monkeypatch, at(7))
    assert Sheet(line="L1").texts("Planned", "To") == [("60", "07:00")]
    Sheet().type(0, Quantity="55")
    set_now(monkeypatch, at(9))
    assert Sheet(line="L1").texts("Planned", "Quantity", "From") == [
        ("60", "55", "06:00"),
        ("120", "", "07:00"),
    ]


@pytest.mark.parametrize(
    ("place", "cells", "words"),
    [
        (0, {"Quantity": "lots"}, "Quantity of A on L1 is 'lots', not a number"),
        (0, {"Quantity": "-5"}, "Enter 0 or more"),
        (0, {"To": "25:00"}, "not a time of day"),
        (0, {"To": "2099-03-04 06:00"}, "but it is only Tue 3 Mar 23:00"),
        (0, {"Item": "B"}, "type 0 for it and add a row"),
        ("new", {"Item": "Fanta"}, "'Fanta' is not in Items"),
        ("new", {"Order": "LOT-BB"}, "Did you mean 'LOT-B'?"),
        ("new", {"Quantity": "1,200"}, "ambiguous"),
    ],
)
def test_a_cell_that_cannot_be_so_is_refused(store, place, cells, words):
    with pytest.raises(InputError) as refusal:
        Sheet().type(place, **cells)
    assert words in str(refusal.value)
    assert not store.latest("actuals").id


def test_the_plan_tells_a_thousands_separator_from_a_decimal_mark(store):
    Sheet().type(2, Quantity="1,200")
    assert recorded_actuals(store).rows[0].quantity == 1200


def test_a_night_shift_belongs_to_the_day_on_which_it_starts():
    nights = tuple(Shift(weekday=day, start_minute=1320, end_minute=360) for day in range(5))
    release_plan(shift_plant(has_lines=False, shifts=nights), [Lot("W1", "A", 600)])
    assert Sheet().texts("Planned time", "Planned") == [("22:00–06:00", "480")]
    Sheet().type(0, Quantity="300", From="0:30", To="6:15")
    (one,) = recorded_actuals(Store()).rows
    assert (one.line, one.start, one.end) == (None, at(0, 30, day=1), at(6, 15, day=1))


def test_a_plant_with_dates_and_no_shifts_reports_by_the_day():
    problem = shift_plant(has_lines=False, shifts=(), period={"capacity_minutes": 5000})
    release_plan(problem, [Lot("W1", "A", 2000)])
    Sheet().type(0, Quantity="500", To="9:00")
    assert recorded_actuals(Store()).rows[0].end == at(9)
    assert Sheet(1).texts("Planned time", "Planned") == [("00:00–09:20", "560")]


@pytest.mark.parametrize("has_earlier_release", [True, False])
def test_the_lots_before_a_replan_can_still_be_typed(has_earlier_release):
    if has_earlier_release:
        release_plan(shift_plant())
    replan = shift_plant(plan_from=at(10), filled_since=at(0), filled_so_far=(A_AS_PLANNED,))
    release_plan(replan, [Lot("W1", "B", 60, id="LOT-B")])
    assert Sheet(line="L1").texts("Order", "Planned") == [("LOT-A", "240"), ("LOT-B", "60")]
    Sheet().type(0, Quantity="100")
    assert recorded_actuals(Store()).rows == (replace(A_AS_PLANNED, quantity=100),)


def test_two_people_clash_only_over_the_same_cell(store):
    first, second = Sheet(), Sheet()
    first.type(0, Quantity="200")
    second.type(0, To="9:30")
    with pytest.raises(DataConflict) as conflict:
        second.type(0, Quantity="210")
    (clash,) = conflict.value.clashes
    assert (clash.cell, clash.theirs) == ("A on L1", "200 (Mon 2 Mar 06:00 to 09:30)")
    data.save(store, conflict.value.if_mine)
    assert recorded_actuals(store).rows == (replace(A_AS_PLANNED, quantity=210, end=at(9, 30)),)


def test_a_row_that_someone_has_corrected_is_not_deleted_unseen(store):
    Sheet().type(0, Quantity="200")
    stale = Sheet()
    Sheet().type(0, Quantity="220")
    with pytest.raises(DataConflict):
        stale.delete(0)


def test_typing_goes_on_after_a_rename(store):
    Sheet().type(0, Quantity="200")
    rename("Items", "A", "Cola")
    rename("Lines", "L1", "PET")
    Sheet().type(0, Quantity="210")
    assert Sheet().texts("Line", "Item", "Quantity")[:2] == [
        ("PET", "Cola", "210"),
        ("PET", "B", ""),
    ]
    assert Sheet().faults() == []


def test_a_files_rows_stand_beside_their_lots_and_can_be_corrected_and_deleted(store):
    record(row("A", 200, at(6), at(10)), row("B", 500, at(10, 30), at(20)))
    assert Sheet(line="L1").texts("Planned", "Quantity", "From", "Counts as") == [
        ("240", "200", "06:00", "From a file"),
        ("230", "", "10:10", "In another row"),
        ("", "500", "10:30", "From a file"),
        ("360", "", "14:00", "In another row"),
        ("120", "", "20:00", "As planned"),
    ]
    Sheet().type(2, Quantity="510")
    Sheet().delete(0)
    assert recorded_actuals(store).rows == (row("B", 510, at(10, 30), at(20)),)
    assert spans(store) == [(at(10), at(20))]


def upload(store, *lines):
    text = "\n".join(("Line,Item,Quantity,From,To,Order", *lines))
    seen = reporting(store, store.get(store.released().run_id))
    return upload_actuals(seen, (("shift.csv", text.encode()),), {})


def test_an_upload_replaces_what_was_typed_for_its_time_and_says_so(store):
    Sheet().type(0, Quantity="240")
    line = f"L1,A,190,2099-03-02 06:30,2099-03-02 09:00,{LOTS[0].id}"
    taken = upload(store, line)
    assert taken.replaced == (A_AS_PLANNED,) and taken.version
    assert spans(store) == [(at(6), at(10))]
    again = upload(store, line)
    assert again.is_recorded and again.version is None


def test_a_list_under_unknown_headers_is_offered_as_actuals_and_waits(store):
    text = "Linie;Artikel;Beginn;Ende;Gutmenge\nL1;A;2099-03-02 06:30;2099-03-02 09:00;190"
    seen, files = (
        reporting(store, store.get(store.released().run_id)),
        (("mes.csv", text.encode()),),
    )
    choices = {"column Linie": "Line"}
    waiting = upload_actuals(seen, files, choices)
    assert (list(waiting.faults), waiting.is_recorded) == ([], False)
    taken = upload_actuals(seen, files, choices, is_confirmed=True)
    assert taken.is_recorded and taken.reading.actuals.rows[0].quantity == 190


def test_an_upload_warns_once_of_the_lots_between_its_rows(store):
    lines = (
        "L1,A,240,2099-03-02 06:00,2099-03-02 10:00,",
        "L1,B,130,2099-03-03 06:00,2099-03-03 08:10,",
    )
    assert upload(store, *lines).warnings == (
        "L1 has no row from Mon 2 Mar 10:00 to Tue 3 Mar 06:00, so the 710 units planned then are "
        "taken as not filled: 710 of B (lot LOT-B).",
    )
    assert upload(store, *lines).warnings == ()


def test_a_row_with_an_extra_zero_counts_with_a_warning(store):
    taken = upload(store, "L2,C,1200,2099-03-02 06:00,2099-03-02 08:00,")
    words = "is 10 times this line's speed: it fills about 120 units in that time."
    assert taken.is_recorded and [words in x for x in taken.warnings] == [True]
    for typed, count in (("700", 0), ("2400", 1)):
        Sheet().type(0, Quantity=typed)
        shown = Sheet(line="L1")
        assert len(shown.seen.warnings(shown.sheet)) == count and shown.faults() == []


def test_a_row_that_takes_no_time_or_only_minutes_is_not_too_fast():
    rows = [row("A", 500, at(6), at(6)), row("A", 20, at(7), at(7, 1))]
    assert list(too_fast(shift_plant(), rows)) == []


def test_the_planned_quantity_is_shown_in_whole_units():
    release_plan(shift_plant(item={"minutes_per_unit": 0.1}), [Lot("W1", "A", 2558.14)])
    assert Sheet().column("Planned") == ["2,558"]


def test_an_upload_with_faults_names_their_cells_and_records_nothing(store):
    taken = upload(
        store,
        "L1,A,190,2099-03-02 06:00,2099-03-02 09:00,LOT-X",
        "L1,B,190,2099-03-02 08:00,2099-03-02 10:00,",
        "L2,A,190,2099-03-02 06:00,2099-03-04 09:00,",
    )
    assert [(fault.file, fault.cell) for fault in taken.faults] == [
        ("shift.csv", cell) for cell in ("F2", "D3", "E4", "B4")
    ]
    assert not taken.is_recorded and spans(store) == []


def test_a_file_of_the_time_before_a_replan_is_taken_too():
    replan = shift_plant(plan_from=at(10), filled_since=at(0), filled_so_far=(A_AS_PLANNED,))
    release_plan(replan, [Lot("W1", "B", 60)])
    assert upload(Store(), "L1,A,190,2099-03-02 06:00,2099-03-02 10:00,lot-a").is_recorded
    assert recorded_actuals(Store()).rows == (replace(A_AS_PLANNED, quantity=190),)
