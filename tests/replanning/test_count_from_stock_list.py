"""A stock export as next week's count gives what the Data page does, or is sent there."""

import pytest

from planner.replanning.count_file import count_from_file
from planner.replanning.week_entries import Entries
from tests.workbook.files import CLEAN


def count(text):
    return count_from_file(Entries(), ("export.csv", text.encode()), CLEAN, {})


@pytest.mark.parametrize("column", ["SLED/BBD,2020-01-01", "Blocked,x"])
def test_batches_that_may_be_unfit_are_sent_to_the_data_page(column):
    header, value = column.split(",")
    taken = count(f"Article,Batch,Qty on hand,{header}\nCola,B1,5,{value}\n")
    assert taken.entries is None
    assert "Data page" in taken.faults[0].remedy


def test_the_count_may_be_headed_as_in_a_stock_list():
    text = "Article,Batch,Stock type,Qty on hand\nCola,1,Free,5\nCola,2,Free,6\nCola,3,Blocked,9\n"
    assert count(text).entries.counted == {"Cola": 11}


def test_a_count_wins_over_the_stock_in_the_books():
    assert count("Item,Available,Counted\nCola,5,4\n").entries.counted == {"Cola": 4}
