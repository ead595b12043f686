"""What differs on Windows and where CBC cannot be installed, simulated."""

import ctypes
import os
import sys
from types import SimpleNamespace

import pytest

from planner import solve
from planner.core import result
from planner.core.result import NO_CBC, Options
from planner.engines import c_output
from tests.builders import make_problem


@pytest.mark.skipif(sys.platform == "win32", reason="it stands in for msvcrt")
def test_on_windows_output_is_redirected_and_flushed_in_the_runtime_that_cbc_uses(monkeypatch):
    libc, unflushed = ctypes.CDLL(None), []
    msvcrt = SimpleNamespace(
        _dup=libc.dup,
        _dup2=libc.dup2,
        _close=libc.close,
        _wopen=os.open,
        fflush=lambda _: os.write(1, unflushed.pop()),
    )
    monkeypatch.setattr(c_output, "sys", SimpleNamespace(platform="win32", stdout=sys.stdout))
    monkeypatch.setattr(c_output, "ctypes", SimpleNamespace(CDLL={"msvcrt": msvcrt}.__getitem__))
    with c_output.captured_output() as log:
        unflushed.append(b"Cut generator summary")
    assert log == ["Cut generator summary"]


def test_cbc_is_the_default_of_ts_and_dl_where_it_is_installed():
    assert [Options(method=m).chosen_solver for m in ("auto", "ts", "dl")] == [
        "highs",
        "cbc",
        "cbc",
    ]


@pytest.mark.parametrize("solver", [None, "cbc"])
def test_without_cbc_they_run_on_highs_and_say_so(solver, monkeypatch):
    monkeypatch.setattr(result, "find_spec", lambda _: None)
    outcome = solve(make_problem([[5], [5]]), method="ts", solver=solver, threads=1)
    assert (outcome.solver, outcome.cost.total, outcome.messages) == ("highs", 10, (NO_CBC,))
    assert not Options().lacks_solver
