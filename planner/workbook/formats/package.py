"""The parts of an Excel workbook, found through its relationships."""

import posixpath
from typing import IO
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from planner.workbook.formats import limits
from planner.workbook.formats.xml_events import stream


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _plain(name: str) -> str:
    """Programs differ in letter case, slashes and escapes."""
    return posixpath.normpath("/" + unquote(name).replace("\\", "/").lstrip("/")).lower()


def open_member(archive: ZipFile, name: str) -> IO[bytes]:
    # No spreadsheet uses another method, and zipfile unpacks the others without any bound.
    if archive.getinfo(name).compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise ValueError("a part is packed by an unusual method")
    return archive.open(name)


def read_member(archive: ZipFile, name: str) -> bytes:
    """Given no size, zipfile unpacks all there is before it cuts to the declared one."""
    with open_member(archive, name) as member:
        return member.read(archive.getinfo(name).file_size)


class Package:
    """``main`` is the workbook's part, if there is one. It links to the others by id and kind."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {_plain(name): name for name in archive.namelist()}
        linked = (path for _, kind, path in self._links("/") if kind == "officeDocument")
        usual = (*linked, "/xl/workbook.xml", "/xl/workbook.bin")
        self.main = next((path for path in usual if path in self._members), "")
        links = self._links(self.main) if self.main else []
        self.by_id = {name: path for name, _, path in links}
        self.by_kind = {kind: path for _, kind, path in links if path in self._members}
        self._taken: set[str] = set()

    def take_sheet(self, link: str) -> str:
        """Return the sheet's path. A part read many times would get round the size limit."""
        if (path := self.by_id[link]) in self._taken:
            raise ValueError("two sheets share a part")
        self._taken.add(path)
        return path

    def open(self, path: str) -> IO[bytes]:
        return open_member(self._archive, self._members[path])

    def read(self, path: str) -> bytes:
        return read_member(self._archive, self._members[path])

    def tags(self, path: str, wanted: frozenset[str]) -> list[tuple[str, dict[str, str]]]:
        tags = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            if local(tag) in wanted:
                tags.append((local(tag), {local(k): v for k, v in attributes.items()}))
                if len(tags) > limits.MAX_CELLS:
                    raise ValueError("there are more styles or links than there can be cells")

        stream(self.open(path), start)
        return tags

    def _links(self, part: str) -> list[tuple[str, str, str]]:
        folder, name = posixpath.split(part)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        links = self.tags(path, frozenset({"Relationship"})) if path in self._members else []
        return [
            (a["Id"], a["Type"].rpartition("/")[2], _plain(posixpath.join(folder, target)))
            for _, a in links
            for target in (a["Target"].replace("\\", "/"),)
        ]
