"""Brings materials, recipes and deliveries to one row each, in one unit, and to the periods."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import chain, takewhile

from planner.core.calendar import SYRUP_ROOM
from planner.workbook import schema
from planner.workbook.assembly.due_dates import require_due_in_period
from planner.workbook.assembly.period_sequence import spans_after
from planner.workbook.assembly.periods import DAY, PeriodFinder
from planner.workbook.assembly.references import Resolver
from planner.workbook.assembly.values import BAD
from planner.workbook.cells.dates import AmbiguousDate, as_moment, readings_of
from planner.workbook.cells.names import Names, fold, label, quoted
from planner.workbook.cells.units import measure_of, size_of
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.formats.limits import MAX_PERIODS
from planner.workbook.formats.log import Log
from planner.workbook.layout.bills import AMOUNTS
from planner.workbook.layout.found_table import Records, Row, number_of, value_of
from planner.workbook.meanings import BASE_QUANTITY, LEAD_DAYS, VALID_FROM, VALID_TO
from planner.workbook.reading import ADD_UP

_PERIOD_DAYS = {"A week": 7, "A day": 1, "A month": 30}
_MUCH_SCRAP = 0.25
_UNIT_COLUMNS = ("Unit", "Stated unit")


def resolve_supplies(
    records: dict[str, Records], replaced: Records | None, resolver: Resolver, log: Log
) -> None:
    """``replaced`` are the plant's own materials, if the upload brings others."""
    stock, recipes, deliveries = (records[name] for name in AMOUNTS)
    spellings = {fold(name): name for name in reversed(stock.names("Material"))}
    materials = Names("material", spellings.values())
    syrups = Names("syrup", records[schema.SYRUPS].names("Syrup"))
    for row in recipes.rows:
        text = label(value_of(row, "Item"))
        is_syrup = text not in resolver.items.names and syrups.find(text)
        resolver.rewrite(syrups if is_syrup else resolver.items, recipes.origin, row, "Item")
    periods = [row.get("Period", BLANK) for row in deliveries.rows]
    resolver.periods.settle_kind(deliveries.origin, periods)
    require_due_in_period(deliveries, periods, resolver.periods, log)
    _place_deliveries(records, resolver, log)
    for table in (stock, recipes, deliveries):
        for row in table.rows:
            if table is not stock:
                resolver.rewrite(materials, table.origin, row, "Material")
            elif isinstance(name := value_of(row, "Material"), str):
                row["Material"] = row["Material"]._replace(value=spellings[fold(name)])
    _divide_by_base(recipes, log)
    for cell in (row["Scrap"] for row in recipes.rows if recipes.origin.file and "Scrap" in row):
        if isinstance(cell.value, float) and cell.value >= _MUCH_SCRAP:
            text = f"A Scrap was read as {cell.value:.0%}. If it is {cell.value:g}%, write it so."
            log.notice(recipes.origin, text)
    _convert_units(records, replaced, log)
    _count_lead_periods(stock, resolver.periods, log)
    _add_up(stock, ("Material",), log)
    _add_up(recipes, ("Item", "Material"), log)


def _place_deliveries(records: dict[str, Records], resolver: Resolver, log: Log) -> None:
    """One before the first period stays a fault: it may be in the stock already, or overdue."""
    deliveries, finder = records[schema.DELIVERIES], resolver.periods
    origin, names, kept, later = deliveries.origin, finder.names.names, [], []
    for row in deliveries.rows:
        cell = row.get("Period", BLANK)
        if origin.file and finder.place(origin, cell.value) > 0:
            later.append(cell)
            continue
        resolver.rewrite(finder.names, origin, row, "Period")
        if origin.file and _is_after_last_shift(records, finder, cell, value_of(row, "Period")):
            log.notice(
                origin, "A delivery after its period's last shift counts in the next period."
            )
            if (index := names.index(value_of(row, "Period")) + 1) == len(names):
                later.append(cell)
                continue
            row["Period"] = cell._replace(value=names[index])
        kept.append(row)
    deliveries.rows = kept
    if later:
        text = f"Deliveries after the last period were left out: {len(later):,}, the first here."
        log.notice(origin, text, later[0])


