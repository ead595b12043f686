"""Using the Plan page's Gantt with pointer and keyboard."""

# mypy: allow-untyped-defs, no-check-untyped-defs

import re

from playwright.sync_api import expect


class Gantt:
    """A row is named as in "W1" or "W1 on Cans", and a lot by its row and its position."""

    def __init__(self, dashboard):
        self.dashboard, self.page = dashboard, dashboard.page
        self.root = self.page.locator(".gantt")
        self.card = self.root.locator("dialog[open]")

    def row(self, name):
        return self.root.get_by_role("group", name=name, exact=True)

    def lot(self, row, position):
        return self.row(row).locator(f'button[data-position="{position}"]')

    def shows(self, row, *labels):
        """Each label is an item and its quantity, such as "A 100"."""
        expect(self.row(row).locator("button")).to_have_text(list(labels))

    def pick_up(self, lot):
        lot.hover()
        box = lot.bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + box["width"] / 2 + 9, box["y"] + box["height"] / 2)
        expect(self.root.locator(".lifted").first).to_be_attached()

    def carry_to(self, row, share):
        """To that share of the row's length."""
        track = self.row(row).locator(".track")
        track.scroll_into_view_if_needed()
        box = track.bounding_box()
        self.page.mouse.move(
            box["x"] + 1 + share * (box["width"] - 2), box["y"] + box["height"] / 2
        )

    def drop(self):
        self.page.mouse.up()
        self.settle()

    def drag(self, lot, row, share):
        self.pick_up(lot)
        self.carry_to(row, share)
        self.drop()

    def fills(self, row, position, words):
        """The lot's hover text holds these words."""
        expect(self.lot(row, position)).to_have_attribute("title", re.compile(re.escape(words)))

    def says(self, words):
        expect(self.root.locator(".refusal").filter(has_text=words)).to_be_in_viewport(ratio=1)

    def marks(self, row):
        return self.row(row).locator(".mark").all_text_contents()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def use(self, button):
        """A button of the open card."""
        self.card.get_by_role("button", name=button, exact=True).click()
        self.settle()

    def settle(self):
        expect(self.root).not_to_have_attribute("aria-busy", "true")
        self.dashboard.wait_until_idle()
