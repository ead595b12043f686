"""Makes the profile that would read a table as it has just been read."""

from planner.workbook import meanings, schema
from planner.workbook.cells.names import fold
from planner.workbook.cells.units import header_scale
from planner.workbook.formats.grid import Origin
from planner.workbook.formats.log import Log, key_of_choice
from planner.workbook.layout.column_units import unit_read_in
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.opened_file import SheetUse
from planner.workbook.layout.profile_match import is_made_from, lasting_words, looks_like, source_of
from planner.workbook.meanings import FILTER, NOT_NEEDED, VALUES
from planner.workbook.profiles import (
    LOOKS_LIKE,
    NAME,
    TABLE,
    Profile,
    column_topic,
    rows_topic,
    unit_topic,
)

_LONGEST_NAME = 80


def answers_of(use: SheetUse, log: Log, *, is_first_in_file: bool) -> dict[str, str]:
    """Return the answers by topic. One about the table, a column or rows is blank if it is open.

    What the matched profile says of columns and values that are not here today still holds.
    """
    origin = use.grid.origin
    answers = _still_holding(log.matched.get(origin), use) | {TABLE: use.table}
    if use.table in (schema.DEMAND, schema.ORDERS) and (other := looks_like(use.grid, use.name)):
        answers[LOOKS_LIKE] = other
    for heading in use.headings:
        name = heading.name
        if name != VALUES:
            answers[column_topic(name)] = _meaning(heading)
        if heading.role == FILTER:
            answers |= {rows_topic(name, value.text): value.answer for value in heading.tally}
        else:
            _set(
                answers, {topic: "" for topic in answers if topic.startswith(rows_topic(name, ""))}
            )
            _set(answers, {unit_topic(name, value.text): value.answer for value in heading.tally})
        _set(answers, {unit_topic(name): _unit(heading)})
    # A question about the whole file goes with its first table.
    origins = (origin, Origin(origin.file)) if is_first_in_file else (origin,)
    for question in (q for q in log.questions.values() if not q.is_in_mapping):
        if any(question.key == key_of_choice(one, question.topic) for one in origins):
            _set(answers, {question.topic: question.answer or ""})
    return answers


def _set(answers: dict[str, str], new: dict[str, str]) -> None:
    """A blank takes an answer away."""
    answers |= new
    for topic in (topic for topic, answer in new.items() if not answer):
        del answers[topic]


def _still_holding(matched: Profile | None, use: SheetUse) -> dict[str, str]:
    """A column whose meaning another one has now is forgotten, with its unit."""
    if matched is None or matched.table != use.table:
        return {}
    read = {heading.meaning for heading in use.headings if heading.column}
    replaced = [header for header, meaning in matched.meanings.items() if meaning in read]
    gone = {*map(column_topic, replaced), *map(unit_topic, replaced)}
    return {topic: answer for topic, answer in matched.answers.items() if topic not in gone}


def _meaning(heading: Heading) -> str:
    """What a replan writes is known by its name alone, so no mapping can name it."""
    if heading.is_open:
        return ""
    return NOT_NEEDED if heading.column in schema.BEGUN_COLUMNS else heading.meaning or NOT_NEEDED


def _unit(heading: Heading) -> str:
    """A unit that a title states is left to the file, as the next export's may differ."""
    column, scale = heading.column, heading.scale
    is_in_header = column and scale and header_scale(heading.name, column.unit) == scale
    if heading.unit or (is_in_header and scale and scale.factor != 1):
        return unit_read_in(heading)
    return ""


def own_profile(use: SheetUse, log: Log) -> Profile | None:
    """Return the profile that this reading brings up to date. Another export's only fills in."""
    matched = log.matched.get(use.grid.origin)
    return (
        matched
        if matched and (is_made_from(matched, use.grid.origin) or not matched.is_stored)
        else None
    )


def name_of(use: SheetUse, taken: dict[str, object], log: Log) -> str:
    """Return a name that is not ``taken`` by a table of another shape, and take it.

    Tables of one kind and shape share a name, as the files of several lines do.
    """
    matched, source = own_profile(use, log), source_of(use.grid.origin)
    wished = (log.given(use.grid.origin, NAME, by_topic=False) or "").strip()[:_LONGEST_NAME]
    if matched and wished in ("", matched.name):
        return matched.name
    shape = use.table, [h.name for h in use.headings if h.name != VALUES] or source
    title = use.table if use.table in meanings.TABLES else "Unused table"
    words = [
        w for w in dict.fromkeys(lasting_words(source)) if w not in f"sheet {fold(title)}".split()
    ]
    base = wished or (f"{title} from {' '.join(words)}" if words else title)
    names = (base, *(f"{base} ({number})" for number in range(2, len(taken) + 3)))
    return next(name for name in names if taken.setdefault(name, shape) == shape)
