"""The mapping file: profiles as TOML text that a person can edit."""

import re
import tomllib
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from planner.core.errors import Fault, InputError
from planner.core.wording import first_few
from planner.workbook import meanings, schema
from planner.workbook.formats.limits import MEGABYTE
from planner.workbook.profiles import COLUMN, ROWS_WITH, TABLE, UNIT_OF, Profile

# By section, how its topics start. The last takes all the others.
_SECTIONS = {"columns": COLUMN, "units": UNIT_OF, "rows": ROWS_WITH, "answers": ""}
_TEXTS = ("name", "source", TABLE)
_TOTAL = "total"
_FIRST_PROFILE = re.compile(rb"^\[\[profile\]\]", re.MULTILINE)
_HEAD = f"""\
# How exports are read. There is one profile for each shape of table.
#
# table    What the table holds, or "{meanings.LEAVE_OUT}".
# source   The name of the file that it was made from, and after a / that of its sheet.
# total    The quantity that it held. One that is far from this gets a warning.
# columns  What each column means: a column of that table, or a role such as
#          "{meanings.FILTER}". "{meanings.LEAVE_OUT}" sets a column aside for good.
#          "{meanings.NOT_NEEDED}" is checked in every file, in case it has come to matter.
# units    The unit of a column, such as "hours" or "t", or a factor such as "x 24".
#          A column that is not listed here has the unit that the file gives it.
# rows     For each value in a column that says which rows count: "{meanings.COUNT}"
#          or "{meanings.LEAVE_ROWS_OUT}".
# answers  The answers to other questions, by topic.
"""


def mapping_text(profiles: Iterable[Profile]) -> str:
    import tomli_w

    parts = [_HEAD]
    for profile in profiles:
        sections: dict[str, dict[str, str]] = {name: {} for name in _SECTIONS}
        for topic, answer in profile.answers.items():
            name = next(name for name, start in _SECTIONS.items() if topic.startswith(start))
            if topic != TABLE:
                sections[name][topic.removeprefix(_SECTIONS[name])] = answer
        texts: dict[str, object] = {
            "name": profile.name,
            "source": profile.source,
            TABLE: profile.table,
        }
        if profile.total:
            texts[_TOTAL] = round(profile.total, 6)
        parts.append("[[profile]]\n" + tomli_w.dumps(texts))
        parts += [f"[profile.{n}]\n{tomli_w.dumps(own)}" for n, own in sections.items() if own]
    text = "\n".join(parts)
    return f"{text}\n{_seal(text)}"


def _seal(text: str) -> str:
    return f"# As saved: {zlib.crc32(text.encode()):08x}\n"


def is_as_saved(content: bytes) -> bool:
    """Return whether it is a mapping that nobody has edited, so that replacing it loses no work."""
    text, _, last = content.decode(errors="replace").rstrip("\n").rpartition("\n")
    return f"{last}\n" == _seal(text)


def is_mapping(name: str, content: bytes) -> bool:
    return name.lower().endswith(".toml") or bool(_FIRST_PROFILE.search(content[:4000]))


def read_mapping(name: str, content: bytes) -> tuple[Profile, ...]:
    """Return the profiles in a file of that name. Raise ``InputError`` with every fault."""
    start_again = "Correct it, or save the mapping again."
    if len(content) > MEGABYTE:
        raise InputError([Fault(file=name, message="It is too large for a mapping.")])
    try:
        entries = tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError:
        message, remedy = "It is no mapping in UTF-8.", "Save it as UTF-8 text."
        raise InputError([Fault(file=name, message=message, remedy=remedy)]) from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        message = f"It cannot be read as a mapping: {error}."
        raise InputError([Fault(file=name, message=message, remedy=start_again)]) from None
    listed = entries.pop("profile", [])
    if entries or not isinstance(listed, list) or not all(isinstance(x, dict) for x in listed):
        message = "A mapping holds only profiles, each under a line [[profile]]."
        raise InputError([Fault(file=name, message=message, remedy=start_again)])
    profiles, faults = dict[str, Profile](), []
    for number, entry in enumerate(listed, 1):
        title = str(entry.get("name", "")).strip() or f"Profile {number}"
        if not (wrong := list(_faults_in_form(entry))):
            if title in profiles:
                wrong.append(("another profile has that name.", "Rename one of them."))
            profiles[title] = _profile(title, entry)
            wrong += faults_in(profiles[title])
        faults += [Fault(file=name, message=f"In '{title}', {m}", remedy=r) for m, r in wrong]
    if faults:
        raise InputError(faults)
    return tuple(profiles.values())


