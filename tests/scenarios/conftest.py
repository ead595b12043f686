import pytest

from planner.runs import Store, queue


@pytest.fixture
def store(monkeypatch):
    """With no worker, so that runs stay as they were queued."""
    monkeypatch.setattr(queue, "look_after", lambda database: None)
    return Store()
