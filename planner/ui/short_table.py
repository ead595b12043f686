"""The size of a table that shares the screen with other things."""

from typing import Any

from planner.ui.table import table_size

_ROWS_IN_VIEW = 8
_PIXELS = 262  # ends in half a row, which shows that there are more


def short_table(rows: int) -> dict[str, Any]:
    return table_size(rows) | ({"height": _PIXELS} if rows > _ROWS_IN_VIEW else {})
