"""Turns uploaded files into tables: which sheet is used for what, and which replaces which."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from planner.core.errors import InputError
from planner.workbook import schema
from planner.workbook.cells.names import fold, label, listed, nearest, quoted
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.period_labels import looks_like_a_period
from planner.workbook.formats import grids_of
from planner.workbook.formats.grid import BLANK, Cell, Grid, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.actuals_sheet import is_called_actuals
from planner.workbook.layout.column_mapper import NEAR_MISS, OF_ITEMS
from planner.workbook.layout.extraction import tables_in
from planner.workbook.layout.found_table import Cross, Records, Table, is_blank, key_for
from planner.workbook.layout.headers import find_header, first_full_row, titles_above
from planner.workbook.layout.items_by_content import head_item_column
from planner.workbook.layout.known_names import Known, known_in, line_named_in
from planner.workbook.layout.opened_file import Found, OpenedFile, SheetUse
from planner.workbook.layout.order_and_stock_guesses import (
    DayUse,
    as_orders,
    as_stock,
    confirmed,
    may_be_stock,
    uses_days,
)
from planner.workbook.layout.orders_and_stock import is_order_list, is_stock_list
from planner.workbook.layout.profile_match import best_profile, is_made_from
from planner.workbook.layout.recognition import (
    Evidence,
    Guess,
    by_sheet_name,
    is_unnamed,
    recognise,
)
from planner.workbook.layout.several_tables import tables_on
from planner.workbook.layout.side_sheets import are_our_materials, uses_our_materials
from planner.workbook.layout.speed_grid import is_speed_grid
from planner.workbook.layout.table_suggestions import table_by_values
from planner.workbook.layout.vocabulary import key_of, sheets_named
from planner.workbook.layout.wide_tables import is_long
from planner.workbook.meanings import LEAVE_OUT, TABLES
from planner.workbook.profiles import TABLE, Profile
from planner.workbook.reading import Source
from planner.workbook.schema import LISTS, SHEETS

_OWN_SHEETS = {fold(name) for name in (schema.HELP_SHEET, *schema.RESULT_SHEETS)}
_OPTIONS = (*TABLES, LEAVE_OUT)
_OF_MATERIALS = (schema.RECIPES, schema.DELIVERIES)
_MATRICES = (schema.TIMES, schema.COSTS)
_FOR_A_REPLAN = "Upload them on the Actuals page, or give them to 'planner replan'."


@dataclass(frozen=True)
class Uploaded:
    """A later table replaces an earlier one in ``tables``, but all ``actuals`` count."""

    tables: dict[str, Table]
    actuals: list[Records]
    uses: list[SheetUse]
    all_opened: bool


def uploaded_tables(
    sources: Iterable[Source],
    current: Iterable[Table],
    profiles: Sequence[Profile],
    log: Log,
    *,
    by_day: bool,
    for_replan: bool,
) -> Uploaded:
    """Actuals are taken out of their sheets only ``for_replan``, as those may hold anything."""
    every_file, files, all_opened = [], [], True
    for source in sources:
        every_file.append(file := OpenedFile())
        try:
            _open(source, file, profiles, log)
            files.append(file)
        except InputError as error:
            log.refuse(*error.faults)
            all_opened = False
    current = list(current)

    def known_so_far() -> Known:
        return known_in([*current, *(entry.table for file in files for entry in file.found)])

    known = known_so_far()
    waiting = ((grid, guess.table) for file in files for grid, guess in file.waiting if guess)
    users = [(grid, table) for grid, table in waiting if table in _OF_MATERIALS]
    for file in [file for file in files if file.materials]:
        try:
            _take_materials(file, users, known, log)
        except InputError as error:
            log.refuse(*error.faults)
            all_opened = False
            files.remove(file)
        known = known_so_far()
    for file in files:
        file.waiting = [(g, _with_items(g, guess, file, known, log)) for g, guess in file.waiting]
    found: dict[str, Found] = {}
    days = DayUse(uses_days(files, current, known, for_replan), by_day and not for_replan)
    has_demand = any(table.name == schema.DEMAND for table in current)
    for file in files:
        known = replace(known, has_demand=has_demand or schema.DEMAND in found)
        try:
            _take_the_rest(file, known, days, log)
        except InputError as error:
            log.refuse(*error.faults)
            all_opened = False
        for later in file.found:
            _replace(found, later, log)
    tables = {name: entry.table for name, entry in found.items()}
    sheets = [sheet for file in files for sheet in file.actuals]
    uses = [use for file in every_file for use in file.uses]
    if for_replan:
        for use, guess in sheets:
            _tell_of_guess(use.grid, guess, log)
            use.tables = tables_in(use.grid, schema.ACTUALS, known, log)
        actuals = [t for use, _ in sheets for t in use.tables if isinstance(t, Records)]
        return Uploaded(tables, actuals, uses, all_opened)
    for grid in (use.grid for use, _ in sheets):
        text = f"This {_kind_of(grid)} was not used: only a replan reads actuals."
        log.notice(grid.origin, f"{text} {_FOR_A_REPLAN}")
    if sheets and all_opened and not tables:
        message = "There are only actuals here, and no planning table."
        log.fault(Origin(sheets[0][0].grid.origin.file), BLANK, message, _FOR_A_REPLAN)
    return Uploaded(tables, [], uses, all_opened)


def _kind_of(grid: Grid) -> str:
    return "sheet" if grid.origin.sheet else "file"


def _replace(found: dict[str, Found], later: Found, log: Log) -> None:
    name, origin = key_for(later.table), later.table.origin
    if (earlier := found.get(name)) and not is_blank(earlier.table):
        source = earlier.table.origin
        if is_blank(later.table):
            log.notice(origin, f"This {name} table is empty, so the one in {source} is used.")
            return
        if later.evidence == Evidence.CONTENT and name in _MATRICES:
            message = f"This looks like {name}, which {source} holds already."
            remedy = "Name the file or sheet 'Changeover times' or 'Changeover costs'."
            log.fault(origin, BLANK, message, remedy)
        if isinstance(later.table, Cross):
            later.table.replaces = source
        log.notice(origin, f"{name} here replaces the table in {source}.")
    found[name] = later


def _open(source: Source, file: OpenedFile, profiles: Sequence[Profile], log: Log) -> None:
    """Lists are taken at once, so that too many items stop the reading before the matrices load."""
    nothing = known_in(())
    name = source[0] if isinstance(source, tuple) else Path(source).name
    for profile in (p for p in profiles if is_made_from(p, Origin(name))):
        if profile.answer("encoding"):  # which is needed before the headers can be read
            log.matched.setdefault(Origin(name), profile)
    others: list[tuple[Grid, Guess | None]] = []
    for grid in grids_of(source, log):
        file.origin = Origin(grid.origin.file)
        if grid.hidden:
            log.notice(grid.origin, "This sheet is hidden and was skipped.")
        elif grid.rows:
            _note_shape(grid, log)
            is_whole = fold(grid.name) in _OWN_SHEETS or is_called_actuals(grid.name)
            blocks = [] if is_whole else tables_on(grid)
            file.sheet_count += len(blocks) or 1
            if blocks:
                log.notice(grid.origin, f"This sheet holds {len(blocks)} tables.")
                others += blocks
            elif table := by_sheet_name(grid):
                guess = Guess(table, Evidence.OWN_NAME)
                guess = _chosen(grid, guess, file, profiles, log) or guess
                if guess.table == schema.MATERIALS and guess.evidence == Evidence.OWN_NAME:
                    file.materials.append(grid)
                elif guess.table in LISTS:
                    _take(grid, guess, file, nothing, log)
                else:
                    file.waiting.append((grid, guess))
            else:
                others.append((grid, None))
    file.is_download = bool(file.found) and any(
        fold(g.origin.sheet) == "summary" for g, _ in others
    )
    guesses = []
    for grid, known in (other for other in others if not _is_our_own(other[0], file.is_download)):
        first = known or _guess(grid, file.sheet_count == 1)
        guesses.append((grid, _chosen(grid, first, file, profiles, log) or first))
    for grid, likely in sorted(guesses, key=lambda entry: -entry[1].evidence if entry[1] else 0):
        is_list = likely and likely.table in LISTS and not may_be_stock(grid, likely, file)
        if likely and is_list and _is_wanted(grid, likely, file, nothing):
            _take(grid, likely, file, nothing, log)
        else:
            file.waiting.append((grid, likely))


def _chosen(
    grid: Grid, guess: Guess | None, file: OpenedFile, profiles: Sequence[Profile], log: Log
) -> Guess | None:
    """Return the table that the planner has said it is, for this reading or in a profile."""
    origin, profile = grid.origin, best_profile(grid, file.name_for(grid), guess, profiles)
    if profile and log.given(origin, TABLE, by_topic=False) in (None, profile.table):
        log.matched[origin] = profile
        log.remark(origin, f"Read with the profile {quoted(profile.name)}.")
    is_named = bool(guess and guess.evidence == Evidence.OWN_NAME)
    is_of_the_past = guess and guess.table in (schema.ACTUALS, *schema.PAST_SHEETS)
    if origin.block or (
        is_named and (is_of_the_past or by_sheet_name(grid) or not is_order_list(grid))
    ):
        choice = log.chosen(origin, TABLE, _OPTIONS, by_topic=False)
    else:
        near = None if guess else nearest(origin.sheet, TABLES, NEAR_MISS)
        choice = log.ask(origin, TABLE, "Which table is this?", _OPTIONS, near, in_mapping=True)
    return Guess(choice, Evidence.CHOICE) if choice else None


def _note_shape(grid: Grid, log: Log) -> None:
    """Before there were profiles, answers were remembered by these headers."""
    heads = (cell.value for cell in grid.cells(first_full_row(grid))[:12])
    words = [fold(label(h)) for h in heads if not (looks_like_a_period(h) or looks_numeric(h))]
    file, sheet = grid.origin.file, grid.origin.sheet
    shape = "|".join([*words, "".join(filter(str.isalpha, fold(sheet))), grid.origin.separator])
    log.shapes[file, sheet] = shape
    log.shapes.setdefault((file, ""), shape)


def _take_materials(
    file: OpenedFile, users: list[tuple[Grid, str]], known: Known, log: Log
) -> None:
    guess = Guess(schema.MATERIALS, Evidence.OWN_NAME)
    for grid in file.materials:
        if file.sheet_count == 1 or are_our_materials(grid, users, known):
            file.found = [entry for entry in file.found if not _gives_way(entry, guess)]
            _take(grid, guess, file, known, log)
        else:
            _leave_out(grid, guess, file, log)


def _gives_way(entry: Found, guess: Guess) -> bool:
    return entry.table.name == guess.table and entry.evidence < guess.evidence


def _with_items(
    grid: Grid, guess: Guess | None, file: OpenedFile, known: Known, log: Log
) -> Guess | None:
    """Guess again at demand, orders or stock whose items show only by their names."""
    if guess and guess.table not in (*OF_ITEMS, schema.PINS):
        return guess
    is_aside = not guess and file.has_items and not any(file.calls(grid, t) for t in OF_ITEMS)
    is_wide = guess and any(looks_like_a_period(c.value) for c in grid.cells(first_full_row(grid)))
    if is_aside or is_wide or is_speed_grid(grid, known) or not head_item_column(grid, known, log):
        return guess
    return guess or _guess(grid, file.sheet_count == 1)


def _take_the_rest(file: OpenedFile, known: Known, days: DayUse, log: Log) -> None:
    is_settled = bool(file.waiting)
    for grid, first_guess in file.waiting:
        guess = _settled(grid, first_guess, file, known, days, log)
        is_settled &= bool(guess and guess.evidence == Evidence.CHOICE)
        if guess and guess.table == schema.ACTUALS:
            use = file.note_use(grid, guess.table, is_chosen=guess.evidence == Evidence.CHOICE)
            file.actuals.append((use, guess))
        elif guess and guess.table in SHEETS and _is_wanted(grid, guess, file, known):
            _take(grid, guess, file, known, log)
        else:
            _leave_out(grid, guess, file, log)
    for table in (entry.table for entry in file.found if isinstance(entry.table, Records)):
        table.is_download = file.is_download
    if file.found or file.actuals or is_settled:
        return
    unknown = [use for use in file.uses if not log.answer(use.grid.origin, TABLE)]
    for use in unknown:
        use.table = ""
        log.need(use.grid.origin, TABLE)
    step = "Answer which table it holds, or name" if unknown else "Name"
    remedy = (
        f"{step} the file or its sheets after the tables ({', '.join(list(SHEETS)[:5])}, ...), "
        "with headers as in the template. A plan is uploaded as a plan, not as data."
    )
    raise file.origin.refusal("No planning table was recognised in this file.", remedy)


def _settled(
    grid: Grid, guess: Guess | None, file: OpenedFile, known: Known, days: DayUse, log: Log
) -> Guess | None:
    if guess and (guess.evidence == Evidence.CHOICE or guess.table == schema.ACTUALS):
        return guess
    guess = as_stock(grid, _reconsidered(grid, guess, known), file, known)
    guess = as_orders(grid, guess, file, known, days, log)
    if guess or file.sheet_count > 1 or _is_schedule(grid):
        return guess
    by_day = days.are_in_use or (days.are_wanted and not known.lacks_dates)
    suggestion = table_by_values(grid, known, by_day=by_day)
    return confirmed(grid, suggestion, log) if suggestion else None


def _reconsidered(grid: Grid, guess: Guess | None, known: Known) -> Guess | None:
    """What a sheet holds, now that the plant's lines and materials are known."""
    is_weak = not guess or (guess.evidence, guess.table) == (Evidence.CONTENT, schema.DEMAND)
    if is_weak and is_speed_grid(grid, known):
        return Guess(schema.LINE_ITEMS, Evidence.PART_OF_NAME)
    if guess and guess.table in (schema.DEMAND, schema.DELIVERIES) and is_long(grid, schema.DEMAND):
        header = find_header(grid, schema.LONG_FORMS[schema.DEMAND])
        at = next(h.cell.column for h in header.headings if h.column and h.column.name == "Item")
        names = {label(values.get(at)) for values in grid.rows.values()}
        are_items, are_materials = (any(map(n.find, names)) for n in (known.items, known.materials))
        if (
            guess.table == schema.DELIVERIES
            and not are_materials
            and (are_items or not known.items.names)
        ):
            return Guess(schema.DEMAND, Evidence.CONTENT)  # deliveries to customers
        if are_materials and not are_items and guess.evidence < Evidence.OWN_NAME:
            return Guess(schema.DELIVERIES, Evidence.PART_OF_NAME)
    return guess


