"""Plotly figures, with no Streamlit. ``theme`` has the colours and helpers for new ones."""

from planner.charts.gantt_chart import gantt, gantt_by_item, gantts
from planner.charts.progress_chart import progress

__all__ = ["gantt", "gantt_by_item", "gantts", "progress"]
