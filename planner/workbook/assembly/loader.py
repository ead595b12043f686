"""Reads uploads, alone or over the tables that the planner already has."""

from collections.abc import Iterable, Sequence

from planner.core.errors import InputError
from planner.core.problem import Matrix, Problem
from planner.workbook import schema
from planner.workbook.assembly.actuals import actuals_of
from planner.workbook.assembly.added_periods import give_standard_limits
from planner.workbook.assembly.building import (
    attributes_of,
    changeovers,
    fields_of,
    matrix,
    problem_from,
)
from planner.workbook.assembly.linked_tables import Draft, draft_of, item_names
from planner.workbook.assembly.references import is_placeholder
from planner.workbook.cells.names import Names, fold, label
from planner.workbook.formats.grid import Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.file_tables import file_tables, refuse_unaccounted
from planner.workbook.layout.found_table import (
    Cross,
    Records,
    Table,
    is_blank,
    key_for,
    tables_from_editor,
    value_of,
)
from planner.workbook.layout.uploads import uploaded_tables
from planner.workbook.meanings import VALUES
from planner.workbook.problem_rows import (
    Plain,
    blank_plain_tables,
    changeover_list,
    cross_table,
    record_table,
    settings_table,
    with_attributes,
)
from planner.workbook.profiles import Profile
from planner.workbook.reading import ActualsReading, Choices, Reading, Source, Tables, Understood
from planner.workbook.schema import SHEETS


def load(
    sources: Iterable[Source],
    *,
    base: Tables | None = None,
    choices: Choices | None = None,
    profiles: Sequence[Profile] = (),
    accepts_suggestions: bool = False,
    is_strict: bool = False,
    by_day: bool = False,
    for_replan: bool = False,
) -> Reading:
    """Read files without raising on bad input.

    Uploaded tables replace those of ``base``. A whole plant, or one with other items, replaces
    all of it. A demand file with later periods moves the periods of ``base`` on. A list of
    orders is Demand, unless the plant plans by the day already or ``by_day`` asks for that.

    ``for_replan`` also reads Actuals, and never starts afresh or drops a period. Periods that a
    demand file does not mention keep their forecast. ``by_day`` has no effect on it.

    A table is read as ``choices`` say, else as the first of the ``profiles`` that fits it best.
    If it ``accepts_suggestions``, the caller must have the tables ``to_confirm`` confirmed. If it
    ``is_strict``, a column that nothing accounts for is a fault.
    """
    log = Log(choices or {}, accepts_suggestions)
    kept = base or {}
    current = {name: t for name, t in tables_from_editor(kept).items() if not is_blank(t)}
    uploaded = uploaded_tables(
        sources, current.values(), profiles, log, by_day=by_day, for_replan=for_replan
    )
    understood = tuple(map(_understood, (*uploaded.tables.values(), *uploaded.actuals)))
    draft, problem, actuals = None, None, ActualsReading()
    try:
        if uploaded.all_opened:
            if _starts_afresh(uploaded.tables, current, for_replan, log):
                current, kept = {}, {}
            tables, kept = _over_base(uploaded.tables, current, kept, log)
            replaced = {name: table for name, table in current.items() if name in uploaded.tables}
            draft = draft_of(tables, log, replaced, for_replan=for_replan)
            give_standard_limits(draft)
            actuals = actuals_of(uploaded.actuals, tables.values(), draft, log)
            if is_strict:
                ruled = draft.records[schema.RULES].names("Attribute")
                refuse_unaccounted(uploaded.uses, {*map(fold, ruled), "pack"}, log)
            problem = problem_from(draft, log)
    except InputError as error:
        log.refuse(*error.faults)

    shown = tuple(file_tables(uploaded.uses, profiles, log))

    def make_tables() -> Tables:
        return _completed(_plain_of(draft, kept) if draft else kept)

    return Reading(
        problem=problem,
        is_readable=log.is_readable,
        faults=log.faults,
        notices=tuple(log.notices),
        understood=understood,
        file_tables=shown,
        questions=tuple(log.questions.values()),
        laid_out=tuple(draft.laid_out) if draft else (),
        actuals=actuals,
        make_tables=make_tables,
    )


def problem_of(tables: Tables) -> Problem:
    """The problem that an editor's tables describe. Raises ``InputError`` with every fault."""
    log = Log()
    if problem := problem_from(draft_of(tables_from_editor(tables), log), log):
        return problem
    raise InputError(log.faults)


def _completed(tables: Tables) -> Tables:
    """Return every sheet, with a row in Syrups for each syrup that an item names."""
    tables = blank_plain_tables() | tables
    items, syrups = tables[schema.ITEMS], tables[schema.SYRUPS]
    listed = Names("syrup", (label(row[0]) for row in syrups.rows))
    used = {fold(name): name for row in items.rows if (name := label(row[1]))}.values()
    new = (name for name in used if not listed.find(name) and not is_placeholder(name))
    blanks = [[name, *(None for _ in syrups.columns[1:])] for name in new]
    return tables | {schema.SYRUPS: Plain(syrups.columns, syrups.rows + blanks)}