def _is_after_last_shift(
    records: dict[str, Records], finder: PeriodFinder, cell: Cell, period: object
) -> bool:
    """A day with no time is in time for that day's shifts."""
    origin, shifts = records[schema.DELIVERIES].origin, records[schema.SHIFTS].rows
    end = next((end for _, end, name in finder.spans if name == period), None)
    try:
        day = None if finder.named(cell.value) else finder.day(origin, cell.value)
    except AmbiguousDate:
        day = (
            next(d for d in readings_of(cell.value).values() if finder.containing(d) == period)
            if end
            else None
        )
    lines = {value_of(row, "Line") for row in shifts}
    is_always_open = None not in lines and set(records[schema.LINES].names("Line")) - lines
    if not (day and end and lines - {SYRUP_ROOM}) or is_always_open:
        return False
    arrives = as_moment(day)
    midnight = datetime(arrives.year, arrives.month, arrives.day)
    spans = [(value_of(r, "From"), value_of(r, "To")) for r in records[schema.EXTRA_SHIFTS].rows]
    for row in (row for row in shifts if value_of(row, "Line") != SYRUP_ROOM):
        weekday, opens, closes = (value_of(row, name) for name in ("Day", "From", "To"))
        if not all(isinstance(value, int | float) for value in (weekday, opens, closes)):
            return False  # told as a fault of Shifts
        start = midnight + (weekday - midnight.weekday()) * DAY + timedelta(minutes=opens)
        length = timedelta(minutes=(closes - opens) % 1440 or 1440)
        spans += [(start + n * 7 * DAY, start + n * 7 * DAY + length) for n in (-1, 0, 1)]
    sound = ((a, b) for a, b in spans if isinstance(a, datetime) and isinstance(b, datetime))
    return not any(
        as_moment(opens) < end and arrives < as_moment(closes) for opens, closes in sound
    )


def _divide_by_base(recipes: Records, log: Log) -> None:
    """The base quantity, too, may stand only in its parent's first row."""
    bases: dict[str, Cell] = {}
    name = BASE_QUANTITY.name
    for row in recipes.rows if name in recipes.headers else ():
        if row[name].value is not None or value_of(row, "Item") not in bases:
            bases[value_of(row, "Item")] = row[name]
        base = bases[value_of(row, "Item")]
        if not base.value:
            message = f"Base quantity is {'blank' if base.value is None else 0}."
            log.fault(recipes.origin, base, message, "Enter the units that the quantities are for.")
        elif base.value is not BAD and _multiply(row, "Per unit", 1 / base.value):
            log.notice(recipes.origin, "Quantities were divided by their base quantity.")


def _multiply(row: Row, column: str, factor: float) -> bool:
    """Return whether the row has a number there."""
    if isinstance(amount := value_of(row, column), float):
        row[column] = row[column]._replace(value=float(f"{amount * factor:.13g}"))
    return isinstance(amount, float)


def _convert_units(records: dict[str, Records], replaced: Records | None, log: Log) -> None:
    """A material is counted in the unit that Materials gives it.

    It keeps the one that it had if the plant's own recipes or deliveries are in that. With none,
    nothing says what its stock is in, so its units must agree.
    """
    firsts: dict[str, tuple[Origin, str, bool]] = {}
    kept = (records[name] for name in (schema.RECIPES, schema.DELIVERIES))
    used = Names("material", {n for t in kept if not t.origin.file for n in t.names("Material")})
    for row in replaced.rows if replaced else ():
        if (name := used.find(label(value_of(row, "Material")))) and value_of(row, "Unit"):
            firsts[name] = Origin("the plant's data"), value_of(row, "Unit"), True
    for table in (records[name] for name in AMOUNTS):
        for row in (row for row in table.rows if isinstance(value_of(row, "Material"), str)):
            name = value_of(row, "Material")
            cells = [row[c] for c in _UNIT_COLUMNS if isinstance(value_of(row, c), str)]
            for cell in cells:
                origin, unit, is_own = firsts.setdefault(
                    name, (table.origin, cell.value, table.name == schema.MATERIALS)
                )
                size, wanted = size_of(cell.value), size_of(unit)
                if (size or measure_of(cell.value)) == (wanted or measure_of(unit)):
                    continue
                is_stated_once = (
                    table.name == schema.MATERIALS or len({size_of(c.value) for c in cells}) == 1
                )
                if is_own and is_stated_once and size and wanted and size[0] == wanted[0]:
                    _multiply(row, AMOUNTS[table.name], size[1] / wanted[1])
                    row["Unit"] = cell._replace(value=unit)
                    text = f"Quantities in {quoted(cell.value)} were converted to {quoted(unit)}."
                    log.notice(table.origin, text)
                    break
                message = (
                    f"{quoted(name)} is counted in {quoted(cell.value)} here, but in "
                    f"{quoted(unit)} in {origin}."
                )
                log.fault(table.origin, cell, message, "Give its quantities in one unit.")


