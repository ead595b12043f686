"""All tables read together: values typed, names matched, and missing tables laid out."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time
from itertools import product

from planner.workbook import schema
from planner.workbook.assembly.begun_values import clear_stale_values, keep_begun_values
from planner.workbook.assembly.counting import require_one_way_of_counting
from planner.workbook.assembly.cross_labels import labels_of
from planner.workbook.assembly.due_dates import require_due_in_period
from planner.workbook.assembly.finished_goods import resolve_finished_goods
from planner.workbook.assembly.horizon import sort_periods
from planner.workbook.assembly.item_column import by_item_column, take_item_column
from planner.workbook.assembly.kept_periods import join_periods, keep_forecast, leave_out_the_past
from planner.workbook.assembly.line_names import LineFinder
from planner.workbook.assembly.matrices import Filled, filled, put
from planner.workbook.assembly.matrix_rules import Matrices, add_rules
from planner.workbook.assembly.new_items import add_items, copy_rows
from planner.workbook.assembly.older_attributes import keep_attributes, keep_own_columns
from planner.workbook.assembly.periods import DAY, PeriodFinder
from planner.workbook.assembly.periods_from_demand import (
    follow_demand,
    follow_orders,
    stays_the_forecast,
)
from planner.workbook.assembly.references import (
    Resolver,
    clear_placeholders,
    drop_duplicates,
    resolve_rules,
    resolve_settings,
    unify_attributes,
)
from planner.workbook.assembly.role_columns import Horizon, RoleColumns, apply_roles
from planner.workbook.assembly.spans import (
    settle_days,
    settle_moments,
    settle_periods,
    settle_shifts,
    settle_spans,
)
from planner.workbook.assembly.spreading import shares_of, shares_outside
from planner.workbook.assembly.supplies import resolve_supplies
from planner.workbook.assembly.values import ValueReader
from planner.workbook.assembly.work_orders import are_work_orders, pin_work_orders
from planner.workbook.cells.names import Names, fold, label, listed
from planner.workbook.formats.grid import Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import (
    Cross,
    Records,
    Row,
    Table,
    columns_of,
    require_within_limits,
    value_of,
)
from planner.workbook.layout.known_names import attribute_names_in, item_names_in
from planner.workbook.schema import CROSS_SHEETS, LISTS, RECORD_FIELDS, SHEETS

BY_PERIOD = (schema.PINS, schema.LINE_PERIODS, schema.DELIVERIES)
_USERS = {
    schema.LINES: (schema.LINE_ITEMS, schema.LINE_PERIODS),
    schema.MATERIALS: (schema.RECIPES, schema.DELIVERIES),
}


@dataclass
class Draft:
    records: dict[str, Records]
    crosses: dict[str, Filled] = field(default_factory=dict)
    line_crosses: dict[tuple[str, str], Filled] = field(default_factory=dict)  # by sheet and line
    laid_out: list[str] = field(default_factory=list)
    revised: set[str] = field(default_factory=set)  # the sheets that other tables have changed
    added_periods: list[Row] = field(default_factory=list)  # in Periods, but with no limits yet
    dropped: dict[str, list[Row]] = field(default_factory=dict)  # with their periods, by sheet
    lost_a_matrix: bool = False  # that of an unknown line

    @property
    def items(self) -> list[str]:
        return self.records[schema.ITEMS].names("Item")

    @property
    def periods(self) -> list[str]:
        return self.records[schema.PERIODS].names("Period")

    @property
    def counts_tanks(self) -> bool:
        """Whether Tank litres and Max tanks are needed."""
        has_syrup = any(value_of(row, "Syrup") for row in self.records[schema.ITEMS].rows)
        is_unknown = schema.ITEMS in self.laid_out
        return (has_syrup or is_unknown) and not self.records[schema.TANKS].rows


def draft_of(
    tables: dict[str, Table],
    log: Log,
    replaced: Mapping[str, Table] | None = None,
    *,
    for_replan: bool = False,
) -> Draft:
    """``replaced`` are the plant's own tables, where ``tables`` has uploaded ones instead."""
    replaced = replaced or {}
    values = ValueReader(tables.values(), log)
    given = {name: table for name, table in tables.items() if isinstance(table, Records)}
    crosses = {name: table for name, table in tables.items() if isinstance(table, Cross)}
    forecast = replaced.get(schema.DEMAND) if for_replan else None
    if isinstance(forecast, Cross) and not crosses[schema.DEMAND].rows:
        log.notice(crosses[schema.DEMAND].origin, "This table has no rows, so the forecast stays.")
        crosses[schema.DEMAND], forecast = forecast, None
    draft = Draft({name: _empty(name) for name in (*RECORD_FIELDS, schema.SETTINGS)})
    keep_attributes(given, values, log)
    keep_own_columns(given, log)
    draft.records |= {name: values.typed(table) for name, table in given.items()}
    draft.laid_out = [
        name for name, sheet in SHEETS.items() if sheet.required and name not in tables
    ]
    records = draft.records
    before = _typed_lists(replaced, values.zone)
    keep_begun_values(records, before)
    _lay_out_lists(draft)
    for name, column in LISTS.items():
        if name != schema.MATERIALS or not records[name].origin.file:  # those add up
            drop_duplicates(records[name], column, log)
        require_within_limits(records[name].origin, name.lower(), len(records[name].rows))
    settle_periods(records[schema.PERIODS], log)
    for name in (schema.DOWNTIME, schema.EXTRA_SHIFTS, schema.FILLED_SO_FAR):
        RoleColumns(records[name], values, log).join_times()
        settle_spans(records[name], log)
    settle_moments(records[schema.PINS], "Not before")
    settle_moments(records[schema.TANKS], "Ready", "Free from")
    settle_moments(records[schema.SETTINGS], "Plan from", "Filled since")
    for name in (schema.ITEMS, schema.MATERIALS):
        settle_moments(records[name], "Counted at")
    settle_moments(records[schema.ITEMS], "Made until")
    settle_moments(records[schema.LINES], "Syrup asked")
    for name in (schema.ORDERS, schema.SHIPPED_SO_FAR):
        settle_days(records[name], "Due")
    settle_days(records[schema.STOCK_ON_HAND], "Best before")
    items = item_names_in(records[schema.ITEMS])
    crosses = {key: by_item_column(table, items, log) for key, table in crosses.items()}
    lists = [records[name] for name in schema.ORDERS_AND_STOCK]
    for listing in lists:
        take_item_column(listing, items, log)
    if not records[schema.ITEMS].rows and (names := item_names(crosses, log, lists)):
        _lay_out(draft, schema.ITEMS, names)
    sort_periods(records[schema.PERIODS], crosses.get(schema.DEMAND), log)
    if current := before.get(schema.PERIODS):
        _replace_periods(draft, current, for_replan, log)
    if not (demand := _follow(draft, crosses.get(schema.DEMAND), values, for_replan, log)):
        crosses.pop(schema.DEMAND, None)
    _forget_removed_names(draft)
    finder = PeriodFinder(records[schema.PERIODS], values, log)
    draft.revised |= apply_roles(records, _horizon(finder), values, log)
    mentions = [(t.origin, [row["Item"] for row in t.rows if "Item" in row]) for t in lists]
    mentions += [(demand.origin, demand.rows)] if demand else []
    likes = add_items(records[schema.ITEMS], items, mentions, log)
    resolver = Resolver(item_names_in(records[schema.ITEMS]), finder, log)
    _resolve_records(draft, resolver, log)
    resolve_finished_goods(records, resolver, log)
    lines = LineFinder(records, [t.line for t in crosses.values() if t.line], resolver, log)
    lines.resolve_records()
    settle_shifts(records[schema.SHIFTS], log)
    resolve_supplies(records, before.get(schema.MATERIALS), resolver, log)
    draft.crosses = {name: Filled(Origin("", name)) for name in CROSS_SHEETS}
    by_attribute: Matrices = {}
    for table in crosses.values():
        line = table.line and lines.line_or_all(table.origin, table.line)
        shares, own = {}, resolver
        if table is demand:
            finder.settle_kind(table.origin, table.columns)
            require_due_in_period(table, table.columns, finder, log)
            shares = shares_of(table, finder, records, log)
            shares |= shares_outside(table, shares, finder, values, log)
        if table.attribute:
            listed_values = attribute_names_in(records[schema.ITEMS]).get(
                table.attribute, resolver.items
            )
            own = Resolver(
                _syrups(records) if table.attribute == "Syrup" else listed_values, finder, log
            )
        cells = filled(table, own, values, shares, log, keeps_forecast=bool(forecast))
        if table is demand and isinstance(forecast, Cross):
            keep_forecast(cells, forecast, resolver.items, finder, values)
        if line is not None and not isinstance(line, str):
            draft.lost_a_matrix = True
        elif table.attribute:
            by_attribute.setdefault((table.attribute, line), {})[table.name] = cells
        else:
            _fill(draft, table, line, cells, log)
    matrices = [
        *(draft.crosses[n] for n in (schema.TIMES, schema.COSTS)),
        *draft.line_crosses.values(),
    ]
    draft.revised |= copy_rows(likes, records, matrices)
    add_rules(records[schema.RULES], by_attribute, log)
    draft.laid_out = [name for name in draft.laid_out if not _can_do_without(draft, name)]
    require_one_way_of_counting(records, demand, values, log)
    return draft


