"""Writes the input tables, each header with its help, and the Help sheet."""

from planner.workbook import schema
from planner.workbook.problem_rows import Plain
from planner.workbook.schema import SETTING_ROWS, SHEETS, Column
from planner.workbook.writing.cell_writer import FAINT
from planner.workbook.writing.sheet_writer import Book, Page

TEMPLATE_SHEETS = [name for name in SHEETS if name not in schema.PAST_SHEETS]
_SHEETS = SHEETS | {schema.ACTUALS: schema.ACTUALS_SHEET}
_CHOICES = {"Combine changeovers": ["sum", "max"], "Demand due": ["period end", "daily"]}


def add_input_sheet(book: Book, name: str, table: Plain) -> Page:
    page = book.page(name)
    is_list = name == schema.TIMES and table.columns[0] != schema.CORNER
    sheet = _SHEETS[schema.LINE_CHANGEOVERS if is_list else name]
    columns = [sheet.column(header) for header in table.columns]
    if is_list:
        columns[0] = schema.LONG_FORMS[name][-1]
    if name != schema.SETTINGS:
        page.text_columns = {index for index, column in enumerate(columns) if column.kind == "text"}
    page.table(table)
    page.mark_as_input()
    for index, column in enumerate(columns):
        page.note(0, index, column.full_help)
        if not table.rows:
            page.widths[index] = 20
    if name == schema.SETTINGS:
        _explain_settings(page, table)
    return page


def _explain_settings(page: Page, table: Plain) -> None:
    settings = {setting.name: setting for setting in SETTING_ROWS}
    for row, (name, _) in enumerate(table.rows, start=1):
        setting = settings[name]
        page.note(row, 0, setting.full_help)
        if options := ["yes", "no"] if setting.kind == "yes_no" else _CHOICES.get(name):
            page.choices(row, 1, options)


def described_columns(name: str) -> list[tuple[str, Column]]:
    """A sheet's columns, or the settings, under the names that the help gives them."""
    sheet = _SHEETS[name]
    columns = SETTING_ROWS if name == schema.SETTINGS else sheet.columns
    described = [(column.name, column) for column in columns]
    if sheet.cells:
        described.append((f"One per {'period' if name == schema.DEMAND else 'item'}", sheet.cells))
    return described


def _required(column: Column) -> str:
    return f"required, unless {column.unless}" if column.unless else "required"


def add_help_sheet(book: Book) -> None:
    page = book.page(schema.HELP_SHEET)
    page.title(
        "How to fill in this workbook",
        "The sheets hold a small synthetic example: replace it with your plant. "
        "Optional sheets may stay empty.",
    )
    for name in TEMPLATE_SHEETS:
        sheet = SHEETS[name]
        page.row += name == schema.ITEMS
        page.line(name if sheet.required else f"{name} (optional)", bold=True, font_size=13)
        page.line(sheet.help, font_color=FAINT)
        rows = [
            [header, column.help, column.default or _required(column)]
            for header, column in described_columns(name)
            if column not in schema.BEGUN_COLUMNS
        ]
        first = "Setting" if name == schema.SETTINGS else "Column"
        page.table(Plain([first, "Meaning", "If blank"], rows), is_main=False)
    page.widths |= {1: 80, 2: 50}
