"""Says how each table in the files was read, for the planner to check and as a profile."""

from collections.abc import Collection, Iterator, Sequence

from planner.core import wording
from planner.workbook import meanings, schema
from planner.workbook.cells.names import fold, label, listed, quoted
from planner.workbook.cells.numbers import rough_numbers
from planner.workbook.formats.grid import Derived
from planner.workbook.formats.log import Log, key_of_choice
from planner.workbook.layout.column_mapper import ColumnMapper
from planner.workbook.layout.column_units import unit_read_in
from planner.workbook.layout.found_table import Cross, Table, value_of
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.opened_file import SheetUse
from planner.workbook.layout.profile_match import source_of
from planner.workbook.layout.profile_of_reading import answers_of, name_of, own_profile
from planner.workbook.layout.row_filters import MOST_VALUES
from planner.workbook.layout.vocabulary import is_note_column
from planner.workbook.meanings import FILTER, KEEP, LEAVE_OUT, NOT_NEEDED, VALUES
from planner.workbook.profiles import TABLE, Profile, column_topic
from planner.workbook.reading import FileColumn, FileTable

_SAMPLES = 3
_FAR = 3  # times as much or as little as the last time
_WITH_A_TOTAL = (schema.DEMAND, *schema.ORDERS_AND_STOCK, schema.PINS, schema.ACTUALS)


def file_tables(
    uses: Sequence[SheetUse], known: Sequence[Profile], log: Log
) -> Iterator[FileTable]:
    """``known`` are the plant's profiles, whose names a new one must not take."""
    taken: dict[str, object] = {profile.name: None for profile in known}
    files: set[str] = set()
    for use in uses:
        headings = use.headings
        if use.table in schema.PAST_SHEETS or use.is_a_note:
            continue
        origin, matched = use.grid.origin, log.matched.get(use.grid.origin)
        if use.tables and all(heading.name != VALUES for heading in headings):
            columns_known = meanings.columns_in_files(use.table)
            ColumnMapper(use.table, headings, columns_known, origin, log).tell_of_unread()
        question = log.questions.get(key_of_choice(origin, TABLE))
        rows, total = _size(use.tables[0]) if use.tables else (len(use.grid.rows) - 1, None)
        profile = Profile(
            name=name_of(use, taken, log),
            source=source_of(origin),
            answers=answers_of(use, log, is_first_in_file=origin.file not in files),
            total=total,
        )
        files.add(origin.file)
        columns = tuple(_column(use, heading) for heading in headings)
        yield FileTable(
            key=key_of_choice(origin, ""),
            place=str(origin) + (f", table {origin.block}" if origin.block else ""),
            table=use.table,
            is_template=use.is_named and all(map(_is_as_in_template, headings)),
            doubt=question.text.removeprefix(f"{origin}: ")
            if question and question.is_needed
            else "",
            columns=columns,
            missing=_missing(use),
            rows=rows,
            total=total,
            left_out=tuple(heading.left_out for heading in headings if heading.left_out),
            profile=profile,
            matched=matched,
            is_its_own=own_profile(use, log) is not None,
            column_changes=tuple(_column_changes(matched, headings)) if matched else (),
            total_warning=_total_warning(profile, matched.total if matched else None),
        )


def _missing(use: SheetUse) -> tuple[str, ...]:
    found = {heading.meaning for heading in use.headings}
    if not (use.tables and use.headings) or any(h.name == VALUES for h in use.headings):
        return ()
    if found & {meanings.TO_TIME, "End date"}:  # the times are put together from several columns
        found |= {"From", "To"}
    needed = (
        c.name
        for c in meanings.columns_in_files(use.table)
        if meanings.is_needed(use.table, c) and not c.unless
    )
    return tuple(
        name for name in needed if name not in found and use.table not in schema.CROSS_SHEETS[1:]
    )


def _size(table: Table) -> tuple[int, float | None]:
    """Return the number of rows, and their quantity if they have one in the items' unit."""
    if isinstance(table, Cross):
        values, factor = [cell.value for *_, cell in table.entries], table.scale.factor
    else:
        values = [value_of(row, "Quantity") for row in table.rows]
        factor = scale.factor if (scale := table.scales.get("Quantity")) else 0.0
    if table.name not in _WITH_A_TOTAL or not factor:
        return len(table.rows), None
    return len(table.rows), factor * sum(rough_numbers(dict(enumerate(values))).values())


def _is_as_in_template(heading: Heading) -> bool:
    if heading.doubt or heading.is_unknown or heading.unit:
        return False
    if heading.meaning in ("", KEEP):
        return heading.meaning == KEEP or is_note_column(heading.name)
    return not heading.role and not heading.rank


def _column(use: SheetUse, heading: Heading) -> FileColumn:
    written = (v.value if isinstance(v, Derived) else v for v in heading.values.values())
    distinct = [value.text for value in heading.tally] or list(dict.fromkeys(map(label, written)))
    options = meanings.meanings_in(use.table)
    if heading.name == VALUES:
        options = (heading.meaning,)
    elif len(distinct) > MOST_VALUES and heading.role != FILTER:
        options = tuple(option for option in options if option != FILTER)
    meaning = LEAVE_OUT if heading.meaning in ("", NOT_NEEDED) else heading.meaning
    if (heading.doubt and meaning != KEEP) or heading.is_open:  # to keep it would settle nothing
        options = tuple(option for option in options if option != KEEP)
    return FileColumn(
        header=heading.name,
        samples=tuple(distinct[:_SAMPLES]),
        meaning="" if heading.is_open else meaning,
        meanings=options if meaning in (*options, KEEP) else (meaning, *options),
        is_read=bool(heading.column and not heading.role),
        unit=unit_read_in(heading),
        units=meanings.units_of(heading.column),
        doubt=heading.doubt,
        values=tuple(heading.tally),
    )


def _column_changes(matched: Profile, headings: list[Heading]) -> Iterator[str]:
    here = {fold(heading.name) for heading in headings}
    before = {fold(header) for header in matched.meanings}
    if new := [h.name for h in headings if fold(h.name) not in before and h.name != VALUES]:
        yield f"New since the last time: the column {listed(new)}."
    unused = (LEAVE_OUT, NOT_NEEDED)
    if gone := [h for h, m in matched.meanings.items() if fold(h) not in here and m not in unused]:
        yield f"Missing since the last time: the column {listed(gone)}."


def _total_warning(profile: Profile, last: float | None) -> str:
    """Actuals may cover a shift or a month."""
    total = None if profile.table == schema.ACTUALS else profile.total
    if total is None or not last or last / _FAR <= total <= last * _FAR:
        return ""
    return f"The total is {wording.number(total)}, against {wording.number(last)} the last time."


def refuse_unaccounted(uses: Sequence[SheetUse], attributes: Collection[str], log: Log) -> None:
    """Refuse each column that is not read, and that no mapping has set aside or listed.

    ``attributes`` are the further columns of Items that have a use.
    """
    for use in uses:
        origin = use.grid.origin
        is_set_aside = not use.tables and (log.said(origin, TABLE) or use.table == schema.ACTUALS)
        for heading in () if is_set_aside or use.is_a_note else use.headings:
            is_unread = heading.meaning in ("", NOT_NEEDED, FILTER) and not heading.is_open
            is_unread |= heading.meaning == KEEP and fold(heading.name) not in attributes
            if is_unread and not log.said(origin, column_topic(heading.name)):
                message = (
                    f"Neither the template nor the mapping has the column {quoted(heading.name)}."
                )
                log.fault(origin, heading.cell, message, "Take it out, or list it in the mapping.")
