"""Holds the tables against each other on what a unit is: a case, or a single bottle or can."""

from collections.abc import Iterable

from planner.workbook import schema
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.units import CASE_WORDS, CONTAINER_WORDS, measure_of, words_of
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Cross, Records


def require_one_way_of_counting(
    records: dict[str, Records],
    demand: Cross | None,
    values: ValueReader,
    log: Log,
    actuals: Iterable[Records] = (),
) -> None:
    """Line speeds are often in bottles and demand in cases, and nothing says how many to a case."""
    settings = records[schema.SETTINGS]
    setting = settings.rows[0].get("Unit", BLANK)
    said = [(label(setting.value), settings.origin, setting)]
    if demand:
        said.append((demand.scale.said, demand.origin, BLANK))
    lists = (records[name] for name in schema.ORDERS_AND_STOCK)
    for table in (records[schema.ITEMS], records[schema.LINE_ITEMS], *lists, *actuals):
        for name, scale in table.scales.items():
            header = table.headers[name]
            said.append((scale.said or label(header.value), table.origin, header))
    said += [(word, *place) for word, place in values.counted_in.items()]
    # Beside a number, "pcs" too is another unit than "cases".
    singles = CONTAINER_WORDS | {
        w for w in values.counted_in if measure_of(w) == "piece" and len(values.counted_in) > 1
    }
    by_kind: dict[bool, tuple[str, Origin, Cell]] = {}
    for entry in said:
        words = set(words_of(entry[0]))
        if bool(words & CASE_WORDS) != bool(words & singles):
            by_kind.setdefault(bool(words & CASE_WORDS), entry)
    if len(by_kind) == 2:
        (first, first_origin, _), (text, origin, cell) = by_kind.values()
        message = f"{quoted(text)} does not count in the unit of {first_origin}: {quoted(first)}."
        log.fault(origin, cell, message, "Give every quantity, speed and cost in one of the two.")
