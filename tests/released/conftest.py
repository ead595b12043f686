from tests.cli.conftest import planner  # noqa: F401  # a fixture
