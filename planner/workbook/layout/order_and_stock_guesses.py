"""Decides whether a list of orders or of stock is used, and whether orders count as Demand."""

from dataclasses import dataclass

from planner.workbook import schema
from planner.workbook.formats.grid import BLANK, Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Table, value_of
from planner.workbook.layout.known_names import Known
from planner.workbook.layout.opened_file import OpenedFile
from planner.workbook.layout.orders_and_stock import (
    has_only_template_headers,
    has_template_headers,
    has_vague_numbers,
    header_of,
    is_by_the_day,
    is_of_other_goods,
    is_order_list,
    is_stock_list,
    lacks_a_column,
    lists_any,
    names_periods,
    speaks_of_forecast,
    speaks_of_orders,
)
from planner.workbook.layout.recognition import Evidence, Guess
from planner.workbook.layout.settings_sheet import settings_in
from planner.workbook.layout.table_suggestions import (
    Suggestion,
    has_order_numbers,
    lookalike_of_demand,
)
from planner.workbook.meanings import LEAVE_OUT, TABLES
from planner.workbook.profiles import TABLE


@dataclass(frozen=True)
class DayUse:
    """Whether the plant plans by the day already, and whether the caller wants it to."""

    are_in_use: bool
    are_wanted: bool


def may_be_stock(grid: Grid, guess: Guess | None, file: OpenedFile) -> bool:
    """A list of batches may be called "Product stock". Items has figures of its own."""
    if guess and guess.evidence >= Evidence.OWN_NAME:
        return guess.table == schema.STOCK_ON_HAND
    if guess and guess.table != schema.DEMAND:
        is_by_batch = "Batch" in header_of(grid, schema.STOCK_ON_HAND).found
        is_bare = header_of(grid, schema.ITEMS).found <= {"Item", "Syrup", "Initial stock"}
        if not (is_by_batch or (guess.table == schema.ITEMS and is_bare)):
            return False
    is_side_sheet = file.has_items and not file.calls(grid, schema.STOCK_ON_HAND)
    return not is_side_sheet and is_stock_list(grid, file.name_for(grid))


def as_stock(grid: Grid, guess: Guess | None, file: OpenedFile, known: Known) -> Guess | None:
    """Return Stock on hand in place of the guess, if the sheet lists the plant's finished goods."""
    table = schema.STOCK_ON_HAND
    if not may_be_stock(grid, guess, file):
        return guess
    is_named = file.calls(grid, table)
    is_meant = file.sheet_count == 1 or (is_named and has_template_headers(grid, table))
    is_ours = is_meant and not is_of_other_goods(grid, table, known, is_side_sheet=file.has_items)
    if not lists_any(grid, table, known.items):
        if guess and guess.table == schema.MATERIALS:
            return guess
        if not is_ours:
            return None
    return Guess(table, Evidence.OWN_NAME if is_named else Evidence.PART_OF_NAME)


def uses_days(
    files: list[OpenedFile], current: list[Table], known: Known, for_replan: bool
) -> bool:
    """Return whether the plant has the setting Demand due or Orders, or gets them beside Demand."""
    if not for_replan and any(file.has_items and file.sheet_count > 1 for file in files):
        current = []  # a plant's workbook speaks for itself
    guessed = [(file, grid, guess) for file in files for grid, guess in file.waiting if guess]
    settings = [table for table in current if table.name == schema.SETTINGS]
    settings += [settings_in(g, Log()) for _, g, guess in guessed if guess.table == schema.SETTINGS]
    rows = (row for table in settings[-1:] if isinstance(table, Records) for row in table.rows)
    if any(value_of(row, "Demand due") for row in rows):
        return True
    if any(isinstance(table, Records) and table.names("Orders shipped") for table in current):
        return True  # it has orders, though none is open
    has_demand_file = any(
        file.sheet_count == 1 and file.calls(grid, schema.DEMAND) for file, grid, _ in guessed
    )
    return any(table.name == schema.ORDERS for table in current) or any(
        (has_demand_file if file.sheet_count == 1 else _has_other_demand(grid, file))
        for file, grid, _ in guessed
        if file.calls(grid, schema.ORDERS) and _has_rows(grid) and _are_ours(grid, file, known)
    )


def _has_other_demand(grid: Grid, file: OpenedFile) -> bool:
    others = (guess for other, guess in file.waiting if guess and other is not grid)
    return any(g.table == schema.DEMAND and g.evidence >= Evidence.OTHER_NAME for g in others)


def _has_rows(grid: Grid) -> bool:
    return max(grid.rows) > header_of(grid, schema.ORDERS).last_row


