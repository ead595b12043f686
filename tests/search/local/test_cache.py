"""Compiling never holds up a solve, and ``auto`` plans without it."""

import os
import time
from functools import cache as once

import pytest

from planner import check
from planner.core.result import Options
from planner.engines import engine_for
from planner.generator import random_plant
from planner.search.context import Context
from planner.search.findings import Findings, Task
from planner.search.local import cache
from planner.search.plans.construction import first_plans
from planner.search.portfolio import Portfolio

PLANT = random_plant(3, items=8, syrups=3, periods=3)


@pytest.fixture
def started(monkeypatch, tmp_path):
    """An empty cache, and the compilations begun for it."""
    commands = []

    class Process:
        def __init__(self, command, **_):
            commands.append(command)

        def wait(self):
            pass

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "folder", once(cache.folder.__wrapped__))
    monkeypatch.setattr(cache.subprocess, "Popen", Process)
    return commands


# Imported before any test moves the cache: the compiled code is looked for where it was then.
pytest.importorskip("planner.search.local.annealing")


def improves_on_the_first_plan():
    findings = Findings(Task(problem=PLANT, options=Options(), deadline=time.monotonic() + 600))
    findings.offer(next(first_plans(PLANT)))
    first, context = findings.cost, Context(findings, engine_for("highs"))
    steps = Portfolio(findings, lambda: context).steps()
    is_better = any(findings.cost < first for _ in zip(range(30), steps, strict=False))
    return is_better and check(PLANT, findings.best.plan).is_valid


def test_many_solves_start_one_compilation_and_plan_meanwhile(started):
    for _ in range(3):
        cache.compile_in_background()
    assert len(started) == 1 and not cache.is_ready()
    assert improves_on_the_first_plan()


def test_a_compilation_that_died_is_begun_again(started):
    cache.compile_in_background()
    os.utime(cache.folder() / "compiling", (0, 0))
    cache.compile_in_background()
    assert len(started) == 2


def test_a_cache_that_does_not_load_is_compiled_anew_in_the_background(started, monkeypatch):
    (cache.folder() / "ready").touch()
    monkeypatch.setattr("planner.search.local.annealer.load_cached", lambda *_: False)
    assert improves_on_the_first_plan()
    assert len(started) == 1 and not cache.is_ready()


def test_without_numba_there_is_nothing_to_compile(started, monkeypatch):
    monkeypatch.setattr(cache, "find_spec", lambda _: None)
    cache.compile_in_background()
    cache.compile_now()
    assert not started and improves_on_the_first_plan()


def test_where_the_users_folder_cannot_be_written_a_temporary_one_serves(
    started, monkeypatch, tmp_path
):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(cache.tempfile, "gettempdir", lambda: str(tmp_path))
    assert cache.folder().parent.parent == tmp_path
