"""Opens a file by what it holds, whatever its name says, and gives its sheets one by one."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from planner.core.errors import InputError
from planner.workbook.formats import limits
from planner.workbook.formats.grid import Grid, Origin, password_protected, wrong_kind
from planner.workbook.formats.log import Log
from planner.workbook.formats.package import Package, read_member
from planner.workbook.reading import Source

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OTHER_KINDS = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"Rar!": "a compressed archive",
    b"7z\xbc\xaf": "a compressed archive",
    b"{\\rtf": "a text document",
}
_WEB_PAGE = re.compile(
    rb"(<\?xml[^>]*>\s*)?<(!doctype|!--|html|head|meta|body|table|style|div)\b"
    rb"|mime-version:|from: <saved by|content-type: *(text/html|multipart)",
    re.IGNORECASE,
)


def grids_of(source: Source, log: Log) -> Iterator[Grid]:
    """Raises ``InputError`` for a file that cannot be opened or is past the limits."""
    origin, content = _content(source)
    try:
        yield from _grids(origin, content, log)
    except InputError:
        raise
    except Exception as error:  # zip, XML and xls parsers fail on damage in too many ways to list
        remedy = "Open it in Excel and save it again, or get a fresh copy."
        raise origin.refusal("The file is damaged or incomplete.", remedy) from error


def _content(source: Source) -> tuple[Origin, bytes]:
    if isinstance(source, tuple):
        origin, content = Origin(source[0] or "upload"), bytes(source[1])
    else:
        path = Path(source)
        origin = Origin(path.name or str(path))
        try:
            with path.open("rb") as file:
                content = file.read(limits.MAX_FILE_BYTES + 1)
        except FileNotFoundError:
            raise Origin(str(path)).refusal("There is no such file.", "Check the name.") from None
        except (OSError, ValueError) as error:
            if path.is_dir():
                raise origin.refusal("This is a folder.", "Name the files in it.") from None
            message = f"The file cannot be opened: {getattr(error, 'strerror', error)}."
            raise origin.refusal(message, "Close it in other programs and try again.") from None
    if not content.strip():
        raise origin.refusal("The file is empty.", "Save or export it again.")
    if len(content) > limits.MAX_FILE_BYTES:
        size = limits.MAX_FILE_BYTES // limits.MEGABYTE
        remedy = "Copy the planning tables into a file of their own."
        raise origin.refusal(f"The file is larger than the limit of {size} MB.", remedy)
    return origin, content


def _grids(origin: Origin, content: bytes, log: Log) -> Iterator[Grid]:
    start = content[:400].removeprefix(b"\xef\xbb\xbf").lstrip()
    markup = start.replace(b"\0", b"").lstrip(b"\xff\xfe \r\n")  # it may be in UTF-16
    if content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield from _unpacked(origin, archive)
    elif content.startswith(_COMPOUND_FILE):
        from planner.workbook.formats.xls import xls_grids

        if "EncryptedPackage".encode("utf-16-le") in content:
            raise password_protected(origin)
        yield from xls_grids(origin, content)
    elif kind := next((k for mark, k in _OTHER_KINDS.items() if start.startswith(mark)), None):
        raise wrong_kind(origin, kind)
    elif _WEB_PAGE.match(markup):
        raise wrong_kind(origin, "a web page")
    elif markup.startswith(b"<?xml"):
        raise wrong_kind(origin, "an XML file")
    else:
        from planner.workbook.formats.delimited import text_grid

        yield text_grid(origin, content, log)


def _unpacked(origin: Origin, archive: zipfile.ZipFile) -> Iterator[Grid]:
    # zipfile never gives more than a member's declared size, so the declared sizes can be trusted.
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        size = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        remedy = "Copy the planning tables into a file of their own."
        raise origin.refusal(f"Unpacked, the file is larger than the limit of {size} MB.", remedy)
    names = set(archive.namelist())
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise password_protected(origin)
    package = Package(archive)
    if package.main.startswith(("/word/", "/ppt/")):
        raise wrong_kind(origin, "a text document or a presentation")
    if package.main.endswith(".bin"):
        from planner.workbook.formats.xlsb import xlsb_grids

        yield from xlsb_grids(origin, package)
    elif package.main:
        from planner.workbook.formats.xlsx import xlsx_grids

        yield from xlsx_grids(origin, package)
    elif "mimetype" in names and b"opendocument.spreadsheet" in read_member(archive, "mimetype"):
        from planner.workbook.formats.ods import ods_grids

        if "content.xml" not in names or b"encryption-data" in read_member(archive, _MANIFEST):
            raise password_protected(origin)
        yield from ods_grids(origin, archive)
    elif "word/document.xml" in names or "mimetype" in names:
        raise wrong_kind(origin, "a text document or a presentation")
    else:
        raise origin.refusal("This is a zip archive, not a workbook.", "Unpack it first.")


_MANIFEST = "META-INF/manifest.xml"
