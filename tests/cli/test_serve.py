"""What ``serve`` asks of Streamlit. test_packaging.py starts the real server."""

import socket

import pytest

from planner.cli import serve


@pytest.fixture
def flags(monkeypatch):
    given = []
    monkeypatch.setattr(serve, "_run_streamlit", given.extend)
    monkeypatch.setattr(serve, "_free_port", lambda host, port: port or 8501)
    return given


@pytest.mark.parametrize("options", ["", "--host localhost", "--host [::1]"])
def test_loopback_needs_no_warning(planner, flags, options):
    assert "sign-in" not in planner(f"serve {options}").err
    hosts = {flag.split("=")[1] for flag in flags if "allowedHosts" in flag}
    assert hosts == {"localhost", "127.0.0.1", "::1"}


def test_another_host_warns_and_accepts_only_names_of_this_computer(planner, flags):
    answer = planner("serve --host 0.0.0.0 --port 9000 --allow-host planner.example")
    assert "no sign-in" in answer.err
    assert {"--server.address=0.0.0.0", "--server.port=9000"} <= set(flags)
    for name in (socket.gethostname(), "planner.example"):
        assert f"--server.allowedHosts={name}" in flags
    assert "--server.allowedHosts=*" not in flags


def test_a_port_in_use_is_named(planner):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        answer = planner(f"serve --port {port}")
    assert (answer.status, f"port {port}" in answer.err) == (2, True)
