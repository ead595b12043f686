"""Report what the lines filled, and see how that compares with the plan."""

from planner.ui.actuals.actuals_page import show_actuals_page
from planner.ui.page import page

with page("Actuals", heading=False):
    show_actuals_page()
