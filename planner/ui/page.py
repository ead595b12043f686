"""What every page starts with: its set-up, the menu and the guard against tracebacks."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from planner.runs import Role
from planner.ui.entrance import admit
from planner.ui.guard import guard
from planner.ui.menu import (
    DATA,
    HOME,
    NEXT_WEEK,
    PAGE_IN_VIEW,
    PLAN,
    SCENARIOS,
    TS_AGAINST_DL,
    link,
)

__all__ = [
    "DATA",
    "HOME",
    "NEXT_WEEK",
    "PLAN",
    "SCENARIOS",
    "TS_AGAINST_DL",
    "link",
    "page",
    "redirect",
]

# Streamlit's margins and headings would take a third of a laptop's screen.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 2.5rem 2rem 3rem; }
@media (max-width: 640px) { [data-testid="stMainBlockContainer"] { padding-inline: 1rem; } }
[data-testid="stHeader"] { height: 2.5rem; min-height: 2.5rem; }
@media (min-width: 641px) { [data-testid="stHeader"] { background: transparent; } }
[data-testid="stHeading"] h1 { font-size: 1.75rem; padding: 0 0 0.75rem; }
[data-testid="stHeading"] h2 { font-size: 1.4rem; }
[data-testid="stHeading"] h3 { font-size: 1.15rem; padding: 0.25rem 0 0.75rem; }
[data-testid="stMetricValue"] { font-size: 1.6rem; }
/* Streamlit's faint captions, and white on the dark theme's blue, are too hard to read. */
[data-testid="stCaptionContainer"] { opacity: 0.8; }
[data-testid^="stBaseButton-primary"]:enabled, [data-testid="stMultiSelect"] [data-tag] {
  background: #1a66b3; border-color: #1a66b3; color: white;
}
/* Level with the fields beside it. */
[data-testid="stButtonGroup"] button { min-height: 2.5rem; }
[data-testid="stButtonGroup"] > label { margin-bottom: 0; }
.st-key-slim-upload [data-testid="stFileUploaderDropzone"] {
  padding: 0; min-height: 0; height: auto;
}
.st-key-signed-in-as [data-testid="stText"] * { font-size: 0.875rem; overflow-wrap: anywhere; }
/* A callback's refusal is drawn above the page, which may be scrolled far down. */
[data-testid="stMainBlockContainer"] > div > div:first-child:has(> [data-testid="stAlert"]) {
  position: sticky; top: 2.5rem; z-index: 1000; backdrop-filter: blur(24px);
}
/* A grid's own CSV export would hand Excel a name such as =1+1 as a formula. */
[data-testid="stElementToolbarButton"]:has([aria-label="Download as CSV"]) { display: none; }
</style>"""


@contextmanager
def page(
    title: str, intro: str = "", *, heading: bool = True, needs: Role = Role.PLANNER
) -> Iterator[None]:
    """Wrap a page's whole body in this: a deep link runs the page without ``app.py``."""
    st.set_page_config(
        page_title=f"{title} · Production planner",
        page_icon="🥤",
        layout="wide",
        initial_sidebar_state=200,
    )
    st.html(_STYLE)
    st.session_state[PAGE_IN_VIEW] = title
    is_admitted = False
    with guard():
        admit(needs)
        is_admitted = True
    if not is_admitted:
        st.stop()
    if heading:
        st.title(title, anchor=False)
    if intro:
        st.caption(intro)
    with guard():
        yield


def redirect(path: str, **defaults: str) -> None:
    """For a route that has moved. Its query parameters go along."""
    st.switch_page(path, query_params=defaults | st.query_params.to_dict())
