"""Tables for a terminal."""

from collections.abc import Sequence


def table_lines(rows: Sequence[Sequence[str]], text_columns: int = 1) -> list[str]:
    """The first ``text_columns`` to the left, the figures to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if index < text_columns else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
