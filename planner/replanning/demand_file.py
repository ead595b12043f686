"""Next week's demand from a file."""

from collections.abc import Sequence
from dataclasses import replace

from planner import workbook
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.editing.next_period import NewPeriod
from planner.replanning.cut import Cut
from planner.replanning.week_entries import Cell, Entries, FromFile
from planner.workbook import Choices, Profile, Reading, Source, schema
from planner.workbook.problem_rows import plain_tables

# The reader tells how it would merge the file into a plant; here only its numbers are taken.
_ABOUT_MERGING = (
    "Kept from the current data",
    "New periods",
    "The demand starts after",
    "periods are not here",
    "has no effect",
)


def demand_from_file(
    entries: Entries,
    source: Source,
    week: Cut,
    new: NewPeriod | None,
    choices: Choices,
    profiles: Sequence[Profile] = (),
) -> FromFile:
    """Each period that the file has demand for takes it whole."""
    try:
        reading = _read(source, week.data, new, choices, profiles)
    except InputError as error:  # the new period is not sound yet
        return FromFile(None, faults=error.faults)
    try:
        filled, told = _filled(entries, reading, week, new)
    except InputError as error:
        return FromFile(None, faults=error.faults, questions=reading.questions, reading=reading)
    return FromFile(filled, tuple(told), questions=reading.questions, reading=reading)


def _filled(
    entries: Entries, reading: Reading, week: Cut, new: NewPeriod | None
) -> tuple[Entries, list[str]]:
    given, notices = _checked(reading, week.data)
    problem, new_name = week.data, new.period.name if new else None
    open_periods = [period.name for period in week.open_periods] + [new_name]
    rows = given.arrays.item_index
    columns: dict[str, dict[str, Cell]] = {
        period.name: {
            item: given.demand[rows[item]][t] if item in rows else 0.0
            for item in problem.arrays.item_index
        }
        for t, period in enumerate(given.periods)
        if any(row[t] for row in given.demand)
    }
    taken = {name: cells for name, cells in columns.items() if name in open_periods}
    unused = ", ".join(name for name in columns if name not in taken)
    if not taken:
        message = f"The file has demand only for {unused}." if unused else "The file has no demand."
        remedy = "Give the new period the name that it has in the file, and upload it again."
        raise InputError([Fault(message=message, remedy=remedy if unused else "Fill it in.")])
    told = [f"Taken from the file: the demand of {', '.join(taken)}."]
    if unused:
        told.append(f"Not taken, as the new plan has no such period: {unused}.")
    new_demand = taken.pop(new_name or "", entries.new_demand)
    return replace(entries, new_demand=new_demand, revised=entries.revised | taken), told + notices


def _read(
    source: Source,
    problem: Problem,
    new: NewPeriod | None,
    choices: Choices,
    profiles: Sequence[Profile],
) -> Reading:
    added = (new.period,) if new else ()
    base = replace(
        problem,
        periods=problem.periods + added,
        line_periods=problem.line_periods + (new.line_periods if new else ()),
        demand=tuple(row + (0.0,) * len(added) for row in problem.demand),
        # These could clash with the file's periods, and have no bearing on its demand.
        items=tuple(replace(item, min_lot=0.0) for item in problem.items),
        line_items=tuple(replace(record, min_lot=None) for record in problem.line_items),
        deliveries=(),
        pins=(),
        downtime=(),
        orders=(),
        # With this setting, a list of orders is not taken for the forecast.
        demand_due=problem.demand_due or ("period end" if problem.orders else None),
    )
    return workbook.load(
        [source],
        base=plain_tables(base),
        choices=choices,
        profiles=profiles,
        accepts_suggestions=True,
    )


def _checked(reading: Reading, problem: Problem) -> tuple[Problem, list[str]]:
    if reading.is_readable and all(u.table != schema.DEMAND for u in reading.understood):
        remedy = "Give a table with Item and a column for each period, or Item, Period, Quantity."
        if any(u.table == schema.ORDERS for u in reading.understood):
            remedy = "It is a list of orders. Upload it on the Data page."
        raise InputError([Fault(message="The file has no demand table.", remedy=remedy)])
    if reading.laid_out and reading.is_readable:
        message = "The file has none of this plant's items."
        raise InputError([Fault(message=message, remedy="Use the names in the table below.")])
    if reading.problem is None:
        raise InputError(reading.faults)
    if strangers := reading.problem.arrays.item_index.keys() - problem.arrays.item_index.keys():
        remedy = "Roll forward first, then add it on the Data page."
        raise InputError(
            Fault(message=f"'{name}' is not an item of this run.", remedy=remedy)
            for name in sorted(strangers)
        )
    notices = [text for text in reading.notices if not any(s in text for s in _ABOUT_MERGING)]
    return reading.problem, notices
