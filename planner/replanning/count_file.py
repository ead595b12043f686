"""Counted stock from a file: a list of items and amounts, in any order."""

from collections import defaultdict
from dataclasses import replace

from planner.core import wording
from planner.core.errors import InputError
from planner.core.problem import Problem
from planner.core.stock_on_hand import is_free_to_sell
from planner.replanning.week_entries import Entries, FromFile
from planner.workbook import Choices, Source, schema
from planner.workbook.assembly.finished_goods import settle_statuses
from planner.workbook.assembly.periods import PeriodFinder
from planner.workbook.assembly.references import Resolver
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.names import Names, fold, label, quoted
from planner.workbook.formats import grids_of
from planner.workbook.formats.grid import Grid, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.column_mapper import ColumnMapper
from planner.workbook.layout.found_table import Records, value_of
from planner.workbook.layout.headers import find_header
from planner.workbook.layout.known_names import item_aliases
from planner.workbook.layout.named_columns import records_in
from planner.workbook.layout.orders_and_stock import header_of
from planner.workbook.schema import Column

_AMOUNTS = ("Counted stock", "Counted", "Count", "Stock", "Initial stock", "Quantity")
_COLUMNS = (
    Column("Item", "text", "", ""),
    Column("Unit", "text", "", "", "the plant's"),
    Column("Status", "text", "", "", "free"),
    *(Column(name, "number", "units", "", "not counted") for name in _AMOUNTS),
)
_FORM = "Give one table with the columns Item and Counted stock."


def count_from_file(
    entries: Entries, source: Source, problem: Problem, choices: Choices
) -> FromFile:
    """An item's rows add up, as it may lie in several places. Other items stay as they were."""
    log, counted = Log(choices), {}
    try:
        counted = _counts(_table_in(source, problem, log), problem, log)
    except InputError as error:
        log.refuse(*error.faults)
    questions = tuple(log.questions.values())
    if log.faults:
        return FromFile(None, faults=log.faults, questions=questions)
    told = [f"Taken from the file: the count of {wording.count(len(counted), 'item')}."]
    if missing := len(problem.items) - len(counted):
        told.append(f"Not in the file, and left as they were: {wording.count(missing, 'item')}.")
    filled = replace(entries, counted=entries.counted | counted)
    return FromFile(filled, (*told, *log.notices), questions=questions)


def _table_in(source: Source, problem: Problem, log: Log) -> Records:
    grids = [grid for grid in grids_of(source, log) if grid.rows]
    fitting = [grid for grid in grids if "Item" in find_header(grid, _COLUMNS).found]
    if len(fitting) != 1:
        how_many = "several tables" if fitting else "no table"
        origin = Origin(grids[0].origin.file) if grids else Origin()
        raise origin.refusal(f"The file has {how_many} of items.", _FORM)
    grid, columns = fitting[0], _COLUMNS
    _refuse_batches(grid)
    if not find_header(grid, columns).found & set(_AMOUNTS):  # it may be headed as in a stock list
        columns = (*columns[:-1], schema.SHEETS[schema.STOCK_ON_HAND].column("Quantity"))
    table = records_in(grid, "Count", columns, log, Names("item", problem.arrays.item_index))
    ColumnMapper(table.name, table.headings, columns, table.origin, log).tell_of_unread()
    return table


def _refuse_batches(grid: Grid) -> None:
    """A sum of the rows would count batches that are too old."""
    if "Best before" in header_of(grid, schema.STOCK_ON_HAND).found:
        message = "The file is a list of batches, not all of which may be fit to sell."
        remedy = "Upload it on the Data page once the week is booked. It becomes Stock on hand."
        raise grid.origin.refusal(message, remedy)


def _counts(table: Records, problem: Problem, log: Log) -> dict[str, float]:
    origin, amounts = table.origin, [name for name in _AMOUNTS if name in table.headers]
    if len(amounts) != 1:
        how_many = f"{len(amounts)} columns" if amounts else "no column"
        raise origin.refusal(f"The table has {how_many} that could be the count.", _FORM)
    attributes = ((item.name, *pair) for item in problem.items for pair in item.attributes)
    items = Names("item", problem.arrays.item_index, item_aliases(attributes))
    values = ValueReader([table], log)
    resolver = Resolver(items, PeriodFinder(Records(schema.PERIODS, origin, {}), values, log), log)
    counted: dict[str, float] = defaultdict(float)
    typed = values.typed(table)
    settle_statuses(typed, must_know=True, log=log)
    for raw, row in zip(table.rows, typed.rows, strict=True):
        item, amount = resolver.require(items, origin, raw["Item"]), value_of(row, amounts[0])
        if (unit := label(value_of(row, "Unit") or problem.unit)) and fold(unit) != fold(
            problem.unit
        ):
            doubt = f"The count is in {quoted(unit)}, and the plant counts in {problem.unit}."
            remedy = f"Convert it to {problem.unit}, unless they are the same."
            log.insist(origin, raw["Unit"], f"unit {unit}", doubt, ["They are the same"], remedy)
        if item and isinstance(amount, int | float):
            if item in counted:
                log.notice(origin, "The rows of an item that is listed twice were added up.")
            is_free = is_free_to_sell(label(value_of(row, "Status") or ""))
            if not is_free:
                log.notice(origin, "Rows whose Status is not free to sell were left out.")
            counted[item] += amount if is_free else 0.0
    if not counted and not log.faults:
        raise origin.refusal("The file has no count.", "Fill it in.")
    return dict(counted)