def _is_our_own(grid: Grid, is_download: bool) -> bool:
    name = fold(grid.origin.sheet)
    return name == fold(schema.HELP_SHEET) or (is_download and name in _OWN_SHEETS)


def _is_schedule(grid: Grid) -> bool:
    return fold(grid.origin.sheet or grid.origin.file).startswith("schedule")


def _guess(grid: Grid, is_alone: bool) -> Guess | None:
    return None if _is_schedule(grid) else recognise(grid, is_alone=is_alone)


def _is_wanted(grid: Grid, guess: Guess, file: OpenedFile, known: Known) -> bool:
    """A sheet with a name of its own is taken on its looks only for a table that is lacking."""
    if guess.table in _MATRICES and _line_of(grid, file, known):
        return True
    if guess.table in _MATRICES and any(getattr(e.table, "attribute", "") for e in file.found):
        return True
    if SHEETS[guess.table].topic and file.sheet_count > 1 and _is_aside(grid, guess, file, known):
        return False
    rivals = [entry for entry in file.found if key_for(entry.table) == guess.table]
    if any(entry.evidence > guess.evidence and not is_blank(entry.table) for entry in rivals):
        return False
    if guess.evidence > Evidence.CONTENT or file.sheet_count == 1 or is_unnamed(grid):
        return True
    if guess.table == schema.ORDERS:
        return True
    has_rules = any(entry.table.name == schema.RULES for entry in file.found)
    if guess.table == schema.COSTS:
        return True
    return SHEETS[guess.table].required and not (guess.table == schema.TIMES and has_rules)


