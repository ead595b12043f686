"""No test touches the saved work of whoever runs it."""

import pytest


@pytest.fixture(autouse=True)
def planner_home(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PLANNER_HOME", str(home))
    return home
