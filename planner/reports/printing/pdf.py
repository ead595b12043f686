"""The print pack as a PDF. Typst sets it, in Noto fonts, so that names print in any script."""

import json
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from typing import Any

from planner.core import wording
from planner.core.checker import Report
from planner.reports.printing.pack import BROKEN, floor_pages, summary_page
from planner.reports.printing.print_page import PrintPage
from planner.reports.stamp import Stamp

_FONT_PACKAGES = ("manimgx_fonts", "manimgx_fonts_cjk")


def can_make_pdf() -> bool:
    """Typst has no wheel for Windows on ARM."""
    return all(map(find_spec, ("typst", *_FONT_PACKAGES)))


def pack_pdf(report: Report, stamp: Stamp) -> bytes:
    import typst

    pack = {
        "name": wording.one_line(stamp.name),
        "status": stamp.status,
        "warning": "" if report.is_valid else BROKEN,
        "pages": list(map(_as_text, [summary_page(report), *floor_pages(report.evaluation)])),
    }
    # As data, never as part of the template, so that no name is read as markup.
    data = json.dumps(pack, ensure_ascii=False).encode("utf-8", "replace").decode()
    template = (files(__package__) / "pack.typ").read_bytes()
    return typst.compile(template, font_paths=_fonts(), sys_inputs={"pack": data}, pdf_tags=False)


@cache
def _fonts() -> Any:
    import typst

    folders = [str(files(package)) for package in _FONT_PACKAGES]
    return typst.Fonts(include_system_fonts=False, font_paths=folders)


def _as_text(page: PrintPage) -> dict[str, Any]:
    plain = asdict(page)
    for group in plain["groups"]:
        for row in group["rows"]:
            row["cells"] = [c if isinstance(c, str) else wording.number(c) for c in row["cells"]]
    return plain
