"""Using a grid with mouse and keyboard."""

# mypy: allow-untyped-defs, no-check-untyped-defs

from playwright.sync_api import expect

_TEXTS = """rows => rows.map(
    row => [...row.querySelectorAll('[role=gridcell]')].map(cell => cell.textContent)
)"""


class GridDriver:
    """The page's grid of this index. Rows and columns are given by their positions, from 0.

    Only the cells in view, and a few around them, are rendered and can be reached.
    """

    def __init__(self, dashboard, index=-1):
        self.dashboard, self.page = dashboard, dashboard.page
        self.root = self.page.locator(".sheet").nth(index)
        self.status = self.root.get_by_role("status")

    def cell(self, row, column):
        """Column -1 is the gutter."""
        return self.root.locator(f'[aria-rowindex="{row + 2}"] [aria-colindex="{column + 2}"]')

    def select(self, row, column):
        self.cell(row, column).click()

    def type(self, row, column, text):
        """Then Enter. A tab in the text presses Tab, and a newline Enter."""
        self.select(row, column)
        self.press_keys(f"{text}\n")
        self.wait_until_saved()

    def press_keys(self, text):
        """Wherever the focus is, and without waiting for anything."""
        for at, part in enumerate(text.split("\t")):
            if at:
                self.page.keyboard.press("Tab")
            self.page.keyboard.type(part)

    def paste(self, row, column, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.select(row, column)
        self.page.keyboard.press("ControlOrMeta+v")
        self.wait_until_saved()

    def delete_row(self, row):
        self.select(row, -1)
        self.root.get_by_role("button", name="Delete row").click()
        self.wait_until_saved()

    def texts(self):
        """A list of texts for each rendered row, with the blank one for adding."""
        expect(self.root.get_by_role("grid")).to_be_visible()
        return self.root.locator("[role=rowgroup] [role=row]").evaluate_all(_TEXTS)

    def wait_until_saved(self):
        """Until the server has answered every command, even if it refused one."""
        expect(self.page.locator('.sheet[data-saving="true"]')).to_have_count(0)
        self.dashboard.wait_until_idle()