def _over_base(
    uploaded: dict[str, Table], current: dict[str, Table], base: dict[str, Plain], log: Log
) -> tuple[dict[str, Table], dict[str, Plain]]:
    """The tables to read, and those among them that come from ``base``."""
    by_attribute = {t.name for t in uploaded.values() if isinstance(t, Cross) and t.attribute}
    # The old matrix would override all that the new one says.
    current = {name: table for name, table in current.items() if name not in by_attribute}
    kept = [name for name in current if name not in uploaded]
    if kept and uploaded:
        log.notice(Origin(), f"Kept from the current data: {', '.join(kept)}.")
    replaced = {schema.LINE_CHANGEOVERS if name not in SHEETS else name for name in uploaded}
    replaced |= {schema.RULES} if by_attribute else set()
    sheets = {current[name].origin.sheet for name in kept} - replaced
    return current | uploaded, {name: base[name] for name in sheets}


def _starts_afresh(
    uploaded: dict[str, Table], current: dict[str, Table], for_replan: bool, log: Log
) -> bool:
    """Raises ``InputError`` if a replan is given the files of another plant."""
    if not current:
        return False
    new, old = _items_in(uploaded), Names("item", _items_in(current))
    is_other = bool(new and old.names and not any(map(old.find, new)))
    if is_other and for_replan:
        source = next(uploaded[n] for n in (schema.ITEMS, *schema.CROSS_SHEETS) if n in uploaded)
        remedy = "Give this plant's files. For another plant, make a new plan instead."
        raise source.origin.refusal("This table has none of the plan's items.", remedy)
    is_whole = not for_replan and _is_whole_plant(uploaded)
    if (is_whole or is_other) and current.keys() - uploaded.keys():
        reason = "describes a whole plant" if is_whole else "has none of the current items"
        log.notice(Origin(), f"The upload {reason}, so none of the current tables is kept.")
    return is_whole or is_other


def _is_whole_plant(uploaded: dict[str, Table]) -> bool:
    given = {table.name for table in uploaded.values() if not is_blank(table)}
    items = uploaded.get(schema.ITEMS)
    has_syrup = isinstance(items, Records) and items.names("Syrup") and schema.TANKS not in given
    needed = {schema.ITEMS, schema.PERIODS, schema.DEMAND, *[schema.SETTINGS] * bool(has_syrup)}
    if (
        items
        and schema.ORDERS in given
        and uploaded[schema.ORDERS].origin.file == items.origin.file
    ):
        needed.remove(schema.DEMAND)
    return needed <= given and bool(given & {schema.TIMES, schema.RULES})


def _items_in(tables: dict[str, Table]) -> list[str]:
    if isinstance(items := tables.get(schema.ITEMS), Records) and items.rows:
        return items.names("Item")
    return item_names({n: t for n, t in tables.items() if isinstance(t, Cross)}, Log())


def _plain_of(draft: Draft, kept: dict[str, Plain]) -> dict[str, Plain]:
    """Tables kept from the editor stay as typed, so that a fault in them loses nothing."""

    def of_line(sheet: str, line: str) -> Matrix | None:
        return changeovers(draft.line_crosses.get((sheet, line)), draft.items)

    tables = {name: _plain_records(table) for name, table in draft.records.items()}
    changed = set(draft.revised)
    own = [
        (line, of_line(schema.TIMES, line), of_line(schema.COSTS, line))
        for line in draft.records[schema.LINES].names("Line")
    ]
    tables[schema.LINE_CHANGEOVERS] = changeover_list(draft.items, own)
    for name, cross in draft.crosses.items():
        across = draft.periods if name == schema.DEMAND else draft.items
        values = matrix(cross, draft.items, across)
        if name == schema.DEMAND and cross.origin.file and cross.rows:
            values = tuple(tuple(value or 0.0 for value in row) for row in values)
        tables[name] = cross_table(name, draft.items, across, values)
        if not cross.has_leftovers:
            changed.add(name)
    return tables | {name: table for name, table in kept.items() if name not in changed}


def _plain_records(table: Records) -> Plain:
    records = [fields_of(table, row) for row in table.rows]
    if table.name == schema.SETTINGS:
        return settings_table(records[0])
    attributes = [attributes_of(table, row) for row in table.rows]
    return with_attributes(record_table(table.name, records), attributes)


def _understood(table: Table) -> Understood:
    if isinstance(table, Cross):
        down, across = ({label(c.value) for c in cells} for cells in (table.rows, table.columns))
        if table.is_long:
            summary = f"a list of {len(table.entries):,} values for {len(down):,} items"
        else:
            summary = f"{len(down):,} rows by {len(across):,} columns"
    elif table.name == schema.SETTINGS:
        summary = ", ".join(n for n in table.headers if value_of(table.rows[0], n) is not None)
    else:
        count = len(table.rows)
        summary = f"{count:,} row{'s' * (count != 1)}: {', '.join(table.headers)}"
    summary = "empty" if is_blank(table) else summary
    headers = tuple(h.name for h in table.headings if h.name not in ("", VALUES))
    if isinstance(table, Records) and not headers:  # settings down a column, or a grid of speeds
        headers = tuple(dict.fromkeys(label(cell.value) for cell in table.headers.values()))
    rows = len(table.rows[0]) if table.name == schema.SETTINGS else len(table.rows)
    return Understood(key_for(table), table.origin.file, table.origin.sheet, summary, headers, rows)
