from datetime import datetime

import pytest

from planner.core.actuals import ReportedSpan, faults_in, reported, updated
from tests.shifts import at, row, shift_plant

EARLY, LATE = row("A", 200, at(6), at(10)), row("B", 230, at(10), at(14))
OTHER_LINE = row("C", 100, at(6), at(14), "L2")
LOTS = {"BCDFG-23456": "A", "HJKMN-78923": "B"}


def test_rows_that_are_there_already_count_once():
    old = reported([EARLY, LATE])
    assert updated(old, reported([LATE, EARLY, LATE])) == (old, ())


def test_a_new_row_replaces_only_those_of_its_line_that_it_overlaps():
    better = row("A", 150, at(7), at(10))
    merged, replaced = updated(reported([EARLY, LATE, OTHER_LINE]), reported([better]))
    assert (merged.rows, replaced) == ((better, LATE, OTHER_LINE), (EARLY,))
    assert merged.spans == (ReportedSpan("L1", at(6), at(14)), ReportedSpan("L2", at(6), at(14)))


def test_a_long_row_replaces_all_within_it():
    long, short = row("A", 400, at(5), at(15)), row("A", 0, at(5), at(5, 30))
    assert updated(reported([EARLY, LATE]), reported([long, short]))[1] == (EARLY, LATE)


def test_spans_are_joined_only_where_they_touch():
    next_day = row("B", 50, at(6, day=1), at(7, day=1))
    merged, _ = updated(reported([EARLY]), reported([LATE]))
    merged, _ = updated(merged, reported([next_day]))
    assert [span[1:] for span in merged.spans] == [(at(6), at(14)), (next_day.start, next_day.end)]


@pytest.mark.parametrize(
    ("bad", "column", "words"),
    [
        (row("B", 60, at(9), at(11)), "From", "that of 200 of A on L1, Mon 2 Mar 06:00 to 10:00"),
        (
            row("B", 60, at(13), at(15)),
            "To",
            "To is Mon 2 Mar 15:00, but it is only Mon 2 Mar 14:00",
        ),
        (row("B", 60, at(15), at(16)), "From", "From is Mon 2 Mar 15:00"),
        (row("B", 60, at(12), at(11)), "To", "ends before it starts"),
        (row("C", 60, at(10), at(11)), "Item", "L1 cannot make 'C'"),
        (row("D", 60, at(10), at(11)), "Item", "'D' is not in Items"),
        (row("B", 60, at(10), at(11), None), "Line", "has no line"),
        (row("B", 6, at(10), at(11), order="HJKMN-78928"), "Order", "Did you mean 'HJKMN-78923'?"),
        (row("B", 6, at(10), at(11), order="BCDFG-23456"), "Order", "is for 'A', and not for 'B'"),
    ],
)
def test_a_fault_has_its_row_and_column(bad, column, words):
    (fault,) = faults_in(shift_plant(), [OTHER_LINE, EARLY, bad], at(14), LOTS)
    assert (fault.record, fault.column) == (2, column)
    assert words in str(fault)


def test_sound_rows_have_no_fault():
    rows = [
        *(EARLY, EARLY, OTHER_LINE),
        row("B", 230, at(10), at(14), order=" hjkmn - 78923"),
        row("B", 0, at(7), at(8)),
        row("A", 10, at(6, day=-9), at(7, day=-9), order="long ago"),
        row("Deleted", 10, at(7, day=-9), at(8, day=-9)),
    ]
    assert faults_in(shift_plant(), rows, at(14), LOTS) == []


def test_the_two_passes_of_an_hour_do_not_overlap():
    first, second = (datetime(2099, 10, 25, 2, 30, fold=fold) for fold in (0, 1))
    rows = [
        row("A", 10, first.replace(minute=0), first),
        row("B", 10, second.replace(minute=0), second),
    ]
    assert faults_in(shift_plant(time_zone="Europe/Berlin"), rows, None, {}) == []
    assert len(faults_in(shift_plant(), rows, None, {})) == 1
