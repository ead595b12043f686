"""A stock export as next week's count gives what the Data page does, or is sent there."""

from planner.replanning.count_file import count_from_file
from planner.replanning.week_entries import Entries
from tests.workbook.files import CLEAN


def count(text):
    return count_from_file(Entries(), ("export.csv", text.encode()), CLEAN, {})


def test_batches_that_may_be_too_old_are_sent_to_the_data_page():
    taken = count("Article,Batch,Qty on hand,SLED/BBD\nCola,B1,5,2020-01-01\n")
    assert taken.entries is None
    assert "Data page" in taken.faults[0].remedy


def test_a_count_with_blocked_rows_is_asked_about():
    taken = count("Article,Batch,Qty on hand,Blocked\nCola,B1,5,x\n")
    assert taken.entries is None
    assert [q.topic for q in taken.questions if q.is_needed] == ["rows by Blocked"]


def test_the_count_may_be_headed_as_in_a_stock_list():
    text = "Article,Batch,Stock type,Qty on hand\nCola,1,Free,5\nCola,2,Free,6\nCola,3,Blocked,9\n"
    assert count(text).entries.counted == {"Cola": 11}


def test_a_count_wins_over_the_stock_in_the_books():
    assert count("Item,Available,Counted\nCola,5,4\n").entries.counted == {"Cola": 4}
