"""An old route: runs are compared on the Scenarios page."""

from planner.ui.page import SCENARIOS, redirect

redirect(SCENARIOS, view="compare")
