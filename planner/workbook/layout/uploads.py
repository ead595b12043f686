"""Turns uploaded files into tables: which sheet is used for what, and which replaces which."""

from collections.abc import Iterable
from dataclasses import dataclass

from planner.core.errors import InputError
from planner.workbook import schema
from planner.workbook.cells.names import fold, label, nearest
from planner.workbook.formats import grids_of
from planner.workbook.formats.grid import BLANK, Grid, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Table, is_blank, require_within_limits
from planner.workbook.layout.headers import find_header, top_rows
from planner.workbook.layout.named_columns import NEAR_MISS, records_in
from planner.workbook.layout.recognition import Evidence, Guess, by_own_name, is_unnamed, recognise
from planner.workbook.layout.settings_sheet import settings_in
from planner.workbook.layout.vocabulary import column_for, sheets_named
from planner.workbook.layout.wide_tables import crosses_in
from planner.workbook.reading import LEAVE_OUT, Source
from planner.workbook.schema import SHEETS

_OWN_SHEETS = {fold(name) for name in (schema.HELP_SHEET, *schema.RESULT_SHEETS)}
_OPTIONS = (*SHEETS, LEAVE_OUT)


@dataclass(frozen=True)
class _Found:
    table: Table
    evidence: Evidence


def uploaded_tables(sources: Iterable[Source], log: Log) -> tuple[dict[str, Table], bool]:
    """The tables, and whether every file could be opened."""
    found: dict[str, _Found] = {}
    all_opened = True
    for source in sources:
        try:
            for later in _tables_in(source, log):
                _replace(found, later, log)
        except InputError as error:
            log.refuse(*error.faults)
            all_opened = False
    return {name: entry.table for name, entry in found.items()}, all_opened


def _replace(found: dict[str, _Found], later: _Found, log: Log) -> None:
    name, origin = later.table.name, later.table.origin
    if (earlier := found.get(name)) and not is_blank(earlier.table):
        source = earlier.table.origin
        if is_blank(later.table):
            log.notice(origin, f"This {name} table is empty, so the one in {source} is used.")
            return
        if later.evidence == Evidence.CONTENT and name in (schema.TIMES, schema.COSTS):
            message = f"This looks like {name}, which {source} holds already."
            remedy = "Name the file or sheet 'Changeover times' or 'Changeover costs'."
            log.fault(origin, BLANK, message, remedy)
        log.notice(origin, f"{name} here replaces the table in {source}.")
    found[name] = later


def _tables_in(source: Source, log: Log) -> list[_Found]:
    found: list[_Found] = []
    others: list[Grid] = []
    origin, count = Origin(), 0
    for grid in grids_of(source, log):
        origin = Origin(grid.origin.file)
        if grid.hidden:
            log.notice(grid.origin, "This sheet is hidden and was skipped.")
        elif grid.rows:
            count += 1
            # Taken at once, so that too many items stop the reading before the matrices load.
            if table := by_own_name(grid.origin.sheet):
                _take(grid, Guess(table, Evidence.OWN_NAME), found, log)
            else:
                others.append(grid)
    is_download = bool(found) and any(fold(grid.origin.sheet) == "summary" for grid in others)
    guesses = [
        (grid, _guess(grid, count == 1, log))
        for grid in others
        if not _is_our_own(grid, is_download)
    ]
    guesses.sort(key=lambda entry: -entry[1].evidence if entry[1] else 0)
    for grid, guess in guesses:
        if guess and _is_wanted(grid, guess, found, count == 1):
            _take(grid, guess, found, log)
        else:
            _leave_out(grid, guess, log)
    if not found and not (guesses and all(_choice(grid, log) for grid, _ in guesses)):
        remedy = (
            f"Name the file or its sheets after the tables ({', '.join(list(SHEETS)[:5])}, ...), "
            "with headers as in the template. A plan is uploaded as a plan, not as data."
        )
        raise origin.refusal("No planning table was recognised in this file.", remedy)
    return found