def _is_aside(grid: Grid, guess: Guess, file: OpenedFile, known: Known) -> bool:
    """A workbook may keep its recipes or its tanks for reference, with no thought of planning."""
    name, is_named = guess.table, guess.evidence == Evidence.OWN_NAME
    if name in schema.ORDERS_AND_STOCK:
        return False  # ``as_orders`` and ``as_stock`` have looked
    if guess.evidence == Evidence.CHOICE or (is_named and name not in _OF_MATERIALS):
        return False
    if name in _OF_MATERIALS:
        return not uses_our_materials(grid, name, known, is_named=is_named)
    found = find_header(grid, SHEETS[name].columns).found
    if name == schema.TANKS:
        lists = (entry.table for entry in file.found if isinstance(entry.table, Records))
        has_room = any({"Mixing minutes", "Keeps hours"} & t.headers.keys() for t in lists)
        return not has_room and "Lines" not in found
    if name == schema.MATERIALS:
        return not found & {"Initial stock", "Lead periods"}
    return name != schema.LINES and not known.lines.names


def _line_of(grid: Grid, file: OpenedFile, known: Known) -> str | None:
    """The line that a matrix is named after. A file's name counts if it holds only matrices."""
    if not known.lines.names:
        return None
    titles = [cell.value for cell in titles_above(grid, first_full_row(grid))]
    others = [e.table.name for e in file.found] + [g.table for _, g in file.waiting if g]
    stem = [grid.origin.file.rpartition(".")[0]] * (set(others) <= set(_MATRICES))
    texts = (grid.name, *titles[-2:], grid.origin.sheet, *stem)
    return next(filter(None, (line_named_in(text, known.lines) for text in texts)), None)


