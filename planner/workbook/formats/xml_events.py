"""Streams a workbook's XML part without building its tree."""

from collections.abc import Callable
from typing import IO, NoReturn
from xml.parsers import expat


def stream(
    part: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call back for each tag and text. Tags keep their prefixes. Closes ``part``."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    with part:
        while chunk := part.read(1 << 18):
            parser.Parse(chunk, False)
        parser.Parse(b"", True)


def _refuse_doctype(*_: object) -> NoReturn:
    # No spreadsheet writes one, and its entities could grow without limit.
    raise ValueError("a workbook has no document type")