def _is_our_own(grid: Grid, is_download: bool) -> bool:
    name = fold(grid.origin.sheet)
    return name == fold(schema.HELP_SHEET) or (is_download and name in _OWN_SHEETS)


def _choice(grid: Grid, log: Log, suggestion: str | None = None) -> str | None:
    return log.ask(grid.origin, "table", "Which table is this?", _OPTIONS, suggestion)


def _guess(grid: Grid, is_alone: bool, log: Log) -> Guess | None:
    is_schedule = fold(grid.origin.sheet or grid.origin.file).startswith("schedule")
    guess = None if is_schedule else recognise(grid, is_alone=is_alone)
    if guess and guess.evidence == Evidence.OWN_NAME:
        return guess
    near = None if guess else nearest(grid.origin.sheet, SHEETS, NEAR_MISS)
    if choice := _choice(grid, log, near):
        return None if choice == LEAVE_OUT else Guess(choice, Evidence.CHOICE)
    return guess


def _is_wanted(grid: Grid, guess: Guess, found: list[_Found], is_alone: bool) -> bool:
    """A sheet with a name of its own is taken on its looks only for a table that is lacking."""
    rivals = [entry for entry in found if entry.table.name == guess.table]
    if any(entry.evidence > guess.evidence and not is_blank(entry.table) for entry in rivals):
        return False
    if guess.evidence > Evidence.CONTENT or is_alone or is_unnamed(grid):
        return True
    has_rules = any(entry.table.name == schema.RULES for entry in found)
    if guess.table == schema.COSTS:
        return True
    return SHEETS[guess.table].required and not (guess.table == schema.TIMES and has_rules)


def _leave_out(grid: Grid, guess: Guess | None, log: Log) -> None:
    named = next((table for table, _ in sheets_named(grid.origin.sheet)), None)
    known = guess.table if guess else named or nearest(grid.origin.sheet, SHEETS, 0.5)
    hint = f" If you meant '{known}', rename it." if known else ""
    log.notice(grid.origin, f"This {'sheet' if grid.origin.sheet else 'file'} was not used.{hint}")


def _take(grid: Grid, guess: Guess, found: list[_Found], log: Log) -> None:
    if guess.evidence < Evidence.OWN_NAME:
        reason = "content" if guess.evidence == Evidence.CONTENT else "name"
        log.notice(grid.origin, f"Read as {guess.table}, going by its {reason}.")
    for table in _extracted(grid, guess.table, log):
        rivals = [e.table for e in found if e.table.name == table.name and not is_blank(e.table)]
        if rivals and not is_blank(table):
            message = f"This sheet and '{rivals[0].origin.sheet}' both hold {table.name}."
            log.fault(grid.origin, BLANK, message, "Remove, hide or rename one of them.")
        elif not rivals:
            found.append(_Found(table, guess.evidence))


def _require_periods_down(grid: Grid) -> None:
    columns = SHEETS[schema.PERIODS].columns
    firsts = [grid.cells(row)[0] for row in top_rows(grid)]
    named = [cell for cell in firsts if column_for(label(cell.value)[:100], columns)]
    if len(named) > 1 and len(find_header(grid, columns).found) < 2:
        remedy = "Give each period a row: copy the table, then Paste Special with Transpose."
        raise grid.origin.refusal("The periods run across the sheet.", remedy, named[0])


def _extracted(grid: Grid, name: str, log: Log) -> list[Table]:
    if name in schema.CROSS_SHEETS:
        return list(crosses_in(grid, name, log))
    if name == schema.SETTINGS:
        return [settings_in(grid, log)]
    if name == schema.PERIODS:
        _require_periods_down(grid)
    table = records_in(grid, name, SHEETS[name].columns, log)
    if name in (schema.ITEMS, schema.SYRUPS, schema.PERIODS):
        require_within_limits(grid.origin, name.lower(), len(table.rows))
    return [table]
