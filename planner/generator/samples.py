"""The sample plants, which are synthetic, and the folder that holds the dashboard's files."""

from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_IN_WHEEL = _PACKAGE / "dashboard"

# Holds app.py, pages/, .streamlit/ and sample_data/. In a checkout, that is its root.
DASHBOARD_FOLDER = _IN_WHEEL if (_IN_WHEEL / "app.py").exists() else _PACKAGE.parent
SAMPLE_FOLDER = DASHBOARD_FOLDER / "sample_data"


@dataclass(frozen=True, kw_only=True)
class Sample:
    key: str
    title: str
    description: str
    paths: tuple[Path, ...]


SAMPLES = (
    Sample(
        key="small",
        title="Small plant",
        description="4 items, 3 syrups and 3 weeks. Solves at once.",
        paths=(SAMPLE_FOLDER / "small_plant.xlsx",),
    ),
    Sample(
        key="showcase",
        title="27-item plant",
        description="27 items, 10 syrups and 5 weeks, on one line with carry-over.",
        paths=(SAMPLE_FOLDER / "showcase_plant.xlsx",),
    ),
    Sample(
        key="three_lines",
        title="3-line plant",
        description="3 lines, 22 items and 4 weeks, with customer orders, a stock list, a syrup "
        "room, cleanings, materials and a warehouse.",
        paths=(SAMPLE_FOLDER / "three_line_plant.xlsx",),
    ),
)

# The small plant again, as a planner may keep it.
SEPARATE_FILES = tuple(
    SAMPLE_FOLDER / "separate_files" / name
    for name in ("plant.xlsx", "demand.xlsx", "changeovers.xlsx")
)

# The three-line plant again: ``plant.xlsx``, and its orders, forecast and stock as exports.
EXPORTS_FOLDER = SAMPLE_FOLDER / "erp_exports"
