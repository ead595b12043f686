"""Damages workbooks at random. The same kind and seed always give the same file."""

import io
import re
import struct
import zipfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from random import Random

from planner import workbook
from planner.core.errors import InputError
from planner.generator import random_plant
from planner.workbook.formats import grids_of
from planner.workbook.formats.log import Log
from planner.workbook.formats.xlsb import _records

KINDS = ("xlsx", "xlsb", "ods")

_PARSED = re.compile(r"_rels/\.rels|xl/(_rels/|worksheets/)?[^/]+|content\.xml|mimetype|META.*")
_COUNTS = (0, 1, 2, 14, 255, 2_000, 16_384, 199_999, 1_048_576, 2**31 - 1, 2**32 - 1)
_VALUES = [str(count).encode() for count in _COUNTS] + (
    b"|-1|-2000000000|0.5|1e308|-1e308|1e-320|nan|inf|2899999.9|true|s|b|d|e|str|inlineStr|A0|"
    b"XFD1048576|B2:BXX199999|C3:A1|0001-01-01|9999-12-31T23:59:59|2026-11-02T06:00:00+14:00|"
    b"PT99999999999H|-P999999999D|float|percentage|date|time|_xD800_|../..|\xc2\xb2|%b|%b"
    % (b"9" * 400, b"Week 1 " * 4_000)
).split(b"|")
_FORMATS = ("0%", "[h]:mm", "mmm-yy", "d h", '0" h"', "0,,", "0" + "," * 200, "0" * 250, '";[' * 80)
_ATTRIBUTES = (
    *(b"table:number-%b" % n for n in (b"rows-repeated", b"columns-repeated", b"rows-spanned")),
    *(b"table:number-columns-spanned", b"table:visibility", b"text:c", b"hidden", b"s", b"t"),
)
_EXTRAS = (
    b'<mergeCell ref="B2:XFD1048576"/>',
    b'<mergeCell ref="A2:A199999"/>',
    b'<col min="1" max="4294967295" hidden="1"/>',
    b'<row hidden="1"/>',
    b"<autoFilter/>",
    b"<f/>",
    b'<text:s text:c="2000000000"/>',
    b'<table:table-column table:visibility="collapse" table:number-columns-repeated="99999"/>',
)


def _spot(random: Random, pattern: bytes, part: bytes) -> tuple[int, int]:
    spans = [match.span() for match in re.finditer(pattern, part)]
    return random.choice(spans or [(0, 0)])


def _bytes(random: Random, part: bytes) -> bytes:
    at = random.randrange(len(part) + 1)
    end = at + random.choice((1, 2, 4, 60))
    flipped = bytes(byte ^ 1 << random.randrange(8) for byte in part[at:end])
    new = random.choice((flipped, flipped, b"\xff" * (end - at), b"", part[at:end] * 50, None))
    return part[:at] if new is None else part[:at] + new + part[end:]


def _value(random: Random, part: bytes) -> bytes:
    texts, numbers, attributes = rb"(?<=>)[^<>]+(?=</)", rb'(?<=")\d+(?=")', rb'(?<==")[^"]*'
    at, end = _spot(random, random.choice((texts, numbers, attributes)), part)
    return part[:at] + random.choice(_VALUES) + part[end:]


def _attribute(random: Random, part: bytes) -> bytes:
    _, at = _spot(random, rb"<(c|row|col|table:table-(cell|row|column))\b", part)
    return b'%b %b="%d"%b' % (
        part[:at],
        random.choice(_ATTRIBUTES),
        random.choice(_COUNTS),
        part[at:],
    )


def _number_format(random: Random, part: bytes) -> bytes:
    at, end = _spot(random, rb'(?<=formatCode=")[^"]*', part)
    code = "".join(random.choices(_FORMATS, k=random.randint(1, 2))).replace('"', "&quot;")
    return part[:at] + code.encode() + part[end:] if end else _value(random, part)


def _element(random: Random, part: bytes) -> bytes:
    at, end = _spot(random, rb"<[\w:-]+[^<>]*>", part)
    name = re.split(rb"[\s/>]", part[at + 1 : end])[0]
    closing = b"</%b>" % name
    if not part[at:end].endswith(b"/>"):
        end = max(end, part.find(closing, at) + len(closing))
    old, times = part[at:end], random.choice((1, 2, 300))
    nested = b"<%b>" % name * times + old + closing * times
    new = random.choice((b"", old * (times + 1), nested, old + random.choice(_EXTRAS) * times))
    return part[:at] + new + part[end:]


