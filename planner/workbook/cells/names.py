"""Names of items, syrups and periods: tidying them, and finding the one that a cell means."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import datetime, time
from functools import lru_cache
from typing import Any

from planner.core.wording import first_few
from planner.workbook.problem_rows import as_text

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_LOOKALIKES = str.maketrans("_–—‑‘’“”", " ---''\"\"")
_COUNTED_IN = re.compile(
    r"\s*[(\[](cases?|units?|un|pcs|qty|bottles?|packs?|caixas?|cx|cajas?|unidades?)[)\]]$"
)
_NUMBERED_PERIOD = re.compile(
    r"(?:weeks?|wk|w|cw|kw|semana|sem|s|period|periodo|per|p|t)?[ .#-]*0*(\d{1,18})(?:\.0)?"
)


def label(value: Any) -> str:
    """A cell as a name: 7.0 is "7", a date is written year first, and spaces are tidied."""
    if type(value) is str:
        return _tidied(value)
    if isinstance(value, datetime) and value.time() == time() and value.tzinfo is None:
        value = value.date()
    return _tidied(as_text(value))


@lru_cache(maxsize=8192)
def _tidied(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


@lru_cache(maxsize=8192)
def fold(name: str) -> str:
    """The same for names that differ only in case, spaces and underscores."""
    return " ".join(name.translate(_LOOKALIKES).casefold().split()) or name


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_fold = {fold(candidate): candidate for candidate in known}
    found = difflib.get_close_matches(fold(name)[:100], by_fold, n=1, cutoff=cutoff)
    return by_fold[found[0]] if found else None


def quoted(name: Any) -> str:
    """For a message: in quotes, and cut if it is a paragraph."""
    text = label(name)
    return f"'{text[:77]}...'" if len(text) > 80 else f"'{text}'"


def listed(names: Iterable[Any], most: int = 6) -> str:
    return first_few(map(quoted, names), most, ", ")


@lru_cache(maxsize=4096)
def period_number(name: str) -> str | None:
    """ "3" for Week 3, W03, Semana 3 and 3."""
    match = _NUMBERED_PERIOD.fullmatch(unaccented(fold(name)))
    return match[1] if match else None


@lru_cache(maxsize=8192)
def _loose(name: str) -> str:
    """Without accents, spaces, hyphens or a closing "(cases)"; codes without leading zeros."""
    text = _COUNTED_IN.sub("", unaccented(fold(name)))
    if code := re.fullmatch(r"'?0*(\d+)(?:[.,]0)?", text):
        return code[1]
    return re.sub(r"(?<!\d)[ -]|[ -](?!\d)|\.$", "", text)


class Names:
    """The known names of one kind. A looser spelling counts only if it fits exactly one."""

    def __init__(
        self, kind: str, names: Iterable[str], aliases: Iterable[tuple[str, str]] = ()
    ) -> None:
        """``aliases`` are pairs of another name and the known one, and are tried last."""
        self.kind = kind
        self.names = list(names)
        keys: list[Callable[[str], str | None]] = [str, fold, _loose]
        if kind == "period":
            keys.append(period_number)
        self._indexes = [(key, self._index(key)) for key in keys]
        meant: dict[str | None, list[str]] = {}
        for alias, name in dict.fromkeys((fold(alias), name) for alias, name in aliases):
            meant.setdefault(alias, []).append(name)
        self._indexes.append((fold, meant))

    def _index(self, key: Callable[[str], str | None]) -> dict[str | None, list[str]]:
        index: dict[str | None, list[str]] = {}
        for name in self.names:
            index.setdefault(key(name), []).append(name)
        index.pop(None, None)
        return index

    def find(self, name: str) -> str | None:
        for key, index in self._indexes:
            if found := index.get(key(name)):
                return found[0] if len(found) == 1 else None
        return None
