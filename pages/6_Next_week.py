"""Roll the released plan forward by one period, and see what changed."""

from planner.ui.next_week.next_week_page import show_next_week
from planner.ui.page import page

with page("Next week", heading=False):
    show_next_week()
