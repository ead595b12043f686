"""Running a page with no browser."""

import json
from dataclasses import replace

from streamlit.testing.v1 import AppTest

from planner.core.checker import check
from planner.core.result import Options, Result
from planner.generator.samples import DASHBOARD_FOLDER
from planner.runs.store import Store
from planner.ui.page import HOME
from tests.builders import make_plan, make_problem


def open_page(path=HOME, **query):
    app = AppTest.from_file(str(DASHBOARD_FOLDER / HOME), default_timeout=60)
    if path != HOME:
        app.switch_page(path)
    app.query_params.update(query)
    return checked(app.run())


def checked(app):
    assert not app.exception
    assert "Something went wrong" not in text_of(app)
    return app


def text_of(app):
    kinds = (app.markdown, app.caption, app.info, app.success, app.warning, app.error)
    kinds += (app.subheader, app.text)
    return "\n".join(element.value for kind in kinds for element in kind)


def click(app, label):
    next(button for button in app.button if button.label == label).click()
    return checked(app.run())


def confirm(app, opener, label):
    """Click a button in the open dialog, and again the button that opened it.

    A browser runs only the dialog again. This runs the whole page, which would close it.
    """
    next(button for button in app.button if button.label == opener).click()
    return click(app, label)


def grids(app):
    """Return each grid on the page as its columns of texts, by their labels."""
    components = (json.loads(one.proto.json) for one in app.get("bidi_component"))
    return [
        {
            column["label"]: [texts[index] for _, texts in grid["rows"]]
            for index, column in enumerate(grid["columns"])
        }
        for grid in components
        if "rows" in grid
    ]


def saved_run(name="Base", problem=None, options=None, **changes):
    """Stores a run whose plan costs 10, and returns its id. ``changes`` go to its result."""
    problem = problem or make_problem([[60], [120]])
    plan = make_plan(("W1", "A", 60), ("W1", "B", 120))
    cost = check(problem, plan).cost
    result = Result(status="feasible", method="auto", solver="cbc", seconds=1, plan=plan, cost=cost)
    return Store().save_result(problem, options or Options(), replace(result, **changes), name=name)
