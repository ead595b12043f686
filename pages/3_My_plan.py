"""An old route: a plan is edited on the Plan page."""

from planner.ui.page import PLAN, redirect

redirect(PLAN)
