"""The print pack's pages as Excel sheets: for the lines, the syrup room and the overview."""

from collections.abc import Iterator, Sequence

from planner.core.checker import Report
from planner.reports.adherence import LineAdherence
from planner.reports.printing.overview_page import overview_page
from planner.reports.printing.pack import BROKEN, floor_pages
from planner.reports.printing.print_page import Cell, Heading, PrintPage, Row
from planner.reports.sheet_numbers import as_on_pages
from planner.reports.stamp import Stamp
from planner.workbook.writing.cell_writer import FAINT, INK, WARNING, Style
from planner.workbook.writing.sheet_writer import HEADER, LEFT, RIGHT, Book, Page

_SHEETS = {"line": "Print lines", "syrup": "Print syrup room"}
_LINE_POINTS = 17
_LINES_A_PAGE = 51  # under the title, on a sheet shrunk to the width of A4
_LEAST_WIDTH = 130  # in letters, so that it is shrunk enough for those to fit
_OVERVIEW = "Print overview"
_NAME_WIDTH, _LEAST_COLUMNS = 24, 8


def add_print_sheets(book: Book, report: Report, stamp: Stamp) -> None:
    pages = floor_pages(report.evaluation)
    for kind, name in _SHEETS.items():
        if own := [page for page in pages if page.kind == kind]:
            _add_sheet(book.page(name), own, stamp, _warning(report, stamp))


def pages_workbook(report: Report, stamp: Stamp, pages: list[PrintPage]) -> bytes:
    """Return a workbook with a sheet for each of the pages."""
    stamp = stamp.on(report.evaluation.problem)
    book = Book(footer=str(stamp))
    for page in pages:
        _add_sheet(book.page(page.title), [page], stamp, _warning(report, stamp))
    return book.content()


def _add_sheet(sheet: Page, pages: list[PrintPage], stamp: Stamp, warning: str) -> None:
    sheet.is_upright = True
    widths = [heading.width for heading in pages[0].headings if heading.width]
    stretch = max(_LEAST_WIDTH / sum(widths), 1.0)
    sheet.widths = {column: width * stretch for column, width in enumerate(widths)}
    for page in pages:
        _add_page(sheet, page, stamp, warning)


def _warning(report: Report, stamp: Stamp) -> str:
    return stamp.warning if report.is_valid else BROKEN


def add_overview_sheet(
    book: Book, report: Report, stamp: Stamp, adherence: Sequence[LineAdherence] | None
) -> None:
    sheet, page = book.page(_OVERVIEW), overview_page(report.evaluation, adherence)
    count = max(_LEAST_COLUMNS, *(len(section.columns) for section in page.sections))
    sheet.is_upright = True
    sheet.widths = dict.fromkeys(range(count), (_LEAST_WIDTH - _NAME_WIDTH) / (count - 1))
    sheet.widths[0] = _NAME_WIDTH
    sheet.widths[count - 1] = max(sheet.widths[count - 1], len("Changeover") + 3)
    sheet.title(page.title, str(stamp))
    sheet.paragraph(page.about, count, _LEAST_WIDTH)
    sheet.line(_warning(report, stamp), bold=True, font_color=WARNING)
    for name, value in page.figures.items():
        sheet.put(sheet.row, 1, value, Style(bold=True))
        sheet.line(name)
    for section in page.sections:
        sheet.row += 1
        sheet.line(section.title, bold=True, font_color=INK)
        for sentence in section.sentences:
            sheet.paragraph(sentence, count, _LEAST_WIDTH)
        if section.rows:
            sheet.set_height(sheet.row, 2 * _LINE_POINTS)
            ruled = Style(is_ruled=True)
            for cells, style in (
                (section.columns, HEADER),
                *((row, ruled) for row in section.rows),
            ):
                for column, cell in enumerate(cells):
                    sheet.put(sheet.row, column, cell, style | (RIGHT if column else LEFT))
                sheet.row += 1


def _add_page(sheet: Page, page: PrintPage, stamp: Stamp, warning: str) -> None:
    headings = [heading for heading in page.headings if heading.width]
    for rows in _by_sheet_of_paper(page, list(sheet.widths.values())):
        if sheet.row:
            sheet.break_before(sheet.row)
        sheet.title(page.title, str(stamp))
        note, *warnings = page.notes
        sheet.line(note)
        text = " ".join([*page.alerts, *warnings, warning]).strip()
        sheet.paragraph(text, len(headings), _LEAST_WIDTH, bold=True, font_color=WARNING)
        for column, heading in enumerate(headings if rows else ()):
            sheet.put(sheet.row, column, heading.name, HEADER | _side(heading))
        sheet.set_height(sheet.row, 2 * _LINE_POINTS)
        for cells, style, lines in rows:
            sheet.row += 1
            sheet.set_height(sheet.row, lines * _LINE_POINTS)
            for column, (heading, cell) in enumerate(zip(headings, cells, strict=True)):
                sheet.put(sheet.row, column, cell, style | _style(heading, cell))
        sheet.row += 2


def _by_sheet_of_paper(
    page: PrintPage, widths: Sequence[float]
) -> Iterator[list[tuple[list[Cell], Style, int]]]:
    """Each row's cells, style and lines of text. A group is split only if it has to be."""
    paper: list[tuple[list[Cell], Style, int]] = []
    for group in page.groups:
        labels = [""] * len(group.rows)
        parts = group.label.split("\n")
        labels[: len(parts)] = parts if len(parts) <= len(labels) else [group.label]
        rows = []
        for index, (label, row) in enumerate(zip(labels, group.rows, strict=True)):
            cells = [label, *row.cells] if page.headings[0].width else list(row.cells)
            rows.append((cells, _row_style(row, is_first=not index), _lines(cells, widths)))
        if paper and _LINES_A_PAGE - _height(paper) < _height(rows) <= _LINES_A_PAGE:
            yield paper
            paper = []
        for one in rows:
            if paper and _height([*paper, one]) > _LINES_A_PAGE:
                yield paper
                paper = []
            paper.append(one)
    yield paper


def _height(rows: list[tuple[list[Cell], Style, int]]) -> int:
    return sum(lines for _, _, lines in rows)


def _lines(cells: list[Cell], widths: Sequence[float]) -> int:
    return max(
        sum(int(len(part) / width) + 1 for part in cell.split("\n")) if isinstance(cell, str) else 1
        for cell, width in zip(cells, widths, strict=True)
    )


def _row_style(row: Row, *, is_first: bool) -> Style:
    style = Style(is_ruled=True, text_wrap=True, starts_group=is_first)
    return style | Style(font_color=FAINT) if row.is_minor else style


def _side(heading: Heading) -> Style:
    return RIGHT if heading.kind == "number" else LEFT


def _style(heading: Heading, cell: Cell) -> Style:
    style = _side(heading) | Style(is_boxed=heading.kind == "blank")
    return style if isinstance(cell, str) else style | Style(num_format=as_on_pages(cell))
