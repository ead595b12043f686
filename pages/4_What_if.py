"""An old route: changes are tried on the Scenarios page."""

from planner.ui.page import SCENARIOS, redirect

redirect(SCENARIOS, view="change")