def _horizon(finder: PeriodFinder) -> Horizon:
    """A plan with no dates is taken to be for today."""
    today = datetime.combine(date.today(), time())
    return (finder.spans[0][0], finder.spans[-1][1]) if finder.spans else (today, today + DAY)


def _typed_lists(tables: Mapping[str, Table], zone: str | None) -> dict[str, Records]:
    """Read the lists and settings among them. Their faults no longer matter."""
    unheard = Log()
    values = ValueReader((), unheard, zone)
    lists = {
        name: values.typed(table)
        for name, table in tables.items()
        if isinstance(table, Records) and name in (*LISTS, schema.SETTINGS)
    }
    if schema.PERIODS in lists:
        settle_periods(lists[schema.PERIODS], unheard)
    return lists


def _replace_periods(draft: Draft, current: Records, for_replan: bool, log: Log) -> None:
    """Settings that come with a Plan from of their own are meant for the uploaded periods."""
    if for_replan:
        _drop_rows_of(join_periods(draft.records[schema.PERIODS], current, log), draft)
    elif "Plan from" not in draft.records[schema.SETTINGS].headers:
        draft.revised |= clear_stale_values(draft.records, current.rows[0], log)


def _forget_removed_names(draft: Draft) -> None:
    """What an item or a line has filled or shipped does not keep an upload from removing it."""
    for past_name, name in product(schema.PAST_SHEETS, (schema.ITEMS, schema.LINES)):
        past, table = draft.records[past_name], draft.records[name]
        if table.origin.file and not past.origin.file:
            column = LISTS[table.name]
            names = Names(column.lower(), table.names(column))
            past.rows = [
                row for row in past.rows if not (own := value_of(row, column)) or names.find(own)
            ]