def _count_lead_periods(materials: Records, finder: PeriodFinder, log: Log) -> None:
    """What is ordered at the start serves the first period that begins once it has come."""
    rows = [row for row in materials.rows if isinstance(value_of(row, LEAD_DAYS.name), float)]
    if not rows:
        return
    header, spans = materials.headers[LEAD_DAYS.name], [span[:2] for span in finder.spans]
    length: int | None = 7
    is_in_weeks = materials.scales[LEAD_DAYS.name].factor == 7 and not finder.are_weekdays
    if not (spans or finder.are_weeks or is_in_weeks):
        doubt = "The lead times are in days, and the periods have no dates. How long is a period?"
        edit = "Give the periods their Start and End, or the lead times in periods."
        answer = log.insist(materials.origin, header, "period length", doubt, [*_PERIOD_DAYS], edit)
        length = _PERIOD_DAYS.get(answer or "")
    for row in rows:
        days = min(value_of(row, LEAD_DAYS.name), 366.0 * MAX_PERIODS)
        count = _periods_within(days, spans) if spans else math.ceil(days / (length or 1))
        row["Lead periods"] = row[LEAD_DAYS.name]._replace(value=float(count))
    log.notice(materials.origin, "Lead times were rounded up to whole periods.", header)


def _periods_within(days: float, spans: Sequence[tuple[datetime, datetime]]) -> int:
    starts = (start for start, _ in chain(spans, spans_after(spans)))
    early = takewhile(lambda start: (start - spans[0][0]) / DAY < days, starts)
    return sum(1 for _ in zip(early, range(MAX_PERIODS), strict=False))


def _add_up(table: Records, keys: tuple[str, ...], log: Log) -> None:
    """Rows of one material add up where a batch, a bin or an operation tells them apart."""
    groups: dict[object, list[Row]] = {}
    for index, row in enumerate(table.rows):
        key = tuple(value_of(row, name) for name in keys)
        is_named = table.origin.file and all(isinstance(name, str) for name in key)
        groups.setdefault(key if is_named else index, []).append(row)
    amount = AMOUNTS[table.name]
    for first, *others in (rows for rows in groups.values() if len(rows) > 1):
        if not _are_told_apart(table, [first, *others]):
            cell = others[0]["Material"]
            doubt = (
                f"{quoted(cell.value)} is listed twice, here and in {first['Material'].address}."
            )
            edit = "If both count, enter their sum once. Else take one out."
            log.insist(table.origin, cell, "repeated materials", doubt, [ADD_UP], edit)
        for row in others:
            _join(table, first, row, log)
        log.notice(table.origin, f"{amount} was added up over the rows of one material.")
    table.rows = [rows[0] for rows in groups.values()]


def _are_told_apart(table: Records, rows: list[Row]) -> bool:
    """A row that differs in when it began to hold may replace the other."""
    unread = [heading for heading in table.headings if not heading.column]
    values = {h: [h.values.get(number_of(row)) for row in rows] for h in unread}
    dated = [h for h in unread if any(map(readings_of, values[h]))]
    has_ends = any(heading.role == VALID_TO for heading in unread)
    if not has_ends and any(h.role == VALID_FROM and len(set(values[h])) > 1 for h in dated):
        return False
    labels = set(zip(*(values[h] for h in unread if h not in dated), strict=True))
    return len(labels) == len(rows)


def _join(table: Records, first: Row, row: Row, log: Log) -> None:
    amount = AMOUNTS[table.name]
    amounts = [value_of(one, amount) or 0.0 for one in (first, row)]
    if all(isinstance(value, float) for value in amounts) and (total := sum(amounts)):
        scraps = [value_of(one, "Scrap") or 0.0 for one in (first, row)]
        if any(scraps) and all(isinstance(value, float) for value in scraps):
            lost = sum(a * s for a, s in zip(amounts, scraps, strict=True))
            first["Scrap"] = row["Scrap"]._replace(value=lost / total)
        first[amount] = row[amount]._replace(value=float(f"{total:.13g}"))
    for name in (name for name in ("Lead periods", "Unit") if value_of(row, name) is not None):
        if value_of(first, name) is None:
            first[name] = row[name]
        elif name != "Unit" and value_of(first, name) != value_of(row, name):
            message = f"{name} differs from that of the same material in {first[name].address}."
            log.fault(table.origin, row[name], message, "Give all its rows the same.")
