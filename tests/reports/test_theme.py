from itertools import combinations

import numpy as np
import pytest

from planner.core.problem import Syrup
from planner.reports.charts import theme
from tests.builders import make_problem

# Linear RGB as seen with each full colour-vision deficiency (the model of Machado et al.).
VISIONS = {
    "normal": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
LIGHT_PAGE, DARK_PAGE = "#ffffff", "#161614"


def cielab(colour, vision):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = TO_XYZ @ np.clip(np.array(vision) @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISIONS)
def test_syrups_differ_from_each_other_from_changeovers_and_from_both_pages(vision):
    colours = [*theme.SYRUP_COLOURS, theme.NEUTRAL, LIGHT_PAGE, DARK_PAGE]
    seen = [cielab(colour, VISIONS[vision]) for colour in colours]
    assert min(np.linalg.norm(one - other) for one, other in combinations(seen, 2)) > 15


def test_forty_syrups_all_look_different():
    syrups = (Syrup(name="S"), *(Syrup(name=f"S{n}") for n in range(39)))
    markers = theme.syrup_markers(make_problem([[1]], syrups=syrups))
    assert len({str(marker) for marker in markers.values()}) == 41  # and one for no syrup


def test_a_shortened_name_keeps_its_end():
    assert theme.shortened("Very " * 20 + "2 L PET").endswith("2 L PET")
