"""A damaged workbook is read or clearly refused. ``benchmarks.fuzz`` is the long run."""

from collections import Counter

import pytest

from tests.workbook.mutants import KINDS, mutant, outcome

COUNT = 200


@pytest.mark.parametrize("kind", KINDS)
def test_mutants_are_read_or_refused(kind):
    counts = Counter()
    for seed in range(COUNT):
        try:
            counts[outcome(mutant(kind, seed))] += 1
        except Exception as error:
            raise AssertionError(f"mutant({kind!r}, {seed})") from error
    assert min(counts["read"], counts["refused"]) > COUNT / 6, counts


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_gives_one_file(kind):
    assert mutant(kind, 1) == mutant(kind, 1) != mutant(kind, 2)


def test_running_out_of_memory_does_not_pass_for_a_refusal(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("planner.workbook.formats._grids", exhausted)
    with pytest.raises(MemoryError):
        outcome(mutant("xlsx", 0))
