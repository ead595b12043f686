"""The Gantt's script foretells that a dropped lot joins another just where the planner joins it."""

import json
import shutil
import subprocess
from itertools import product
from pathlib import Path

import pytest

from planner.core.checker import check
from planner.core.problem import Pin
from planner.editing import lot_edits
from planner.ui import gantt
from planner.ui.gantt.rows import timeline
from tests.builders import make_plan
from tests.core.clock_plants import THU, at, dated

PLAN = make_plan(*[("W1", item, 10) for item in "ABA"], ("W2", "A", 10))
PLACES = Path(gantt.__file__).with_name("script") / "places.js"
ASKING = """
const rowAt = (data, { period, line }) => data.periods[period].rows[line];
const lotAt = (data, place) => rowAt(data, place).lots[place.position - 1];
console.log(JSON.stringify(drops.map(([from, position, isTimed]) => {
  const to = { period: 0, line: 0 };
  const others = rowAt(data, to).lots.filter((lot) => lot !== lotAt(data, from));
  const sides = [others.slice(0, position - 1), others.slice(position - 1)];
  return Boolean(twinToJoin(data, from, to, ...sides, isTimed));
})));
"""


def held(position, runs=3):
    pin = Pin(period="W1", item="A", position=position, not_before=at(THU))
    return dated(runs_per_period=runs, pins=(pin,))


def joins(problem, index, position, is_timed=False):
    time = at(1) if is_timed else None
    moved = lot_edits.move_lot(problem, PLAN, index, "W1", None, position, time)
    return len(moved.lots) < len(PLAN.lots)


@pytest.mark.parametrize(("pinned", "is_joined"), [(1, True), (3, False), (None, False)])
def test_only_a_pin_that_holds_the_next_run_back_keeps_the_two_apart(pinned, is_joined):
    assert joins(held(pinned), 0, 2) == is_joined


@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed.")
@pytest.mark.parametrize(("pinned", "runs"), [*product((None, 1, 2, 3, 4), (1, 2, 3))])
def test_the_script_and_the_planner_join_the_same_lots(pinned, runs):
    problem = held(pinned, runs)
    data = timeline(check(problem, PLAN)) | {"runsPerPeriod": runs}
    sources = {0: (0, 1), 2: (0, 3), 3: (1, 1)}  # each lot of A, with its period and position
    cases = [*product(sources, (1, 2, 3, 4), (False, True))]
    cases = [case for case in cases if case[1] < 4 or case[0] == 3]
    drops = [
        [{"period": sources[index][0], "line": 0, "position": sources[index][1]}, *drop]
        for index, *drop in cases
    ]
    script = f"const [data, drops] = {json.dumps([data, drops])};{PLACES.read_text()}{ASKING}"
    told = subprocess.run(["node"], input=script, capture_output=True, text=True, check=True)
    assert json.loads(told.stdout) == [joins(problem, *case) for case in cases]
