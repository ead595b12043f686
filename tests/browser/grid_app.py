"""A small app around the grid. With ``?seconds=2`` its page takes that long to draw."""

# mypy: allow-untyped-defs, no-check-untyped-defs

import time

import streamlit as st

from planner.plant_data.grid import Deleting, Grid, GridColumn, Typing
from planner.ui.grid.widget import show_grid

ITEM_COLUMNS = (
    GridColumn("name", "Name", help="As on the label"),
    GridColumn("syrup", "Syrup", options=("Cola", "Lemon")),
    GridColumn("cost", "Cost", is_number=True),
)
DEMAND_COLUMNS = (
    GridColumn("item", "Item", is_editable=False),
    *(GridColumn(f"w{week}", f"W{week}", is_number=True) for week in (1, 2)),
)


class Table:
    """It refuses the text "bad", and notes each command in ``log``."""

    def __init__(self, columns, rows):
        self.columns, self.rows, self.log = columns, rows, []

    def obey(self, command):
        if isinstance(command, Typing):
            self.log += [f"{cell.was}>{cell.text}" for cell in command.cells]
            self.rows |= {row: [""] * len(self.columns) for row in command.new_rows}
            ids = [column.id for column in self.columns]
            for cell in command.cells:
                if cell.row in self.rows and cell.text != "bad":
                    self.rows[cell.row][ids.index(cell.column)] = cell.text
        elif isinstance(command, Deleting):
            self.log += [f"delete {texts['name']}" for texts in command.rows.values()]
            self.rows = {row: texts for row, texts in self.rows.items() if row not in command.rows}
        else:
            self.log.append(command)

    def grid(self, has_own_rows):
        rows = {row: list(texts) for row, texts in self.rows.items()}
        return Grid(self.columns, rows, has_own_rows)


def show_tables():
    st.title("Tables")
    seconds = float(st.query_params.get("seconds", 0))
    time.sleep(seconds)
    if st.button("Colleague"):  # reverses the rows, deletes B and changes A
        del items.rows["2"]
        items.rows = dict(reversed(items.rows.items())) | {"1": ["A", "Cola", "99"]}
        st.session_state["is_changed"] = True
    if st.session_state.get("is_changed"):
        st.info("A colleague changed the items.")  # moves the grids, so Streamlit mounts them anew
    if not st.checkbox("Hide"):
        with st.container():
            show_grid(items.grid(True), "items__*", obey=items.obey, status="Saved")
        show_grid(demand.grid(False), "demand", obey=demand.obey, status="Saved")
    show_log()


def show_other_page():
    st.title("Other")
    show_log()


def show_log():
    st.text(f"Log: {', '.join(items.log)}.")


if "tables" not in st.session_state:
    st.session_state["tables"] = (
        Table(ITEM_COLUMNS, {str(n): [name, "Cola", str(n)] for n, name in enumerate("ABC", 1)}),
        Table(DEMAND_COLUMNS, {name: [name, "", ""] for name in "ABC"}),
    )
items, demand = st.session_state["tables"]
pages = [st.Page(show_tables), st.Page(show_other_page, title="Other page")]
page = st.navigation(pages, position="hidden")
st.sidebar.page_link(pages[1])
page.run()
