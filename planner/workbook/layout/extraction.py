"""Takes a table out of a sheet, once it is known which table the sheet holds."""

from planner.workbook import schema
from planner.workbook.cells.names import label
from planner.workbook.formats.grid import Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.bills import AMOUNTS
from planner.workbook.layout.found_table import Cross, Table, require_within_limits
from planner.workbook.layout.headers import find_header, top_rows
from planner.workbook.layout.known_names import Known
from planner.workbook.layout.named_columns import REPORTS, records_in
from planner.workbook.layout.settings_sheet import settings_in
from planner.workbook.layout.speed_grid import is_speed_grid, speeds_in
from planner.workbook.layout.vocabulary import column_for
from planner.workbook.layout.wide_tables import crosses_in
from planner.workbook.meanings import columns_in_files
from planner.workbook.schema import SHEETS


def tables_in(grid: Grid, name: str, known: Known, log: Log) -> list[Table]:
    _tell_of_hidden(grid, name, log)
    if name in schema.LONG_FORMS:
        return [_with_attribute(table, known) for table in crosses_in(grid, name, log)]
    if name == schema.SETTINGS:
        return [settings_in(grid, log)]
    if name == schema.LINE_ITEMS and is_speed_grid(grid, known):
        return [speeds_in(grid, known, log)]
    if name == schema.PERIODS:
        _require_periods_down(grid)
    names = known.materials if name in AMOUNTS else known.items
    table = records_in(grid, name, columns_in_files(name), log, names)
    if name in schema.LISTS:
        require_within_limits(grid.origin, name.lower(), len(table.rows))
    return [table]


def _tell_of_hidden(grid: Grid, name: str, log: Log) -> None:
    """The hidden rows of a report get a question of their own."""
    rows = () if name in REPORTS else grid.hidden_rows & grid.rows.keys()
    columns = {c for c in grid.hidden_columns if any(c in values for values in grid.rows.values())}
    for kind, hidden in (("rows", rows), ("columns", columns)):
        if hidden:
            log.notice(grid.origin, f"Hidden {kind} were read like the others: {len(hidden):,}.")


def _with_attribute(table: Cross, known: Known) -> Cross:
    """A matrix may be by flavour or by pack."""
    texts = {label(cell.value) for cell in table.rows}
    if table.name != schema.DEMAND and known.items.names:
        kinds = {"": known.items} | known.attributes
        counts = {
            name: sum(bool(names.find(text)) for text in texts) for name, names in kinds.items()
        }
        best = max(counts, key=lambda name: counts[name])
        table.attribute = best if counts[best] * 2 > len(texts) else ""
    return table


def _require_periods_down(grid: Grid) -> None:
    columns = SHEETS[schema.PERIODS].columns
    firsts = [grid.cells(row)[0] for row in top_rows(grid)]
    named = [cell for cell in firsts if column_for(label(cell.value)[:100], columns)]
    if len(named) > 1 and len(find_header(grid, columns).found) < 2:
        remedy = "Give each period a row: copy the table, then Paste Special with Transpose."
        raise grid.origin.refusal("The periods run across the sheet.", remedy, named[0])