def _faults_in_form(entry: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in entry.items():
        if key == _TOTAL:
            if type(value) not in (int, float) or not 0 <= value < 1e300:
                yield "the total is no quantity.", "Enter a number, or take the line out."
        elif key not in (*_TEXTS, *_SECTIONS):
            yield f"'{key}' is not known.", f"Use {_one_of((*_TEXTS, *_SECTIONS))}."
        elif key in _SECTIONS and not isinstance(value, dict):
            yield f"'{key}' is no section.", f"Head it [profile.{key}]."
        else:
            texts = value if key in _SECTIONS else {key: value}
            for name in (name for name, text in texts.items() if not isinstance(text, str)):
                yield f"'{name}' is no text.", "Put both sides of the = in double quotes."


def _profile(name: str, entry: dict[str, Any]) -> Profile:
    answers = {TABLE: entry.get(TABLE, "")}
    for section, start in _SECTIONS.items():
        answers |= {start + key: answer for key, answer in entry.get(section, {}).items()}
    total = float(entry[_TOTAL]) if _TOTAL in entry else None
    return Profile(name=name, source=entry.get("source", ""), answers=answers, total=total)


def faults_in(profile: Profile) -> Iterator[tuple[str, str]]:
    """Yield the message and the remedy for each answer that the reader could not follow."""
    table, columns = profile.table, profile.meanings
    if table not in (tables := (*meanings.TABLES, meanings.LEAVE_OUT)):
        yield f"the table is '{table}'.", f"Enter {_one_of(tables)}."
        return
    known = (*meanings.meanings_in(table), meanings.NOT_NEEDED)
    for header, meaning in columns.items():
        first = next(other for other in columns if columns[other] == meaning)
        if meaning not in known:
            yield f"the column '{header}' means '{meaning}'.", f"Enter {_one_of(known)}."
        elif first != header and meanings.column_meant(table, meaning):
            yield f"'{first}' and '{header}' both mean {meaning}.", "Keep one."
    for header, unit in profile.answers_about(UNIT_OF):
        units = meanings.units_of(meanings.column_meant(table, columns.get(header, "")))
        if header == meanings.VALUES and table in schema.CROSS_SHEETS:
            units = meanings.units_of(schema.SHEETS[table].cells)
        if header not in (meanings.VALUES, *columns) and header.rpartition(" = ")[0] not in columns:
            yield f"'{header}' has a unit, but is no column.", "Spell it as under columns."
        elif unit not in units and not meanings.factor_in(unit):
            yield f"the unit of '{header}' is '{unit}'.", f"Enter {_one_of((*units, 'x 24'))}."
    for rows, answer in profile.answers_about(ROWS_WITH):
        filters = (header for header, meaning in columns.items() if meaning == meanings.FILTER)
        if answer not in (decisions := (meanings.COUNT, meanings.LEAVE_ROWS_OUT)):
            yield f"'{rows}' has '{answer}'.", f"Enter {_one_of(decisions)}."
        elif not any(rows.startswith(f"{header} = ") for header in filters):
            remedy = f"Give its column the meaning '{meanings.FILTER}'."
            yield f"'{rows}' would have no effect.", remedy


def _one_of(options: Iterable[str]) -> str:
    return "one of " + first_few((f'"{option}"' for option in options), 40, ", ")