def _leave_out(grid: Grid, guess: Guess | None, file: OpenedFile, log: Log) -> None:
    if guess and guess.table not in SHEETS:  # it is set aside, or the planner has yet to say
        file.note_use(grid, guess.table)
        return
    file.note_use(grid, LEAVE_OUT)
    named = next((table for table, _ in sheets_named(grid.origin.sheet)), None)
    known = guess.table if guess else named or nearest(grid.origin.sheet, TABLES, 0.5)
    hint = f" If you meant '{known}', rename it." if known else ""
    if guess and guess.evidence == Evidence.OWN_NAME and SHEETS[guess.table].topic:
        headers = listed(column.name for column in SHEETS[guess.table].columns[:3])
        hint = f" To plan with it, head its columns {headers}."
    if key_of(grid.name) == key_of(schema.ORDERS):
        hint = (
            " To plan with it, list the plant's items under 'Order', 'Item', 'Quantity', 'Due', "
            "and give the periods dates."
        )
    elif key_of(grid.name) == key_of(schema.STOCK_ON_HAND):
        hint = " To plan with it, list the plant's items under 'Item' and 'Quantity'."
    elif is_stock_list(grid, grid.name):
        hint = f" If it is the finished goods at the start, name it '{schema.STOCK_ON_HAND}'."
    log.notice(grid.origin, f"This {_kind_of(grid)} was not used.{hint}")


