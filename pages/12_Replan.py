"""Plan on from now: after a breakdown, new actuals or new orders."""

from planner.ui.page import page
from planner.ui.replan.replan_page import show_replan_page

with page("Replan", heading=False):
    show_replan_page()
