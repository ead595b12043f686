import json
import shlex
from typing import NamedTuple

import pytest

from planner import write
from planner.cli import main
from tests.builders import make_problem


class Answer(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@pytest.fixture
def planner(capfd, tmp_path, monkeypatch):
    """Runs a command in an empty folder, and catches what child processes print too."""
    monkeypatch.chdir(tmp_path)

    def run(command):
        try:
            status = main(shlex.split(command))
        except SystemExit as exit:
            status = exit.code
        return Answer(status, *capfd.readouterr())

    return run


@pytest.fixture
def plant(tmp_path):
    """plant.xlsx. Making B's second 4 early costs 4 and saves a changeover of 10: 14 in all."""
    problem = make_problem([[100, 100], [50, 4]])
    write(tmp_path / "plant.xlsx", problem)
    return problem
