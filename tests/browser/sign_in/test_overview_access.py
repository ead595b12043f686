"""A viewer gets the overview of the released plan, and of no other."""

from tests.browser.provider import sign_in
from tests.browser.sign_in.test_roles import everything_sent


def test_a_viewer_s_link_to_a_draft_shows_the_released_plan(window, server):
    dashboard, draft = window(), server.store.summaries()[0].id
    sent = everything_sent(dashboard)
    sign_in(dashboard, "viewer")
    dashboard.jump_to(f"Overview?run={draft}")
    for words in ("is open only to planners", "Secret released", "No actuals are entered"):
        dashboard.see(words)
    assert dashboard.download("Print pack").read_bytes().startswith(b"%PDF")
    assert b"Secret draft" not in sent
