"""One page for the plant's manager: service, load, changeovers and adherence."""

from planner.runs import Role
from planner.ui.overview.overview_page import show_overview_page
from planner.ui.page import page

with page("Overview", heading=False, needs=Role.VIEWER):
    show_overview_page()
