"""The plant's data: upload it, see what was understood, and edit every table."""

from planner.ui.data.data_page import show_data_page
from planner.ui.page import page

with page("Data", heading=False):
    show_data_page()
