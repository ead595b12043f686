"""Reads CSV and TSV in whatever encoding and with whatever separator they were saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from planner.workbook.formats import limits, wrong_kind
from planner.workbook.formats.grid import Cell, Grid, Origin, error_value
from planner.workbook.formats.log import Log

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "Western (Windows-1252)": "cp1252",
    "Central European (Windows-1250)": "cp1250",
    "Cyrillic (Windows-1251)": "cp1251",
    "Greek (Windows-1253)": "cp1253",
    "Turkish (Windows-1254)": "cp1254",
    "Western (DOS 850)": "cp850",
    "Western (Macintosh)": "mac_roman",
    "Japanese (Windows-932)": "cp932",
    "Chinese (GBK)": "gbk",
    "Korean (Windows-949)": "cp949",
}
_SEPARATORS = "\t;|,"  # a comma last, since it also turns up in numbers and notes
_ERROR = re.compile(
    r"#(N/A|N/D|N/V|NV|DIV/0!|[¡¿]?(REF|VALUE|VALOR|NUM|NULL|NAME|NOME|NOMBRE)[!?])"
)
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[a-z][\x80-\x91\x98-\x9f¡-¨¹³£¼-¿\ufffd†‡ˆ‰‹‚ƒ„][a-z]")
_EXCEL_ROWS = 1_048_577


def text_grid(origin: Origin, content: bytes, log: Log) -> Grid:
    text = _decoded(origin, content, log).lstrip("\ufeff").rstrip("\x1a")
    if len(re.findall("[\x00-\x08\x0e-\x1a]", text[:4000])) > max(len(text[:4000]) / 50, 3):
        raise wrong_kind(origin, "a damaged file or one of another kind")
    if max(text.count("\n"), text.count("\r")) > _EXCEL_ROWS:
        message = f"The file has more than the limit of {limits.MAX_ROW:,} rows."
        raise origin.refusal(message, "Keep only the rows of the periods to plan.")
    text = text.replace("\0", "")
    if declared := re.match(r'"?sep=(.)"?[ ,;]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(text[:100_000])
    grid = Grid(Origin(origin.file, "", separator))
    for row, fields in enumerate(_rows(grid.origin, text, separator), start=1):
        if any(fields):
            for column, field in enumerate(fields, start=1):
                if field:
                    grid.put(row, column, _value(field))
    return grid


def _value(field: str) -> object:
    if field[0] == "#" and _ERROR.fullmatch(field.strip()):
        return error_value(field.strip())
    if field.startswith('="') and field.endswith('"'):  # how exports keep 007 a text in Excel
        return field[2:-1]
    # An apostrophe keeps a spreadsheet from running what follows as a formula.
    return field[1:] if field[0] == "'" and field[1:2] in tuple("=+-@#'") else field


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(origin: Origin, text: str, separator: str) -> Iterator[list[str]]:
    row = 1
    try:
        for _ in _reader(text, separator, strict=True) if '"' in text else ():
            row += 1
    except csv.Error as error:
        # An open quote swallows the rows below it. Text after a closing quote does no harm.
        swallowed = "expected after" not in str(error)
        if swallowed or any(
            "\n" in f for f in next(islice(_reader(text, separator), row - 1, None))
        ):
            message, remedy = "A quotation mark in this row is never closed.", "Close or remove it."
            raise origin.refusal(message, remedy, Cell(None, row, 1)) from None
    return _reader(text, separator)


def _separator(sample: str) -> str:
    split_rows = {
        separator: sum(len(fields) > 1 for fields in islice(_reader(sample, separator), 200))
        for separator in _SEPARATORS
    }
    most = max(split_rows.values())
    enough = min(max(0.6 * most, 2), most)
    return next(separator for separator in _SEPARATORS if split_rows[separator] >= enough)


def _decoded(origin: Origin, content: bytes, log: Log) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    head = content[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) * 0.6 and head.count(0) < len(head) * 0.6:
            return content.decode(encoding)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return _from_code_page(origin, content, log)


def _from_code_page(origin: Origin, content: bytes, log: Log) -> str:
    """Nothing in such a file says how its letters are stored, so the guess is shown."""
    question = "The file does not say which alphabet it uses."
    chosen = log.ask(origin, "encoding", question, list(_CODE_PAGES))
    mixed = content.decode("utf-8", "surrogateescape")
    sample = mixed[:200_000]
    strays = len(re.findall("[\udc80-\udcff]", sample))
    if not chosen and len(re.findall("[^\x00-\x7f]", sample)) >= 2 * strays:
        page = "UTF-8 with some Western (Windows-1252) letters"
        text = mixed.translate(
            {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        )
    else:
        page = chosen or _likeliest_page(content[:200_000])
        text = content.decode(_CODE_PAGES[page], "replace")
    word = re.search(r"\w{0,20}[^\x00-\xa0]\w{0,20}", text[:200_000])
    example = f", which gives '{word[0]}'" if word else ""
    advice = "If names look wrong, save it as CSV UTF-8."
    log.notice(origin, f"The encoding is not marked and was read as {page}{example}. {advice}")
    return text


def _likeliest_page(sample: bytes) -> str:
    western = next(iter(_CODE_PAGES))
    if not _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        return western
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", sample))
    best = from_bytes(words, cp_isolation=list(_CODE_PAGES.values())).best()
    pages = (page for page, codec in _CODE_PAGES.items() if best and codec == best.encoding)
    return next(pages, western)
