"""Keeping the user's text plain wherever Streamlit reads Markdown."""

import re
from collections.abc import Iterable, Sequence

from planner.core.wording import one_line

_MARKUP = re.compile(r"[\\`*_\[\]<>#|~$&]|:(?=[\w+-])(?!\d\d\b)|^[-+=]|(?<=:material)/")
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?=\s|$)")
# Links, emoji and arrows are made after backslashes are gone: only an unseen joiner stops them.
_REWRITTEN = re.compile(
    r":(?=//|[\w+/-]+:)(?!\d\d:)|(?<=www)(?=\.)|(?<=\S)@|[-<](?=-)|-(?=>)|[<>~](?==)", re.IGNORECASE
)
_WORD_JOINER = "\u2060"


def escape(text: object) -> str:
    """For alerts, captions, headings, metrics, help, and the labels of widgets and radio options.

    Not for the options of a select box, cells of a data frame or ``st.text``: those are plain.
    """
    plain = _REWRITTEN.sub(rf"\g<0>{_WORD_JOINER}", one_line(text).strip())
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", plain))


def bullets(lines: Iterable[object]) -> str:
    """Plain lines as a Markdown list."""
    return "\n".join(f"- {escape(line)}" for line in lines)


def first_bullets(points: Sequence[str], most: int, more: str = "And {:,} more.") -> str:
    """Return the first points as bullets. A last one, ``more``, has the number of the others."""
    rest = len(points) - most
    return bullets([*points[:most], more.format(rest)] if rest > 0 else points)