def _fill(draft: Draft, table: Cross, line: str | None, cells: Filled, log: Log) -> None:
    """Put a matrix in its place. Two spellings of one line in a list share theirs."""
    earlier = draft.line_crosses.get((table.name, line)) if line else draft.crosses[table.name]
    if earlier and earlier.cells:
        for pair, cell in cells.cells.items():
            put(earlier, pair, cell, log, origin=cells.origin)
    elif line:
        draft.line_crosses[table.name, line] = cells
    else:
        draft.crosses[table.name] = cells


def _lay_out_lists(draft: Draft) -> None:
    """Lines or Materials, with the names that a file uses, if it comes without them."""
    records = draft.records
    for name, users in _USERS.items():
        column = LISTS[name]
        used = [
            n for user in users if records[user].origin.file for n in records[user].names(column)
        ]
        if used and not records[name].rows:
            spellings = {fold(text): text for text in reversed(used)}
            _lay_out(draft, name, dict.fromkeys(spellings[fold(text)] for text in used))


def _lay_out(draft: Draft, sheet: str, names: Iterable[str]) -> None:
    """A table that is missing or has only its header, with names and nothing else."""
    draft.records[sheet].rows = [{LISTS[sheet]: Cell(name)} for name in names]
    _mark_as_laid_out(draft, sheet)


def _mark_as_laid_out(draft: Draft, sheet: str) -> None:
    table = draft.records[sheet]
    table.columns = columns_of(sheet)
    if table.origin.file or sheet in _USERS:
        draft.laid_out += [sheet] * (sheet not in draft.laid_out)


def _syrups(records: dict[str, Records]) -> Names:
    return Names("syrup", records[schema.SYRUPS].names("Syrup"))


def _can_do_without(draft: Draft, name: str) -> bool:
    if name == schema.TIMES:
        if draft.records[schema.RULES].rows:
            return True
        makes = Counter(draft.records[schema.LINE_ITEMS].names("Line")).values()
        return (
            bool(draft.line_crosses or draft.crosses[name].cells)
            or max(makes, default=len(draft.items)) == 1
        )
    if name == schema.SETTINGS:
        return not draft.counts_tanks
    if name == schema.DEMAND:
        return bool(draft.records[schema.ORDERS].rows)
    return name == schema.SYRUPS and not draft.records[name].rows


def _empty(name: str) -> Records:
    rows: list[dict[str, Cell]] = [{}] if name == schema.SETTINGS else []
    return Records(name, Origin(sheet=name), columns_of(name), rows=rows)


