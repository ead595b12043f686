"""Tells the sheets on materials from others that a workbook keeps under the same names."""

from collections.abc import Sequence

from planner.workbook import schema
from planner.workbook.cells.names import Names, label
from planner.workbook.formats.grid import Grid
from planner.workbook.layout.headers import Header, find_header
from planner.workbook.layout.known_names import Known
from planner.workbook.schema import SHEETS


def are_our_materials(grid: Grid, users: Sequence[tuple[Grid, str]], known: Known) -> bool:
    """They have the template's columns, are the current ones, or one of ``users`` needs them."""
    header = find_header(grid, SHEETS[schema.MATERIALS].columns)
    own = _own_names(header)
    if len(own - {"Unit"}) > 1 or all(heading.column for heading in header.headings):
        return True
    listed = Names("material", _column(grid, header, "Material"))
    if any(map(listed.find, known.materials.names)):
        return True
    products = [known.items, *(n for name, n in known.attributes.items() if name == "Syrup")]
    for sheet, name in users:
        its = find_header(sheet, SHEETS[name].columns)
        is_linked = any(map(listed.find, _column(sheet, its, "Material"))) and (
            name == schema.RECIPES
            and (not known.items.names or any(_mentions(sheet, names) for names in products))
        )
        if is_linked or (listed.names and len(_own_names(its)) >= 3):
            return True
    return False


def uses_our_materials(grid: Grid, name: str, known: Known, *, is_named: bool) -> bool:
    """For Recipes and Deliveries. Without Materials, only the template's own form counts."""
    header = find_header(grid, SHEETS[name].columns)
    own = len(_own_names(header))
    if not known.materials.names:
        return is_named and own >= 3
    return own > 1 or len(header.found) >= 3 or _mentions(grid, known.materials)


def _own_names(header: Header) -> set[str]:
    return {h.column.name for h in header.headings if h.column and h.rank == 0}


def _column(grid: Grid, header: Header, name: str) -> set[str]:
    columns = [h.cell.column for h in header.headings if h.column and h.column.name == name]
    rows = (values for row, values in grid.rows.items() if row > header.last_row)
    return {label(values[at]) for values in rows for at in columns if at in values}


def _mentions(grid: Grid, names: Names) -> bool:
    return any(names.find(label(value)) for row in grid.rows.values() for value in row.values())
