"""The files in a folder of exports, and the signs that one has not been written to its end."""

import csv
import hashlib
import io
import re
import time
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from planner.core.errors import Fault, InputError
from planner.workbook import FILE_TYPES
from planner.workbook.formats.limits import MAX_FILE_BYTES

# What Excel, LibreOffice, browsers, FTP clients and rsync leave beside a file while they have it.
_TEMPORARY = re.compile(
    rf"~.*|\.~lock\..*|\.[^_].*\.({'|'.join(FILE_TYPES)})(\.\w+)?"
    r"|.*\.(tmp|temp|part|partial|filepart|crdownload|lock|lck)(\.\w+)?",
    re.IGNORECASE,
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ABOUT_THE_FILE = ("docProps/", "meta.xml")  # parts of a workbook that hold the time of saving
_SETTLED_SECONDS = 2.0  # for which a file must have been left alone
EXPORT_AGAIN = "Export it again, and repeat the run."

_Listing = dict[Path, tuple[float, int]]  # when each file was written, and its size


@dataclass(frozen=True)
class ExportFile:
    """A file as it was when it was read. ``name`` is unlike that of any other in the run."""

    name: str
    content: bytes
    written: float

    @cached_property
    def digest(self) -> str:
        """A hash of the content, which is the same for a workbook that was only saved again."""
        content = self.content
        with suppress(zipfile.BadZipFile, ValueError, NotImplementedError):
            parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
            sums = (
                (x.filename, x.CRC) for x in parts if not x.filename.startswith(_ABOUT_THE_FILE)
            )
            content = ascii(sorted(sums)).encode()
        return hashlib.sha256(content).hexdigest()

    @property
    def ends_its_row(self) -> bool:
        """Whether it is text that ends with a line break."""
        return self._text.endswith(("\n", "\r"))

    def is_cut_off(self, *, ended_its_row: bool) -> bool:
        """Return whether the file ends within a row.

        Some exports never end with a line break. Then only a short last row shows a cut.
        """
        if self.ends_its_row or not self._text:
            return False
        *rows, last = self._text.splitlines()[-20:]
        separator = max("\t;|,", key="".join(rows).count)
        with suppress(csv.Error):
            lengths = [len(row) for row in csv.reader([*rows, last], delimiter=separator) if row]
            return ended_its_row or lengths[-1] < min(lengths[:-1], default=0)
        return True

    @cached_property
    def _text(self) -> str:
        """Its end, well enough for separators and line breaks in any encoding."""
        if self.content.startswith(_WORKBOOK_MARKS):
            return ""
        return (
            self.content[-100_000:].replace(b"\0", b"").rstrip(b"\x1a").decode("ascii", "replace")
        )


def is_folder(path: Path) -> bool:
    """Return whether the path stands for a folder.

    A path that is not there is taken for a folder, unless it ends as a table's file does.
    """
    return path.is_dir() or not (path.exists() or _is_table(path))


class Folders:
    """The ``files`` with tables in these folders, oldest first, without their subfolders.

    Of files with the same content there is only the newest. ``temporary`` has when each temporary
    or lock file was written, and ``others`` names what else is there.
    """

    def __init__(self, paths: Sequence[Path], without: Sequence[Path] = ()) -> None:
        self._paths, self._without = paths, {path.resolve() for path in without}
        self._listing = listing = self._listed()
        self.temporary = {x.name: listing[x][0] for x in listing if _TEMPORARY.fullmatch(x.name)}
        visible = [x for x in listing if x.name not in self.temporary and x.name[0] != "."]
        self.others = [x.name for x in visible if not _is_table(x)]
        tables = sorted(filter(_is_table, visible), key=lambda x: (listing[x][0], x.name))
        for folder in (x for x in paths if not any(path.parent == x for path in tables)):
            message = f"The folder holds no file with tables ({', '.join(FILE_TYPES)})."
            raise _refusal(folder, message, "Check that the exports ran, and write to this folder.")
        names = [path.name for path in (*tables, *without)]
        files = (
            ExportFile(x.name if names.count(x.name) == 1 else str(x), _content(x), listing[x][0])
            for x in tables
        )
        newest = {file.digest: file for file in files}
        self.files = sorted(newest.values(), key=lambda file: file.written)

    def still_written(self) -> Iterator[Fault]:
        """Yield the files that have changed, come or gone since they were read."""
        if (idle := time.time() - max(file.written for file in self.files)) >= 0:
            time.sleep(max(_SETTLED_SECONDS - idle, 0.0))
        listing = self._listed()
        for path in sorted(self._listing.keys() | listing.keys()):
            is_export = _is_table(path) or _TEMPORARY.fullmatch(path.name)
            if is_export and listing.get(path) != self._listing.get(path):
                message = "It was still being written during the run."
                yield Fault(file=path.name, message=message, remedy="Start the run later.")

    def _listed(self) -> _Listing:
        listing = {}
        for folder in self._paths:
            try:
                paths = [x for x in folder.iterdir() if x.resolve() not in self._without]
            except FileNotFoundError:
                remedy = "Check the name, and that its drive is connected."
                raise _refusal(folder, "There is no such file or folder.", remedy) from None
            except OSError as error:
                raise _unopened(folder, error) from None
            for path in paths:
                with suppress(OSError):  # it has gone meanwhile
                    if path.is_file():
                        listing[path] = (status := path.stat()).st_mtime, status.st_size
        return listing


def _is_table(path: Path) -> bool:
    return path.suffix[1:].lower() in FILE_TYPES


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)  # enough for the reader to refuse it
    except OSError as error:
        raise _unopened(path, error) from None


def _unopened(path: Path, error: OSError) -> InputError:
    remedy = "Check that this user may read it, and that no other program holds it."
    return _refusal(path, f"It cannot be opened ({error.strerror}).", remedy)


def _refusal(path: Path, message: str, remedy: str) -> InputError:
    return InputError([Fault(file=str(path), message=message, remedy=remedy)])
