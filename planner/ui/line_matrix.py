"""One line's own changeovers as a matrix, and back into the list that holds all lines'."""

from typing import Any

import pandas as pd

from planner.workbook import Tables, schema
from planner.workbook.cells.names import fold, label


def names_in(frame: pd.DataFrame) -> list[str]:
    """Those of its first column, once each."""
    return list(dict.fromkeys(filter(None, map(label, frame.iloc[:, 0].dropna()))))


def matrix_of(tables: Tables, line: str, measure: str) -> pd.DataFrame:
    """``measure`` is Minutes or Cost. Only the items that the line can make are in it."""
    items, speeds = names_in(tables[schema.ITEMS]), _records(tables[schema.LINE_ITEMS])
    made = {_key(row["Item"]) for row in speeds if _key(row["Line"]) == _key(line)}
    items = [item for item in items if _key(item) in made or not speeds]
    cells = {_pair(row): row[measure] for row in _records(tables[schema.LINE_CHANGEOVERS])}
    keys, own = [_key(item) for item in items], _key(line)
    rows = [[item, *(cells.get((own, _key(item), to)) for to in keys)] for item in items]
    return pd.DataFrame(rows, columns=[schema.CORNER, *items], dtype=object)


def with_matrix(tables: Tables, line: str, measure: str, matrix: pd.DataFrame) -> pd.DataFrame:
    """The list with the matrix in it. Every other row stays, and one left with no value goes."""
    listed = tables[schema.LINE_CHANGEOVERS]
    rows = _records(listed)
    by_pair, cleared = {_pair(row): row for row in rows}, set()
    for before, *cells in matrix.to_numpy(dtype=object, na_value=None).tolist():
        for after, cell in zip(matrix.columns[1:], cells, strict=True):
            new = dict.fromkeys(listed.columns) | {"Line": line, "From": before, "To": after}
            if (row := by_pair.get(_pair(new))) is None:
                rows += [new | {measure: cell}] * (cell is not None)
                continue
            row[measure] = cell
            if row["Minutes"] is None and row["Cost"] is None:
                cleared.add(id(row))
    kept = [row for row in rows if id(row) not in cleared]
    return pd.DataFrame(kept, columns=listed.columns, dtype=object)


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    rows = frame.to_numpy(dtype=object, na_value=None).tolist()
    return [dict(zip(frame.columns, row, strict=True)) for row in rows]


def _key(name: Any) -> str:
    return "" if name is None else fold(label(name))


def _pair(row: dict[str, Any]) -> tuple[str, str, str]:
    return _key(row["Line"]), _key(row["From"]), _key(row["To"])
