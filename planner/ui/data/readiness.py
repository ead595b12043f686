"""Which data the plant has, and whether it is ready to plan with."""

from planner.core import wording
from planner.core.problem import Problem
from planner.core.wording import first_few
from planner.editing.data_summary import far_off_orders
from planner.editing.pins import pin_groups
from planner.planning import data
from planner.plant_data.cells import PlantData
from planner.plant_data.tables import problem_in
from planner.runs import Event
from planner.runs.records import LOADED_SAMPLE, UPLOADED
from planner.ui import state
from planner.ui.text import escape

# By the history's action.
_SOURCES = {
    UPLOADED: "the data of {subject}, uploaded {time}",
    LOADED_SAMPLE: "the sample plant, with your edits",
    data.TOOK_DATA: "the data of {subject}, taken up {time}",
    data.BROUGHT_BACK: "the data brought back {time}",
}


def readiness(plant: PlantData, source: Event | None, has_staged_files: bool) -> str:
    """Return the line that stands over the tables, as Markdown."""
    problem, faults = problem_in(plant)
    if problem is None:
        sheets = ", ".join(dict.fromkeys(fault.sheet for fault in faults if fault.sheet))
        # The list under the table may be out of sight, just after a cell was typed in.
        where = "The list is under the table."
        what = escape(f"{faults[0].message} {faults[0].remedy}") if len(faults) == 1 else where
        return (
            f":red[:material/error:] **{wording.count(len(faults), 'thing')} to fix**"
            f"{f' in {escape(sheets)}' if sheets else ''}. {what}"
        )
    if idle := [line.name or "" for line in problem.arrays.lines if not line.can_make.any()]:
        return (
            f":orange[:material/warning:] **{escape(first_few(idle))} can make nothing**, and "
            "would stand idle in every plan. List what it makes in Line items."
        )
    whose = escape(_source_in_words(source)) + (
        ", not with the files above" if has_staged_files else ""
    )
    words = escape(f"{wording.plant_in_words(problem)} {_pins_in_words(problem)}")
    icon = ":orange[:material/info:]" if has_staged_files else ":green[:material/check_circle:]"
    if far := far_off_orders(problem):
        icon = ":orange[:material/warning:]"
        words += (
            f" :orange[**Due long after the last period, and not planned:**] "
            f"{'order' if len(far) == 1 else 'orders'} {escape(first_few(far))}. "
            "Check Due in Orders."
        )
    return f"{icon} **Ready to plan** with {whose}: {words}"


def _source_in_words(source: Event | None) -> str:
    if not data.has_own_data(state.store()):
        return "the sample plant"
    if source is None or source.action not in _SOURCES:
        return "your data"
    subject, time = source.subject or "a run", wording.moment(source.time)
    return _SOURCES[source.action].format(subject=subject, time=time)


def _pins_in_words(problem: Problem) -> str:
    if not problem.pins:
        return "No pins."
    groups = [words for words, _ in pin_groups(problem, problem.pins)]
    return f"Every plan must keep {wording.count(len(problem.pins), 'pin')}: {first_few(groups)}."
