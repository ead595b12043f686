"""Download buttons. A file is built only when it is asked for."""

import itertools
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit import runtime

from planner import workbook
from planner.core import wording
from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.editing.pins import counted
from planner.planning.actuals import adherence
from planner.plant_data.cells import PlantData
from planner.plant_data.tables import problem_in, tables_of
from planner.replanning.changes import PlanChanges
from planner.reports.excel import workbook_bytes
from planner.reports.offline_report import html_report
from planner.reports.orders_csv import orders_csv
from planner.reports.printing.change_pages import change_pages
from planner.reports.printing.fonts import missing_fonts
from planner.reports.printing.pdf import pack_pdf, pages_pdf
from planner.reports.printing.print_sheets import pages_workbook
from planner.reports.stamp import Stamp
from planner.runs import Run, StoreReader
from planner.ui.text import escape
from planner.ui.visitor import for_this_visitor, store

_TYPES = {
    "toml": "application/toml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "pdf": "application/pdf",
    "csv": "text/csv",
}
_MOST_KEPT = 20  # a browser fetches a file moments after it is built
_slots = itertools.cycle(range(_MOST_KEPT))


def download(label: str, build: Callable[[], bytes | str], name: str, **button: Any) -> None:
    """``name`` ends in .xlsx, .html, .pdf, .csv or .toml, and may hold the user's text."""
    stem, _, kind = name.rpartition(".")
    stem = re.sub(r"[^\w-]+", "-", stem).strip("-")[:80] or "plan"
    button.setdefault("icon", ":material/download:")
    file_name, mime = f"{stem}.{kind}", _TYPES[kind]
    kept = _kept(for_this_visitor(build), file_name, mime)
    st.download_button(label, kept, file_name=file_name, mime=mime, on_click="ignore", **button)


def _kept(build: Callable[[], bytes | str], file_name: str, mime: str) -> Callable[[], bytes]:
    """Return ``build``, whose file now stays until newer downloads take its slot.

    Streamlit would delete it once any two pages have been drawn, whether it was fetched or not.
    """

    def build_and_keep() -> bytes:
        built = build()
        content = built.encode() if isinstance(built, str) else built
        files, slot = runtime.get_instance().media_file_mgr, f"download-{next(_slots)}"
        files.add(content, mime, slot, file_name, is_for_static_download=True)
        return content

    return build_and_keep


def download_data(label: str, data: PlantData, name: str) -> None:
    def build() -> bytes:
        problem = problem_in(data)[0]
        return (
            workbook.workbook_bytes(problem)
            if problem
            else workbook.tables_workbook(tables_of(data))
        )

    about = "These tables as a workbook, to edit in Excel and upload again."
    download(label, build, name, help=about)


def _stamp_now(saved: StoreReader, run: Run, drawn: Stamp) -> Stamp:
    """Another plan may have been released since the page was drawn."""
    latest = saved.released()
    if drawn.version is None or latest is None:
        return drawn
    if latest.run_id == run.id:
        return Stamp(latest.name or Stamp.name, latest.time, latest.version)
    return replace(drawn, replaced_by=latest.version)


def show_change_sheet_download(run: Run, changes: PlanChanges) -> None:
    saved, kind = store(), "xlsx" if missing_fonts(run.problem, run.title) else "pdf"

    def build() -> bytes:
        stamp, report = _stamp_now(saved, run, run.stamp), check(run.problem, changes.new.plan)
        pages = change_pages(changes, run.title)
        return (pages_pdf if kind == "pdf" else pages_workbook)(report, stamp, pages)

    about = "For the shift: the lots that change, the orders that slip and the syrup room's times."
    if run.release is None:
        about += " Until you release the plan, it says that it is not released."
    name = f"Change sheet {run.title}.{kind}"
    download("Change sheet", build, name, key="change-sheet", icon=":material/print:", help=about)


def show_plan_downloads(run: Run, stamp: Stamp | None = None, key: str = "downloads") -> None:
    """The print pack, and a menu of the other files. By default stamped with the run's release."""
    problem, result = run.problem, run.result
    if result is None or (plan := result.plan) is None:
        return
    drawn, saved = stamp or run.stamp, store()
    name = drawn.name if drawn.version is None else f"{drawn.name[:60]} v{drawn.version}"
    name += "" if drawn.replaced_by is None else " replaced"

    stamp_now = partial(_stamp_now, saved, run, drawn)

    def excel() -> bytes:
        return workbook_bytes(problem, result, stamp_now(), adherence(saved))

    def pdf() -> bytes:
        return pack_pdf(check(problem, plan), stamp_now(), adherence(saved))

    pack, kind = pdf, "pdf"
    about = "The pages for the factory floor, with room for what was really made."
    if no_pdf := missing_fonts(problem, drawn.name):
        pack, kind = excel, "xlsx"
        about += f" They come as Excel. {escape(no_pdf)}"
    download(
        "Print pack",
        pack,
        f"{name}.{kind}",
        key=f"{key}-pack",
        icon=":material/print:",
        help=about,
    )
    with st.popover("Download", icon=":material/download:", key=f"{key}-menu"):
        for label, build, file, about in (
            ("Excel", excel, f"{name}.xlsx", "Every table, the print pack and the inputs."),
            (
                "Production orders",
                lambda: orders_csv(evaluate(problem, plan), stamp_now()),
                f"{name[:73]} orders.csv",
                "The lots to fill, as CSV, for the ERP system.",
            ),
            (
                "Report",
                lambda: html_report(problem, result, stamp_now(), _quality(run)),
                f"{name}.html",
                "The charts in one file that opens in any browser, offline too.",
            ),
        ):
            download(label, build, file, key=f"{key}-{label.lower()}", width="stretch")
            st.caption(about)


def _quality(run: Run) -> str:
    if run.result is None or run.tags.get("own_plan"):
        return "This is the planner's own plan. It keeps every rule, but a cheaper one may exist."
    ending = "" if run.state == "done" else "The search did not run to its end. "
    return ending + wording.gap_in_words(run.result, run.problem.currency, *counted(run.problem))