def record(kind: int, body: bytes, size: int | None = None) -> bytes:
    """One record of an xlsb part, which may claim a wrong ``size``."""
    head = bytearray()
    for number in (kind, len(body) if size is None else size):
        while number > 0x7F:
            head.append(number & 0x7F | 0x80)
            number >>= 7
        head.append(number)
    return bytes(head) + body


def _record(random: Random, part: bytes) -> bytes:
    try:
        records = list(_records(part))
        kind, body = records[index := random.randrange(len(records))]
    except (ValueError, IndexError):  # an earlier change has broken the part
        return part
    old, at = record(kind, body), random.randrange(0, len(body) + 1, 4)
    counts = struct.pack("<5I", *random.choices(_COUNTS, k=5))
    real = struct.pack("<d", float(random.choice(("nan", "inf", "-1", "1e308", "2899999.9"))))
    code = random.choice(_FORMATS)
    changes = (
        b"",
        old * random.choice((2, 300)),
        record(kind, body, random.choice(_COUNTS)),
        record(kind, body[:at]),
        record(random.choice((*range(20), 62, 156)), body),
        record(kind, body[:at] + counts[:4] + body[at + 4 :]),
        record(5, body[:8] + real),
        old + record(random.choice((0, 60, 161, 176)), counts),
        old + record(44, struct.pack("<HI", 0, len(code)) + code.encode("utf-16-le")),
    )
    pieces = [record(*each) for each in records]
    pieces[index] = random.choice(changes)
    return b"".join(pieces)


@cache
def _originals(kind: str) -> list[dict[str, bytes]]:
    saved = sorted((Path(__file__).parent / "saved").glob(f"*.{kind}"))
    contents = [path.read_bytes() for path in saved]
    if kind == "xlsx":
        plant = random_plant(0, items=3, syrups=2, periods=2, lines=2, orders=3)
        contents.append(workbook.workbook_bytes(plant))
    archives = (zipfile.ZipFile(io.BytesIO(content)) for content in contents)
    return [{n: a.read(n) for n in a.namelist() if _PARSED.fullmatch(n)} for a in archives]


def packed(parts: dict[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, method)
    return content.getvalue()


def mutant(kind: str, seed: int) -> bytes:
    """Most changes are made inside the parts, so that the checksums let the parsers see them."""
    random = Random(f"{kind} {seed}")
    parts = dict(random.choice(_originals(kind)))
    weights = [8 if re.search(r"sheet\d|content|Strings|styles", name) else 1 for name in parts]
    for name in random.choices(list(parts), weights, k=random.choice((1, 1, 2, 4))):
        changes: list[Callable[[Random, bytes], bytes]] = [_record] * 6
        if not name.endswith(".bin"):
            changes = [_value, _value, _element, _element]
            changes += [_number_format if "styles" in name else _attribute] * 2
        parts[name] = random.choice([_bytes, *changes])(random, parts[name])
    if random.random() < 0.03:
        del parts[random.choice(list(parts))]
    content = packed(parts)
    if random.random() < 0.1:  # a field of one of the zip's own headers, or any of its bytes
        at = _spot(random, rb"PK(\x01\x02|\x03\x04|\x05\x06)", content)[1] + random.randrange(42)
        changed = content[:at] + random.randbytes(1) + content[at + 1 :]
        return random.choice((changed, _bytes(random, content)))
    return content


def outcome(content: bytes) -> str:
    """Return "read" or "refused". Anything but a reading or a clear refusal raises."""
    reading = workbook.load([("plant", content)])
    assert reading.tables
    assert reading.is_readable or reading.faults
    assert all(fault.message and fault.remedy for fault in reading.faults), reading.faults
    if any("damaged" in fault.message for fault in reading.faults):
        _raise_what_is_hidden(content)
    return "read" if reading.is_readable else "refused"


def _raise_what_is_hidden(content: bytes) -> None:
    """Running out of memory or stack is reported as damage too, but is a fault of the parser."""
    try:
        for _ in grids_of(("plant", content), Log()):
            pass
    except InputError as error:
        if isinstance(error.__cause__, MemoryError | RecursionError):
            raise error.__cause__ from None
