"""Streams a workbook's XML part without building its tree."""

from collections.abc import Callable
from typing import IO, NoReturn
from xml.parsers import expat

# Far past any spreadsheet. Expat keeps every open tag and every name, and it scans an unfinished
# tag again with each chunk.
_MAX_DEPTH, _MAX_NAMES, _MAX_TAG_BYTES = 1_000, 10_000, 2_000_000


def stream(
    part: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call back for each tag and text. Tags keep their prefixes. Closes ``part``."""
    depth = fed = parsed = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_DEPTH:
            raise ValueError("the tags are nested too deeply")
        start(tag, attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(tag)

    names: dict[str, str] = {}
    parser = expat.ParserCreate(intern=names)
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = opened
    parser.EndElementHandler = closed
    parser.CharacterDataHandler = text
    with part:
        while chunk := part.read(1 << 18):
            parser.Parse(chunk, False)
            fed, parsed = fed + len(chunk), max(parsed, parser.CurrentByteIndex)
            if fed - parsed > _MAX_TAG_BYTES or len(names) > _MAX_NAMES:
                raise ValueError("a tag is too long, or there are too many kinds")
        parser.Parse(b"", True)


def _refuse_doctype(*_: object) -> NoReturn:
    # No spreadsheet writes one, and its entities could grow without limit.
    raise ValueError("a workbook has no document type")
