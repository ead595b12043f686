from planner.replanning.cut import cut_at
from planner.replanning.replan import replan
from tests.builders import make_plan
from tests.promising.plants import dated_plant, order


def test_the_backorder_that_a_week_leaves_counts_its_overdue_orders():
    orders = order("SO-1", "A", 30, 1), order("SO-2", "B", 20, 2), order("SO-3", "A", 9, 7)
    rolled = replan(cut_at(dated_plant(orders=orders), make_plan()))
    assert "and 50 units on backorder, counting 2 overdue order lines." in rolled.notes[0]