def item_names(crosses: dict[str, Cross], log: Log, lists: Iterable[Records] = ()) -> list[str]:
    """The items that Demand, the matrices and ``lists`` mention, for when nothing lists them."""
    names: dict[str, str] = {}
    for name in (name for name in CROSS_SHEETS if name in crosses):
        table, known = crosses[name], Names("item", names.values())
        cells = labels_of(table, 0)
        if name != schema.DEMAND and table.is_long:
            cells += labels_of(table, 1)
        new = [
            text for text in dict.fromkeys(label(c.value) for c in cells) if not known.find(text)
        ]
        if names and new:
            log.notice(table.origin, f"These items are here but not in Demand: {listed(new)}.")
        for text in new:
            names.setdefault(fold(text), text)
        require_within_limits(table.origin, "items", len(names))
    for listing in lists:
        known = Names("item", names.values())
        for text in (text for text in listing.names("Item") if not known.find(text)):
            names.setdefault(fold(text), text)
        require_within_limits(listing.origin, "items", len(names))
    return list(names.values())


def _follow(
    draft: Draft, demand: Cross | None, values: ValueReader, for_replan: bool, log: Log
) -> Cross | None:
    """Bring the periods in step with Demand and Orders. Return Demand, unless it is spent."""
    periods, orders = draft.records[schema.PERIODS], draft.records[schema.ORDERS]
    before, dropped = [dict(row) for row in periods.rows], []
    if for_replan and demand and demand.origin.file:
        leave_out_the_past(demand, periods, values, log)
    if demand:
        dropped += follow_demand(periods, demand, values, log, keeps_all=for_replan)
    if orders.origin.file and orders.rows:
        forecast = (
            demand if demand and values.total(demand, (e[2] for e in demand.entries)) else None
        )
        is_asked = demand and not demand.origin.file
        if forecast and is_asked and not stays_the_forecast(forecast, orders, values, log):
            demand = forecast = None
        past = follow_orders(periods, orders, forecast, values, log, keeps_all=for_replan)
        demand, dropped = None if past else demand, dropped + past
    if not before and periods.rows:
        _mark_as_laid_out(draft, schema.PERIODS)
    if before and periods.rows != before:
        draft.revised |= {schema.PERIODS, *BY_PERIOD}
    if dropped:
        draft.revised |= clear_stale_values(draft.records, before[0], log)
    if before:
        known = {value_of(row, "Period") for row in before}
        draft.added_periods = [row for row in periods.rows if value_of(row, "Period") not in known]
    draft.dropped[schema.PERIODS] = [row for row in before if value_of(row, "Period") in dropped]
    _drop_rows_of(dropped, draft)
    return demand


def _drop_rows_of(periods: list[str], draft: Draft) -> None:
    """A table that was uploaded apart from Periods is meant for the new ones, so it stays whole."""
    for table in (draft.records[name] for name in BY_PERIOD):
        if periods and table.origin.file in ("", draft.records[schema.PERIODS].origin.file):
            gone = [row for row in table.rows if value_of(row, "Period") in periods]
            draft.dropped.setdefault(table.name, []).extend(gone)
            table.rows = [row for row in table.rows if value_of(row, "Period") not in periods]


def _resolve_records(draft: Draft, resolver: Resolver, log: Log) -> None:
    items, syrups, pins = (draft.records[n] for n in (schema.ITEMS, schema.SYRUPS, schema.PINS))
    clear_placeholders(items.rows, "Syrup", Names("syrup", syrups.names("Syrup")))
    if not syrups.origin.file and (items.origin.file or not syrups.rows):
        for name in items.names("Syrup"):
            if not Names("syrup", syrups.names("Syrup")).find(name):
                syrups.rows.append({"Syrup": Cell(name)})
    syrup_names = _syrups(draft.records)
    for row in items.rows:
        resolver.rewrite(syrup_names, items.origin, row, "Syrup")
    tanks = draft.records[schema.TANKS]
    clear_placeholders(tanks.rows, "Holds", syrup_names)
    for row in tanks.rows:
        resolver.rewrite(syrup_names, tanks.origin, row, "Holds")
    unify_attributes(items)
    resolve_settings(draft.records[schema.SETTINGS], resolver)
    if schema.ITEMS not in draft.laid_out:
        resolve_rules(draft.records[schema.RULES], items, syrup_names, resolver)
    if are_work_orders(pins):
        pin_work_orders(pins, resolver, log)
    for row in pins.rows:
        resolver.rewrite(resolver.periods.names, pins.origin, row, "Period")
        resolver.rewrite(resolver.items, pins.origin, row, "Item")
    for past in (draft.records[name] for name in schema.PAST_SHEETS):
        for row in past.rows:
            resolver.rewrite(resolver.items, past.origin, row, "Item")
