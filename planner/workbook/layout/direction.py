"""Whether a changeover matrix has its From items in the rows, as the words around it say."""

import re
from typing import Literal

from planner.workbook.cells.names import fold, label, quoted, unaccented, word_set
from planner.workbook.cells.units import split_brackets
from planner.workbook.formats.grid import Cell, Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.headers import notes_below, titles_above

End = Literal["from", "to"]

_ENDS: dict[str, End] = {
    **dict.fromkeys(("from", "de", "desde", "origem", "origen", "previous", "before"), "from"),
    **dict.fromkeys(("to", "para", "a", "hacia", "hasta", "destino", "next", "after"), "to"),
}
_AXES = {
    **dict.fromkeys(word_set("row rows linha linhas fila filas down ↓ ▼"), "rows"),
    **dict.fromkeys(word_set("column columns col cols coluna colunas columna columnas"), "columns"),
    **dict.fromkeys(word_set("across → ► ▶"), "columns"),
}
_ANSWERS: dict[str, End] = {"Rows are From": "from", "Rows are To": "to"}


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z]+|[↓▼→►▶]", unaccented(fold(text)))


def _other(end: End) -> End:
    return "to" if end == "from" else "from"


def is_corner(text: str, *, alone: bool = False) -> bool:
    """Whether a text is "From \\ To" or the like; or, ``alone``, just one of the two words."""
    words = [word for word in _words(split_brackets(text)[0]) if word not in _AXES]
    if alone:
        return len(words) == 1 and words[0] in ("from", "to", "para", "desde") and len(text) < 20
    return len(words) <= 5 and len({_ENDS[word] for word in words if word in _ENDS}) == 2


def _by_axes(text: str) -> End | None:
    """From "To ↓ From →" or "rows = to, columns = from": the first axis goes with the first end."""
    words = _words(text)
    ends = [_ENDS[word] for word in words if word in _ENDS and word not in ("a", "de")] or [
        _ENDS[word] for word in words if word in _ENDS
    ]
    if "de" in words and "para" in words:
        ends = [_ENDS[word] for word in words if word in ("de", "para")]
    axes = [_AXES[word] for word in words if word in _AXES]
    is_arrow_between = len(axes) == 1 and len(ends) == 2 and words[1] in ("→", "►", "▶")
    if not ends or not axes or is_arrow_between:
        return None
    if len(axes) == 1 and len(ends) > 1:  # the end that stands next to the axis
        at = next(index for index, word in enumerate(words) if word in _AXES)
        beside = [_ENDS[word] for word in words[max(at - 1, 0) :] if word in _ENDS]
        ends = beside or ends[-1:]
    elif len(ends) > len(axes):
        ends = ends[-len(axes) :]
    return ends[0] if axes[0] == "rows" else _other(ends[0])


def _end_of(cell: Cell) -> End | None:
    words = _words(split_brackets(label(cell.value))[0])
    return next((_ENDS[word] for word in words if word in _ENDS), None) if words else None


def direction_in(grid: Grid, corner: Cell, side: list[Cell], log: Log) -> End:
    """What the rows are. ``side`` are the words From or To to the left of the rows' names."""
    text, titles = label(corner.value), titles_above(grid, corner.row)
    said = _by_axes(text) or (_end_of(corner) if is_corner(text) else None)
    around = [*(cell.value for cell in reversed(titles)), *notes_below(grid, corner.row)]
    explained = next(filter(None, map(_by_axes, around)), None)
    if said and explained and said != explained:
        return _asked(grid, corner, "The corner cell and a title or note disagree", log)
    if rows := said or explained:
        return rows
    if side:
        return _end_of(side[0]) or "from"
    over = [c for c in titles if c.row == corner.row - 1 and len(_words(c.value)) <= 2]
    for cell in over:
        if cell.column > corner.column and (end := _end_of(cell)):
            return _other(end)
    if len(_words(text)) <= 2 and _end_of(corner) == "to":
        if _end_of(grid.cell(corner.row + 1, corner.column)) == "from":
            return "from"
        return _asked(grid, corner, f"The corner cell says only {quoted(text)}", log)
    return "from"


def _asked(grid: Grid, corner: Cell, reason: str, log: Log) -> End:
    message = f"{reason}, so the direction of the matrix is not clear."
    edit = "Write 'From \\ To' in the corner if rows are From, or 'To \\ From' if they are To."
    answer = log.insist(grid.origin, corner, "direction", message, list(_ANSWERS), edit)
    return _ANSWERS.get(answer or "", "from")
