"""Leaves out the rows that the planner says do not count, and asks where some may not."""

from collections.abc import Sequence

from planner.core import wording
from planner.workbook.cells.dates import readings_of
from planner.workbook.cells.names import label, listed, quoted
from planner.workbook.cells.numbers import is_dash
from planner.workbook.formats.log import Log
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.row_doubts import BLANK, Rows, Suspicion, likely_decision, suspicion_of
from planner.workbook.layout.stated_units import unit_headings
from planner.workbook.meanings import COUNT, FILTER, LEAVE_ROWS_OUT, NOT_NEEDED
from planner.workbook.profiles import column_topic, rows_topic
from planner.workbook.reading import ADD_UP, ColumnValue

MOST_VALUES = 60  # in a column by which rows are told to count or not
_FILLED = "(filled in)"
_DECISIONS = (COUNT, LEAVE_ROWS_OUT)


def counted_rows(rows: Rows, headings: Sequence[Heading], log: Log) -> list[int]:
    counted = rows.numbers
    unit_headings(rows.grid, headings, counted)  # these are no status
    for heading in (h for h in headings if h.meaning in ("", NOT_NEEDED, FILTER) and not h.is_open):
        values = _values(rows, heading)
        telling = {r: values[r] for r in counted if rows.quantities is None or rows.quantities[r]}
        suspicion = suspicion_of(rows, heading, telling, headings)
        if suspicion or heading.role == FILTER:
            heading.role = FILTER
            counted = _filtered(rows, counted, heading, values, suspicion or Suspicion(), log)
    return counted


def _values(rows: Rows, heading: Heading) -> dict[int, str]:
    """An export may give an order's status only in its first row, as it does its number."""
    cells, at = rows.grid.rows, heading.cell.column
    texts = {row: label(cells[row].get(at)) for row in rows.numbers}
    texts = {row: BLANK if not text or is_dash(text) else text for row, text in texts.items()}
    first = min(rows.grid.rows[heading.cell.row])
    follow_on = {
        row for row in rows.numbers if row in rows.grid.continued or first not in cells[row]
    }
    if at != first and all((text == BLANK) == (row in follow_on) for row, text in texts.items()):
        above = BLANK
        for row in rows.numbers:
            texts[row] = above = above if row in follow_on else texts[row]
    distinct = set(texts.values())
    if BLANK in distinct and (len(distinct) > MOST_VALUES or any(map(readings_of, distinct))):
        return {row: text if text == BLANK else _FILLED for row, text in texts.items()}
    return texts


def _filtered(
    rows: Rows,
    counted: list[int],
    heading: Heading,
    values: dict[int, str],
    suspicion: Suspicion,
    log: Log,
) -> list[int]:
    groups: dict[str, list[int]] = {}
    for row in counted:
        groups.setdefault(values[row], []).append(row)
    decisions = _decisions(rows, heading, groups, suspicion, log)
    heading.tally = [
        ColumnValue(text=text, rows=len(own), quantity=rows.total(own), answer=decisions[text])
        for text, own in groups.items()
    ]
    if void := [text for text in groups if decisions[text] == LEAVE_ROWS_OUT]:
        lost = [row for text in void for row in groups[text]]
        amount = wording.count(len(lost), "row")
        if (some := rows.total(lost)) is not None:
            part, whole = (wording.number(x or 0) for x in (some, rows.total(counted)))
            amount += f" with {part} of a quantity of {whole}"
        heading.left_out = f"{amount}, for {listed(void)} under {quoted(heading.name)}"
        log.remark(rows.grid.origin, f"Left out, as you chose: {heading.left_out}.", heading.cell)
    return [row for row in counted if decisions[values[row]] != LEAVE_ROWS_OUT]


def _decisions(
    rows: Rows, heading: Heading, groups: dict[str, list[int]], suspicion: Suspicion, log: Log
) -> dict[str, str]:
    """Return what becomes of the rows with each value. It is blank while that is open."""
    grid, origin, name = rows.grid, rows.grid.origin, heading.name
    decisions = {
        text: log.chosen(origin, rows_topic(name, text), _DECISIONS) or "" for text in groups
    }
    unsettled = [text for text in groups if not decisions[text]]
    if log.profiled(origin, column_topic(name)) == FILTER:
        for text in unsettled:
            heading.doubt = f"{quoted(text)} is new under {quoted(name)}."
            cell, edit = grid.cell(groups[text][0], heading.cell.column), "Say if its rows count."
            log.insist(
                origin,
                cell,
                rows_topic(name, text),
                heading.doubt,
                _DECISIONS,
                edit,
                in_mapping=True,
            )
        return decisions
    if not (unsettled and suspicion.doubt):
        return decisions | dict.fromkeys(unsettled, COUNT)
    heading.doubt = suspicion.doubt
    void = {text for text, decision in suspicion.decisions.items() if decision == LEAVE_ROWS_OUT}
    options = {"Leave those out": groups.keys() - void} if void else {}
    options |= {f"All but {text}": groups.keys() - {text} for text in groups if len(groups) > 2}
    options |= {f"Only {text}": {text} for text in groups}
    options |= {ADD_UP: set(groups), "Count all rows": set(groups)}
    answer = log.ask(origin, f"rows by {name}", suspicion.doubt, [*options], in_mapping=True)
    for text in unsettled:
        if answer:
            decisions[text] = COUNT if text in options[answer] else LEAVE_ROWS_OUT
        elif log.accepts_suggestions:
            decisions[text] = suspicion.decisions.get(text, likely_decision(rows.table, text))
    if undecided := [text for text in groups if not decisions[text]]:
        if len(undecided) < len(groups):
            heading.doubt = f"Do the rows with {listed(undecided)} under {quoted(name)} count?"
        edit = "Say which rows count, or export only those, without this column."
        log.fault(origin, heading.cell, heading.doubt, edit)
        log.need(origin, f"rows by {name}")
    return decisions
