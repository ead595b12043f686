"""Matches recipes and deliveries to the materials, and holds their units against each other."""

from planner.workbook import schema
from planner.workbook.assembly.due_dates import require_due_in_period
from planner.workbook.assembly.references import Resolver
from planner.workbook.assembly.values import BAD
from planner.workbook.cells.names import Names, label, quoted
from planner.workbook.cells.units import measure_of
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.bills import AMOUNTS, BASE
from planner.workbook.layout.found_table import Records, value_of


def resolve_supplies(records: dict[str, Records], resolver: Resolver, log: Log) -> None:
    recipes, deliveries = records[schema.RECIPES], records[schema.DELIVERIES]
    materials = Names("material", records[schema.MATERIALS].names("Material"))
    syrups = Names("syrup", records[schema.SYRUPS].names("Syrup"))
    for row in recipes.rows:
        text = label(value_of(row, "Item"))
        is_syrup = text not in resolver.items.names and syrups.find(text)
        resolver.rewrite(syrups if is_syrup else resolver.items, recipes.origin, row, "Item")
    periods = [row.get("Period", BLANK) for row in deliveries.rows]
    resolver.periods.settle_kind(deliveries.origin, periods)
    require_due_in_period(deliveries, periods, resolver.periods, log)
    _drop_later_deliveries(deliveries, resolver, log)
    for row in deliveries.rows:
        resolver.rewrite(resolver.periods.names, deliveries.origin, row, "Period")
    for table in (recipes, deliveries):
        for row in table.rows:
            resolver.rewrite(materials, table.origin, row, "Material")
    _divide_by_base(recipes, log)
    _require_one_unit(records, log)


def _drop_later_deliveries(deliveries: Records, resolver: Resolver, log: Log) -> None:
    """An earlier one stays a fault: it may be in the stock already, or overdue."""
    origin, kept, later = deliveries.origin, [], []
    for row in deliveries.rows:
        cell = row.get("Period", BLANK)
        if origin.file and resolver.periods.place(origin, cell.value) > 0:
            later.append(cell)
        else:
            kept.append(row)
    deliveries.rows = kept
    if later:
        text = f"Deliveries after the last period were left out: {len(later):,}, the first here."
        log.notice(origin, text, later[0])


def _divide_by_base(recipes: Records, log: Log) -> None:
    """The base quantity, too, may stand only in its parent's first row."""
    bases: dict[str, Cell] = {}
    for row in recipes.rows if BASE.name in recipes.headers else ():
        if row[BASE.name].value is not None or value_of(row, "Item") not in bases:
            bases[value_of(row, "Item")] = row[BASE.name]
        base, amount = bases[value_of(row, "Item")], value_of(row, "Per unit")
        if not base.value:
            message = f"Base quantity is {'blank' if base.value is None else 0}."
            log.fault(recipes.origin, base, message, "Enter the units that the quantities are for.")
        elif amount not in (None, BAD) and base.value is not BAD:
            row["Per unit"] = row["Per unit"]._replace(value=float(f"{amount / base.value:.13g}"))
            log.notice(recipes.origin, "Quantities were divided by their base quantity.")


def _require_one_unit(records: dict[str, Records], log: Log) -> None:
    firsts: dict[str, tuple[Origin, Cell]] = {}
    for table in (records[name] for name in AMOUNTS):
        for row in table.rows:
            name = value_of(row, "Material")
            cells = (row.get(column, BLANK) for column in ("Unit", "Stated unit"))
            for cell in (c for c in cells if isinstance(c.value, str) and isinstance(name, str)):
                origin, first = firsts.setdefault(name, (table.origin, cell))
                if measure_of(cell.value) != measure_of(first.value):
                    message = (
                        f"{quoted(name)} is counted in {quoted(cell.value)} here, but in "
                        f"{quoted(first.value)} in {origin}."
                    )
                    log.fault(table.origin, cell, message, "Give its quantities in one unit.")
