"""What every page starts with: its set-up, the menu and the guard against tracebacks."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import streamlit as st
from streamlit.errors import StreamlitPageNotFoundError
from streamlit.runtime.scriptrunner import StopException

from planner.core.errors import InputError
from planner.runs.errors import Refusal
from planner.ui.faults import show_faults
from planner.ui.revisions import revisions
from planner.ui.text import escape

HOME = "app.py"
DATA = "pages/1_Data.py"
PLAN = "pages/2_Plan.py"
SCENARIOS = "pages/4_Scenarios.py"
NEXT_WEEK = "pages/6_Next_week.py"
TS_AGAINST_DL = "pages/8_TS_against_DL.py"
MY_PLAN = PLAN
WHAT_IF = COMPARE = SAVED_RUNS = SCENARIOS

_MENU = {
    HOME: ("Home", "home"),
    DATA: ("Data", "table"),
    PLAN: ("Plan", "view_timeline"),
    SCENARIOS: ("Scenarios", "alt_route"),
    NEXT_WEEK: ("Next week", "event_upcoming"),
    TS_AGAINST_DL: ("TS against DL", "science"),
}

# Streamlit's margins and headings would take a third of a laptop's screen.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 2.5rem 2rem 3rem; }
[data-testid="stHeader"] { background: transparent; height: 2.5rem; min-height: 2.5rem; }
[data-testid="stHeading"] h1 { font-size: 1.75rem; padding: 0 0 0.75rem; }
[data-testid="stHeading"] h2 { font-size: 1.4rem; }
[data-testid="stHeading"] h3 { font-size: 1.15rem; padding: 0.25rem 0 0.75rem; }
[data-testid="stMetricValue"] { font-size: 1.6rem; }
/* Level with the fields beside it. */
[data-testid="stButtonGroup"] button { min-height: 2.5rem; }
[data-testid="stButtonGroup"] > label { margin-bottom: 0; }
.st-key-slim-upload [data-testid="stFileUploaderDropzone"] {
  padding: 0; min-height: 0; height: auto;
}
/* A grid's own CSV export would hand Excel a name such as =1+1 as a formula. */
[data-testid="stElementToolbarButton"]:has([aria-label="Download as CSV"]) { display: none; }
</style>"""


@contextmanager
def page(title: str, intro: str = "", *, heading: bool = True) -> Iterator[None]:
    """Wrap a page's whole body in this: a deep link runs the page without ``app.py``."""
    st.set_page_config(
        page_title=f"{title} · Production planner",
        page_icon="🥤",
        layout="wide",
        initial_sidebar_state=200,
    )
    st.html(_STYLE)
    with st.sidebar:
        for path in _MENU:
            if path == TS_AGAINST_DL:
                st.caption("Research")
            link(path)
    if heading:
        st.title(title, anchor=False)
    if intro:
        st.caption(intro)
    with guard():
        try:
            yield
        except StopException:
            revisions().note_shown()
            raise
        revisions().note_shown()


def redirect(path: str, **defaults: str) -> None:
    """For a route that has moved. Its query parameters go along."""
    st.switch_page(path, query_params=defaults | st.query_params.to_dict())


@contextmanager
def guard() -> Iterator[None]:
    """Turn an error into a message. Fragments, dialogs and callbacks run outside ``page``, so
    each needs its own; ``@guard()`` works as a decorator too.
    """
    try:
        yield
    except Refusal as error:
        st.warning(escape(error), icon=":material/block:")
    except InputError as error:
        show_faults(error.faults)
    except Exception as error:
        st.error(
            "Something went wrong on this page. Your data and saved runs are as they were. "
            f"Reload the page to try again.\n\n{escape(error) or type(error).__name__}",
            icon=":material/error:",
        )
        st.download_button(
            "Download the details for a bug report",
            "".join(traceback.format_exception(error)),
            file_name="planner-error.txt",
            on_click="ignore",
            key=f"error-{id(error)}",
        )


def link(path: str, label: str = "", **query: str) -> None:
    """A link to one of the pages above, by default under its name in the menu."""
    name, icon = _MENU[path]
    with suppress(StreamlitPageNotFoundError):  # a page run on its own has no neighbours
        st.page_link(path, label=label or name, icon=f":material/{icon}:", query_params=query)
