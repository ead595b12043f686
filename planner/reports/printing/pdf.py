"""The print pack as a PDF. Typst sets it."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from importlib.resources import files
from typing import Any

import typst

from planner.core import wording
from planner.core.checker import Report
from planner.reports.adherence import LineAdherence
from planner.reports.printing.fonts import fonts
from planner.reports.printing.overview_page import overview_page
from planner.reports.printing.pack import BROKEN, floor_pages, summary_page
from planner.reports.printing.print_page import PrintPage
from planner.reports.stamp import Stamp


def pack_pdf(
    report: Report, stamp: Stamp, adherence: Sequence[LineAdherence] | None = None
) -> bytes:
    pages = [summary_page(report), *floor_pages(report.evaluation)]
    return pages_pdf(report, stamp, pages, asdict(overview_page(report.evaluation, adherence)))


def pages_pdf(
    report: Report, stamp: Stamp, pages: list[PrintPage], overview: dict[str, Any] | None = None
) -> bytes:
    pack = {
        "name": wording.one_line(stamp.name),
        "status": stamp.on(report.evaluation.problem).status,
        "warning": stamp.warning if report.is_valid else BROKEN,
        "pages": list(map(_as_text, pages)),
        "overview": overview,
    }
    # As data, never as part of the template, so that no name is read as markup.
    data = json.dumps(pack, ensure_ascii=False).encode("utf-8", "replace").decode()
    template = (files(__package__) / "pack.typ").read_bytes()
    return typst.compile(template, font_paths=fonts(), sys_inputs={"pack": data}, pdf_tags=False)


def _as_text(page: PrintPage) -> dict[str, Any]:
    plain = asdict(page)
    for group in plain["groups"]:
        for row in group["rows"]:
            row["cells"] = [c if isinstance(c, str) else wording.number(c) for c in row["cells"]]
    return plain
