"""Compiling never holds up a solve, and ``auto`` plans without it."""

import os
import time
from functools import cache as once

import pytest

from planner import check, solve
from planner.core.result import Options
from planner.engines import engine_for
from planner.generator import random_plant
from planner.search.context import Context
from planner.search.findings import Findings, Task
from planner.search.local import cache
from planner.search.plans.construction import first_plans
from planner.search.portfolio import Portfolio
from tests.builders import make_problem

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


def compile_with(monkeypatch, warm_up):
    monkeypatch.setattr("planner.search.local.annealer.warm_up", warm_up)
    cache.compile_now()
    assert cache.is_ready()


@pytest.mark.parametrize("damaged", ["anneal.nbi", "anneal.1.nbc"])
@pytest.mark.parametrize("content", [b"", b"garbled", None])
def test_a_damaged_file_is_noticed_and_compiled_anew(started, monkeypatch, damaged, content):
    folder = cache.folder() / "local"
    folder.mkdir()

    def write_files():
        for name in ("anneal.nbi", "anneal.1.nbc"):
            with (folder / name).open("xb") as file:  # as numba does, it fails on an old file
                file.write(b"code")

    compile_with(monkeypatch, write_files)
    (folder / damaged).unlink() if content is None else (folder / damaged).write_bytes(content)
    assert not cache.is_ready()
    cache.compile_in_background()
    assert len(started) == 1
    compile_with(monkeypatch, write_files)


def test_a_compilation_that_fails_is_not_said_to_be_under_way(started, monkeypatch):
    with pytest.raises(ZeroDivisionError):
        compile_with(monkeypatch, lambda: 1 / 0)
    assert cache.why_missing() == cache.FAILED
    compile_with(monkeypatch, lambda: None)
    assert cache.why_missing() == cache.NOT_READY


def test_a_solve_without_the_compiled_search_says_so(monkeypatch):
    monkeypatch.setattr(cache, "is_ready", lambda: False)
    monkeypatch.setattr(cache, "compile_in_background", lambda: None)
    assert cache.NOT_READY in solve(random_plant(1), time_limit=0.1).messages
    assert cache.NOT_READY in solve(random_plant(1), method="dl", time_limit=0.5).messages
    proved = solve(make_problem([[5], [5]]))
    assert (proved.status, proved.messages) == ("optimal", (cache.NOT_READY,))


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
    compile_with(monkeypatch, lambda: None)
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
