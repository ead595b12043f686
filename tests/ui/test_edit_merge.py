"""Putting one window's edits into a table that another has changed."""

from planner.ui.edit_merge import Table, merged

COLUMNS = ("Item", "W1", "W2")
A, B, C = ("A", "1", "2"), ("B", "3", "4"), ("C", "5", "6")


def merge(mine, theirs, columns=COLUMNS):
    """``mine`` is by place in A, B, C; further ids are added rows."""
    was = Table(COLUMNS, (A, B, C))
    table, clashes = merged(dict(enumerate(was.rows)), mine, was, Table(columns, tuple(theirs)))
    return list(table.rows), clashes


def test_an_edit_follows_its_row_and_keeps_the_other_windows():
    theirs = [("C", "5", "60"), ("New", "0", "0"), B]
    rows, clashes = merge({0: A, 1: B, 2: ("C", "50", "6")}, theirs)
    assert (rows, clashes) == ([("C", "50", "60"), *theirs[1:]], [])


def test_rows_are_added_and_deleted_beside_the_other_windows():
    mine, theirs = {1: B, 2: C, "new": ("D", "7", None)}, [C, A, B, ("E", "8", "9")]
    assert merge(mine, theirs) == ([C, B, theirs[3], mine["new"]], [])


def test_of_two_edits_to_one_cell_the_later_stands_and_names_the_earlier():
    rows, clashes = merge({0: ("A", "10", "2"), 1: B, 2: C}, [("A", "99", "2"), B, C])
    assert (rows[0], clashes) == (("A", "10", "2"), ["W1 of A is now your 10, not its 99."])


def test_an_edit_whose_row_or_column_is_gone_is_named_and_lands_nowhere_else():
    theirs = [("A", "2", "0"), ("Z", "4", "0"), ("C", "6", "0")]
    mine = {0: ("A", "10", "20"), 1: ("B", "3", "40"), 2: C}
    assert merge(mine, theirs, ("Item", "W2", "W3")) == (
        [("A", "20", "0"), *theirs[1:]],
        [
            "Not saved: 10 for W1 of A, as its column is gone.",
            "Not saved: 40 for W2 of B, as its row is gone.",
        ],
    )
