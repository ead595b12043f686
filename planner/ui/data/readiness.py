"""Which data the plant has, and whether it is ready to plan with."""

from planner.core import wording
from planner.core.problem import Problem
from planner.editing.actuals import first_few
from planner.editing.pins import pin_groups
from planner.ui import state
from planner.ui.text import escape

# By the history's action.
_SOURCES = {
    "Uploaded": "the data of {subject}, uploaded {time}",
    "Loaded a sample": "the sample plant, with your edits",
    "Adopted": "the data of {subject}, adopted {time}",
    "Replaced the data": "the data taken up {time}",
}


def readiness(has_staged_files: bool) -> str:
    """Markdown."""
    if problem := state.current_problem():
        source = escape(_source()) + ", not with the files above" * has_staged_files
        words = escape(f"{wording.plant_in_words(problem)} {_pins_in_words(problem)}")
        icon = ":orange[:material/info:]" if has_staged_files else ":green[:material/check_circle:]"
        return f"{icon} **Ready to plan** with {source}: {words}"
    faults = state.current_faults()
    sheets = ", ".join(dict.fromkeys(fault.sheet for fault in faults if fault.sheet))
    return (
        f":red[:material/error:] **{wording.count(len(faults), 'thing')} to fix**"
        f"{f' in {escape(sheets)}' if sheets else ''}. The list is under the table."
    )


def _source() -> str:
    if not state.has_own_data():
        return "the sample plant"
    for event in state.store().history():
        if event.action in _SOURCES:
            subject, time = event.subject or "a run", wording.moment(event.time)
            return _SOURCES[event.action].format(subject=subject, time=time)
    return "your data"


def _pins_in_words(problem: Problem) -> str:
    if not problem.pins:
        return "No pins."
    groups = [words for words, _ in pin_groups(problem, problem.pins)]
    return f"Every plan must keep {wording.count(len(problem.pins), 'pin')}: {first_few(groups)}."
