import pytest

pytest.importorskip("numba", reason="numba has no wheel for this system")