def _are_ours(grid: Grid, file: OpenedFile, known: Known) -> bool:
    """Return whether a sheet lists customers' orders, and is not kept only for reference."""
    name = file.name_for(grid)
    if not is_order_list(grid) or has_vague_numbers(grid) or speaks_of_forecast(name):
        return False
    if lookalike_of_demand(grid, name, known):
        return False
    is_side_sheet = file.has_items and _has_other_demand(grid, file)
    if is_of_other_goods(grid, schema.ORDERS, known, is_side_sheet=is_side_sheet):
        return False
    if not is_side_sheet:
        return True
    if not file.calls(grid, schema.ORDERS):
        return False
    if known.lacks_dates:
        return has_only_template_headers(grid, schema.ORDERS)
    return lists_any(grid, schema.ORDERS, known.items) or has_template_headers(grid, schema.ORDERS)


def _is_doubtful(grid: Grid, file: OpenedFile, known: Known, days: DayUse) -> bool:
    """Return whether a list that is not plainly of orders may be so, and must not be guessed at."""
    name = file.name_for(grid)
    if file.has_items or (speaks_of_forecast(name) and not speaks_of_orders(name)):
        return False
    if is_of_other_goods(grid, schema.ORDERS, known, is_side_sheet=False):
        return False
    if not (days.are_in_use or (days.are_wanted and not known.lacks_dates)):
        return False
    has_customers = days.are_in_use and "Customer" in header_of(grid, schema.ORDERS).found
    return is_order_list(grid) or (
        is_by_the_day(grid) and (has_customers or has_order_numbers(grid))
    )


def confirmed(grid: Grid, suggestion: Suggestion, log: Log) -> Guess:
    """Return the table that the planner says it is. It is blank until then."""
    edit = "Say which table it holds, or name the file or sheet after that."
    answer = log.insist(
        grid.origin,
        BLANK,
        TABLE,
        suggestion.doubt,
        [*TABLES, LEAVE_OUT],
        edit,
        suggestion.table,
        in_mapping=True,
    )
    return Guess(answer or "", Evidence.CHOICE)


def as_orders(
    grid: Grid, guess: Guess | None, file: OpenedFile, known: Known, days: DayUse, log: Log
) -> Guess | None:
    """Return Orders in place of the guess, or nothing for a list that is no demand at all."""
    evidence, name = guess.evidence if guess else Evidence.CONTENT, file.name_for(grid)
    is_demand = guess is None or guess.table in (schema.DEMAND, schema.ORDERS)
    is_called_demand = guess == Guess(schema.DEMAND, Evidence.OWN_NAME)
    if is_called_demand and file.sheet_count > 1:
        return guess
    if not (file.has_items or is_called_demand):
        is_open = is_demand or evidence == Evidence.CONTENT
        if is_open and (other := lookalike_of_demand(grid, name, known)):
            if file.sheet_count == 1 or (guess and not _has_other_demand(grid, file)):
                return confirmed(grid, other, log)
            log.notice(grid.origin, other.doubt)
            return None
    if not is_demand or (guess and guess.table == schema.ORDERS and not _has_rows(grid)):
        return guess
    is_named = file.calls(grid, schema.ORDERS)
    evidence = Evidence.OWN_NAME if is_named else min(evidence, Evidence.OTHER_NAME)
    orders = Guess(schema.ORDERS, evidence)
    if guess and guess.table == schema.ORDERS:
        guess = None if _has_other_demand(grid, file) else Guess(schema.DEMAND, Evidence.OTHER_NAME)
    if not _are_ours(grid, file, known):
        # With a column missing, a plant's orders must not take the place of its forecast.
        has_no_others = all(heading.column for heading in header_of(grid, schema.ORDERS).headings)
        is_meant = is_named and has_no_others if file.has_items else speaks_of_orders(name)
        if days.are_in_use and is_meant and lacks_a_column(grid):
            return orders
        is_asked = (guess or is_order_list(grid)) and _is_doubtful(grid, file, known, days)
        if not is_asked:
            return guess
        doubt = "This list may hold customers' orders, or the forecast. It replaces one of the two."
        table = schema.ORDERS if has_order_numbers(grid) else schema.DEMAND
        return confirmed(grid, Suggestion(table, doubt), log)
    if days.are_in_use or (days.are_wanted and not (known.lacks_dates and names_periods(grid))):
        return orders
    if guess:
        steps = ["give the periods their Start and End"] if known.lacks_dates else []
        steps += [] if days.are_wanted else ["set Demand due to 'period end' in Settings"]
        text = (
            "These orders were read as Demand, which is due by the end of each period. To plan "
            f"them by the day, beside the forecast, {' and '.join(steps)}."
        )
        log.notice(grid.origin, text)
    return guess
