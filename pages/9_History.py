"""Every change to the data and the plans, and the ways back."""

from planner.ui.history.history_page import show_history_page
from planner.ui.page import page

with page("History", heading=False):
    show_history_page()
