"""A plan's tables, as the pages, the download and the report show them."""

from planner.reports.tables.cost_tables import (
    cost_by_item_table,
    cost_by_kind_table,
    cost_by_line_table,
    cost_by_period_table,
)
from planner.reports.tables.line_tables import load_table, schedule_table, short_quantities
from planner.reports.tables.material_tables import material_table, purchase_table
from planner.reports.tables.order_tables import late_order_table, order_table
from planner.reports.tables.stock_tables import (
    late_table,
    stock_table,
    unused_stock_table,
    warehouse_table,
)
from planner.reports.tables.syrup_tables import tank_table

__all__ = [
    "cost_by_item_table",
    "cost_by_kind_table",
    "cost_by_line_table",
    "cost_by_period_table",
    "late_order_table",
    "late_table",
    "load_table",
    "material_table",
    "order_table",
    "purchase_table",
    "schedule_table",
    "short_quantities",
    "stock_table",
    "tank_table",
    "unused_stock_table",
    "warehouse_table",
]
