"""Runs a method in processes that can be killed, and keeps the best of what they find."""

from planner.solving.entry_points import solve, solve_relaxation
from planner.solving.supervisor import STOPPED, doubts_about
from planner.solving.tasks import start_options

__all__ = ["STOPPED", "doubts_about", "solve", "solve_relaxation", "start_options"]
