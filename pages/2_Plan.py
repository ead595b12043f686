from planner.ui.page import page
from planner.ui.plan.plan_page import show_plan_page

with page("Plan", heading=False):
    show_plan_page()