def _tell_of_guess(grid: Grid, guess: Guess, log: Log) -> None:
    if guess.evidence < Evidence.OWN_NAME:
        reason = "content" if guess.evidence == Evidence.CONTENT else "name"
        log.remark(grid.origin, f"Read as {guess.table}, going by its {reason}.")


def _take(grid: Grid, guess: Guess, file: OpenedFile, known: Known, log: Log) -> None:
    _tell_of_guess(grid, guess, log)
    line = _line_of(grid, file, known) if guess.table in _MATRICES else None
    use = file.note_use(grid, guess.table)
    use.tables = tables_in(grid, guess.table, known, log)
    for table in use.tables:
        if isinstance(table, Records):
            table.is_chosen = guess.evidence == Evidence.CHOICE
        if line and isinstance(table, Cross) and table.line is None:
            table.line = Cell(line)
            log.notice(grid.origin, f"These changeovers hold for {quoted(line)} only.")
        key = key_for(table)
        rivals = [e.table for e in file.found if key_for(e.table) == key and not is_blank(e.table)]
        if rivals and not is_blank(table):
            message = f"This sheet and '{rivals[0].origin.sheet}' both hold {key}."
            remedy = "If both count, copy their rows into one table. Else hide the other sheet."
            log.fault(grid.origin, BLANK, message, remedy)
        elif not rivals:
            file.found.append(Found(table, guess.evidence))
