"""An old route: runs are listed on the Scenarios page."""

from planner.ui.page import SCENARIOS, redirect

redirect(SCENARIOS, view="runs")
