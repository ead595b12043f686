"""Puts the dashboard's files inside the wheel's package, where they crowd no other project."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_DASHBOARD = ("app.py", "pages", ".streamlit/config.toml", "sample_data")


class DashboardFiles(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # In an editable install, a folder planner/ in site-packages would hide the checkout's.
        if version != "editable":
            build_data["force_include"] |= {n: f"planner/dashboard/{n}" for n in _DASHBOARD}
