"""Runs a method in processes that can be killed, and keeps the best of what they find."""

from planner.solving.supervisor import solve, solve_relaxation, start_options

__all__ = ["solve", "solve_relaxation", "start_options"]
