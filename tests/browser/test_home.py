"""The shortest way to a printed plan, and the gate of a server without sign-in."""

from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest


def test_the_sample_is_released_and_printed_in_four_clicks(dashboard, server):
    dashboard.open()
    for button in ("Try the sample plant", "Solve", "Release this plan"):
        dashboard.click(button)
    assert " v1" in dashboard.download("Print pack").name.replace("-", " ")
    dashboard.go_to("Home")
    dashboard.see("Version 1, released")
    dashboard.see(server.store.get(server.store.released().run_id).result.plan.lots[0].item)


@pytest.mark.parametrize(
    "path",
    [
        "",
        "Plan",
        "_stcore/health",
        "_stcore/host-config",
        "media/a.pdf",
        "favicon.png",
        "auth/login",
    ],
)
def test_a_foreign_host_is_refused_on_every_route(server, path):
    def status(host):
        connection = HTTPConnection("127.0.0.1", urlsplit(server.url).port)
        try:
            connection.request("GET", f"/{path}", headers={"Host": host})
            return connection.getresponse().status
        finally:
            connection.close()

    assert status("localhost:1") in (200, 302, 404)
    assert {status(host) for host in ("elsewhere.example", "localhost.example", "")} == {403}
