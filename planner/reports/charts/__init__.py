"""Plotly figures, with no Streamlit. ``theme`` has the colours and helpers for new ones."""

from planner.reports.charts.changeover_map import changeover_heat_map
from planner.reports.charts.cost_charts import (
    cost_by_item,
    cost_by_kind,
    cost_by_line,
    cost_by_period,
)
from planner.reports.charts.gantt_chart import gantt, gantts
from planner.reports.charts.load_chart import load
from planner.reports.charts.progress_chart import progress
from planner.reports.charts.stock_charts import cover, material_stock, stock, stock_map, warehouse
from planner.reports.charts.tank_charts import tank_counts, tank_fills

__all__ = [
    "changeover_heat_map",
    "cost_by_item",
    "cost_by_kind",
    "cost_by_line",
    "cost_by_period",
    "cover",
    "gantt",
    "gantts",
    "load",
    "material_stock",
    "progress",
    "stock",
    "stock_map",
    "tank_counts",
    "tank_fills",
    "warehouse",
]
