from typing import get_args

from planner.core.timeline import Stop, StopKind
from planner.explain.stop_words import stop_words


def test_each_kind_of_stop_has_words_of_its_own():
    where = {"period": "W1", "line": None, "position": 1, "item": "A", "tank": "T1"}
    words = [stop_words(Stop(kind=kind, start=0, end=90, **where)) for kind in get_args(StopKind)]
    assert [one.task for one in words] == ["Wait for T1", "Do not start A yet", "Clean the line"]
    assert words[1].what_the_line_does == "stands for 1.5 h until this lot's start time"
